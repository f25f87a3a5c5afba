using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Adds, changes, renames and removes columns.</summary>
internal sealed class ColumnCommands(Session session)
{
    public bool TryRun(Command command)
    {
        Action<Command>? run = command.Name switch
        {
            "add_column" => Add,
            "remove_column" => Remove,
            "remove_columns" => RemoveSeveral,
            "change_column" => Change,
            "change_column_default" => ChangeDefault,
            "change_column_null" => ChangeNull,
            "change_column_comment" => ChangeComment,
            "rename_column" => Rename,
            _ => null,
        };
        run?.Invoke(command);
        return run is not null;
    }

    /// <summary>The new value of a command that takes either that, or <c>from:</c> and <c>to:</c>.</summary>
    public static Value NewValue(Command command, int position)
    {
        var hasKeywords = command.Options.Entries.Count > 0;
        var given = command.Values.ElementAtOrDefault(position) ?? (hasKeywords ? command.Options : Value.Null);
        return given.AsMap is { } change && change["from"] is not null && change["to"] is { } to ? to : given;
    }

    private static string ColumnOf(Command command) => RailsNames.Quote(command.Text(1));

    private static string NullChange(Command command, bool allowsNull) =>
        $"ALTER COLUMN {ColumnOf(command)} {(allowsNull ? "DROP" : "SET")} NOT NULL";

    private static string DefaultChange(Command command, string? sql) =>
        $"ALTER COLUMN {ColumnOf(command)} {(sql is null ? "DROP DEFAULT" : $"SET DEFAULT {sql}")}";

    private void Add(Command command)
    {
        var column = new ColumnSql(session, command);
        session.Alter(command, $"ADD {(command.IsOn("if_not_exists") ? "IF NOT EXISTS " : "")}{column.Definition()}");
        if (column.HasUnknownDefault)
        {
            // The default fills the rows that are there.
            session.Send(
                command,
                $"UPDATE {RailsNames.QuoteTable(command.Table)} SET {ColumnOf(command)} = {TextValue.Hole}"
            );
        }

        column.Finish();
    }

    private void Remove(Command command) =>
        session.Alter(command, $"DROP COLUMN {(command.IsOn("if_exists") ? "IF EXISTS " : "")}{ColumnOf(command)}");

    private void RemoveSeveral(Command command)
    {
        var names = command.Values.Skip(1).SelectMany(Command.NamesIn);
        session.Alter(command, string.Join(", ", names.Select(name => $"DROP COLUMN {RailsNames.Quote(name)}")));
    }

    private void Change(Command command)
    {
        List<string> changes = [TypeChange(command)];

        // Up to 5.1, the default and NOT NULL are set by their own commands, so the default also fills the rows.
        var isSplit = command.Version <= 5.1m;
        if (command.Has("default") && !isSplit)
        {
            changes.Add(DefaultChange(command, ColumnSql.DefaultSql(session, command)));
        }

        if (command.Has("null") && !isSplit)
        {
            var isKnown = command["null"] is not { IsUnknown: true };
            changes.Add(isKnown ? NullChange(command, command.IsOn("null")) : DefaultChange(command, TextValue.Hole));
        }

        session.Alter(command, string.Join(", ", changes));
        if (command.Has("default") && isSplit)
        {
            session.Alter(command, DefaultChange(command, ColumnSql.DefaultSql(session, command)));
        }

        if (command.Has("null") && isSplit)
        {
            var fill = command["default"] ?? Value.Null;
            ChangeNull(command.As(command.Name, [.. command.Values.Take(2), command.Options["null"]!, fill]));
        }

        if (command.Has("comment"))
        {
            ColumnSql.Comment(session, command, command["comment"]);
        }
    }

    private static string TypeChange(Command command)
    {
        var type = ColumnSql.HasUnknownSize(command) ? TextValue.Hole : ColumnTypes.ToSql(command.Text(2), command);
        var change = $"ALTER COLUMN {ColumnOf(command)} TYPE {type}";
        if (command.Text("collation") is { } collation)
        {
            change += $" COLLATE {RailsNames.Quote(collation)}";
        }

        if (command.Text("using") is { } conversion)
        {
            return $"{change} USING {conversion}";
        }

        return command.Text("cast_as") is { } cast
            ? $"{change} USING CAST({ColumnOf(command)} AS {ColumnTypes.ToSql(cast, command)})"
            : change;
    }

    private void ChangeDefault(Command command)
    {
        var value = NewValue(command, position: 2);
        session.Alter(command, DefaultChange(command, value.IsNull ? null : ValueFor(command, value)));
    }

    private void ChangeNull(Command command)
    {
        var allowsNull = Conversions.Truth(command[2] ?? Value.Null, Language.Ruby);
        session.When(allowsNull, () => session.Alter(command, NullChange(command, allowsNull: true)));
        session.When(!allowsNull, () => Require(command));
    }

    private void Require(Command command)
    {
        if (command[3] is { } fill)
        {
            var table = RailsNames.QuoteTable(command.Table);
            var column = ColumnOf(command);
            session.Send(command, $"UPDATE {table} SET {column}={ValueFor(command, fill)} WHERE {column} IS NULL");
        }

        session.Alter(command, NullChange(command, allowsNull: false));
    }

    private void ChangeComment(Command command) => ColumnSql.Comment(session, command, NewValue(command, position: 2));

    private string ValueFor(Command command, Value value)
    {
        var column = session.Column(command.Table, command.Text(1));
        return ColumnValues.Expression(session.Code, value, column?.Type?.Name.Name)
            ?? ColumnValues.ToSql(value, column);
    }

    private void Rename(Command command)
    {
        var oldName = command.Text(1);
        var newName = command.Text(2);
        session.Alter(command, $"RENAME COLUMN {ColumnOf(command)} TO {RailsNames.Quote(newName)}");
        new IndexCommands(session).FollowRename(command, command.Table, columns =>
            columns.ConvertAll(column => column == newName ? oldName : column)
        );
    }
}
