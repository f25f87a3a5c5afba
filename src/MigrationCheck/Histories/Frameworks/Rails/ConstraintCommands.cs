using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Adds, finds, validates and removes foreign keys and other constraints.</summary>
internal sealed class ConstraintCommands(Session session)
{
    public bool TryRun(Command command)
    {
        Action<Command>? run = command.Name switch
        {
            "add_foreign_key" or "add_check_constraint" or "add_unique_constraint" or "add_exclusion_constraint" => Add,
            "remove_foreign_key" or "remove_check_constraint" or "remove_constraint" => Remove,
            "remove_unique_constraint" or "remove_exclusion_constraint" => Remove,
            "validate_foreign_key" or "validate_check_constraint" or "validate_constraint" => Validate,
            "change_foreign_key" => ChangeEnforcement,
            _ => null,
        };
        run?.Invoke(command);
        return run is not null;
    }

    /// <summary>The clause for CREATE TABLE or ADD, from one of the commands that add a constraint.</summary>
    public string Definition(Command command)
    {
        var body = KindOf(command) switch
        {
            ConstraintKind.ForeignKey => ForeignKey(command),
            ConstraintKind.Unique => Unique(command),
            ConstraintKind.Exclusion => Exclusion(command),
            _ => $"CHECK ({command.Text(1)})",
        };
        string?[] parts =
        [
            $"CONSTRAINT {RailsNames.Quote(DefaultName(command))} {body}",
            Deferral(command),
            command.IsOff("enforced") ? "NOT ENFORCED" : null,
            command.IsOff("validate") ? "NOT VALID" : null,
        ];
        return string.Join(' ', parts.OfType<string>());
    }

    /// <summary>The constraints that a command means, by name, by columns or by the referenced table.</summary>
    public IEnumerable<KnownConstraint> Matching(KnownTable table, Command command)
    {
        var kind = KindOf(command);
        if (command["name"] is not null || kind is ConstraintKind.Check or ConstraintKind.Exclusion)
        {
            return table.Constraints.Where(constraint => constraint.Name == DefaultName(command));
        }

        var columns = Command.NamesIn(
            kind == ConstraintKind.Unique ? command[1] ?? command["column"] : command["column"]
        );
        var target = kind == ConstraintKind.ForeignKey ? TargetOf(command) : null;
        var usualColumns = command.Version >= 8.1m && target is not null ? KeyColumns(command) : [];
        return table
            .Constraints.Where(key => key.Kind == kind && (columns.Count == 0 || key.Columns.SequenceEqual(columns)))
            .Where(key => target is null || key.References?.Name == RailsNames.Parse(target).Name)
            .OrderByDescending(key => key.Columns.SequenceEqual(usualColumns))
            .ThenBy(key => key.Name, StringComparer.Ordinal);
    }

    public bool? Exists(Command command) =>
        session.Schema.HasAny(RailsNames.Parse(command.Table), table => Matching(table, command));

    private static ConstraintKind KindOf(Command command) =>
        command.Name switch
        {
            var name when name.Contains("foreign_key", StringComparison.Ordinal) => ConstraintKind.ForeignKey,
            var name when name.Contains("unique", StringComparison.Ordinal) => ConstraintKind.Unique,
            var name when name.Contains("exclusion", StringComparison.Ordinal) => ConstraintKind.Exclusion,
            _ => ConstraintKind.Check,
        };

    private static string? TargetOf(Command command) => command[1] is null ? command.Text("to_table") : command.Text(1);

    private static string? Deferral(Command command)
    {
        if (!command.IsOn("deferrable"))
        {
            return null;
        }

        return command.Text("deferrable") == "deferred" ? "DEFERRABLE INITIALLY DEFERRED" : "DEFERRABLE";
    }

    private static string Action(string change, string? action) =>
        action switch
        {
            null => "",
            "nullify" => $" ON {change} SET NULL",
            "cascade" or "restrict" => $" ON {change} {action.ToUpperInvariant()}",
            _ => $" ON {change} {TextValue.Hole}",
        };

    private static string Unique(Command command)
    {
        var nulls = command.IsOn("nulls_not_distinct") ? " NULLS NOT DISTINCT" : "";
        return command.Text("using_index") is { } index
            ? $"UNIQUE USING INDEX {RailsNames.Quote(index)}"
            : $"UNIQUE{nulls} ({RailsNames.QuoteAll(Command.NamesIn(command[1]))})";
    }

    private static string Exclusion(Command command)
    {
        var method = command.Text("using") is { } name ? $" USING {name}" : "";
        var filter = command.Text("where") is { } condition ? $" WHERE ({condition})" : "";
        return $"EXCLUDE{method} ({command.Text(1)}){filter}";
    }

    private static List<string> ReferencedColumns(Command command) =>
        Command.NamesIn(command["primary_key"] ?? Value.Of("id"));

    private string ForeignKey(Command command) =>
        $"FOREIGN KEY ({RailsNames.QuoteAll(KeyColumns(command))}) "
        + $"REFERENCES {RailsNames.QuoteTable(command.Text(1))} ({RailsNames.QuoteAll(ReferencedColumns(command))})"
        + Action("DELETE", command.Text("on_delete"))
        + Action("UPDATE", command.Text("on_update"));

    private List<string> KeyColumns(Command command)
    {
        if (command["column"] is { } given)
        {
            return Command.NamesIn(given);
        }

        var stem = session.Project.Inflector.Singular(RailsNames.Parse(TargetOf(command) ?? TextValue.Hole).Name);
        var isComposite = command["primary_key"]?.AsList is not null;
        return isComposite ? ReferencedColumns(command).ConvertAll(column => $"{stem}_{column}") : [$"{stem}_id"];
    }

    private string DefaultName(Command command)
    {
        var subject = command[1] ?? command["expression"] ?? command["using_index"] ?? command["column"];
        return command.Text("name")
            ?? KindOf(command) switch
            {
                ConstraintKind.ForeignKey => RailsNames.ForeignKey(command.Table, KeyColumns(command)),
                ConstraintKind.Unique => RailsNames.Unique(command.Table, Command.NamesIn(subject)),
                ConstraintKind.Exclusion => RailsNames.Exclusion(command.Table, Command.TextOf(subject)),
                _ => RailsNames.Check(command.Table, Command.TextOf(subject)),
            };
    }

    // Where none fits, Rails raises an error. The default name shows that as a missing constraint.
    private string ExistingName(Command command)
    {
        if (command.Name is "remove_constraint" or "validate_constraint")
        {
            return RailsNames.Quote(command.Text(1));
        }

        var table = command["name"] is null ? session.Table(command.Table) : null;
        var found = table is null ? null : Matching(table, command).FirstOrDefault();
        return RailsNames.Quote(found?.Name ?? DefaultName(command));
    }

    private void Add(Command command)
    {
        var isForeignKey = KindOf(command) == ConstraintKind.ForeignKey;
        var wanted = isForeignKey ? command.Without("name") : command;
        var exists = command.IsOn("if_not_exists") ? Exists(wanted) : false;
        session.When(!exists, () => session.Alter(command, $"ADD {Definition(command)}"));
    }

    private void Remove(Command command) =>
        session.Alter(
            command,
            $"DROP CONSTRAINT {(command.IsOn("if_exists") ? "IF EXISTS " : "")}{ExistingName(command)}"
        );

    private void Validate(Command command) => session.Alter(command, $"VALIDATE CONSTRAINT {ExistingName(command)}");

    private void ChangeEnforcement(Command command) =>
        session.Alter(
            command,
            $"ALTER CONSTRAINT {ExistingName(command)} {(command.IsOn("enforced") ? "" : "NOT ")}ENFORCED"
        );
}
