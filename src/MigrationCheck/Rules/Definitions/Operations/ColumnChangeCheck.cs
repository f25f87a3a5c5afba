using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Definitions.Clauses;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Definitions.Operations;

/// <summary>Judges a change of a column against its identity, its generation and the keys that hold it.</summary>
internal sealed class ColumnChangeCheck : IDefinitionCheck
{
    public bool LooksAt(Operation operation) =>
        operation is SetDefault or DropNotNull or SetIdentity { IsIdentity: true } or RenameColumn;

    public IEnumerable<Violation> Refusals(Step step)
    {
        if (step.Column is not { } column)
        {
            return [];
        }

        var objection = step.Operation switch
        {
            SetDefault => ObjectionToDefault(column),
            DropNotNull => ObjectionToNulls(column),
            RenameColumn rename => ObjectionToRename(rename),
            _ => ObjectionToIdentity(column)?.Given(column),
        };
        return objection?.About(Targets.Of(column), step.Catalog) ?? [];
    }

    /// <summary>The sequence of an identity column, which is doubtful when the identity is.</summary>
    private static Sequence? IdentityOf(Column column) =>
        column.IsIdentity
            ? column.Dependents.Select(dependency => dependency.Dependent).OfType<Sequence>().LastOrDefault()
            : null;

    private static Objection? ObjectionToRename(RenameColumn rename)
    {
        if (Builtins.IsSystemColumn(rename.Column))
        {
            var message = $"System column {rename.Column} cannot be renamed.";
            return new Objection(SqlStates.FeatureNotSupported, message, "Remove the statement.");
        }

        var taken = $"A column cannot be called {rename.NewName}, which is the name of a system column.";
        return Builtins.IsSystemColumn(rename.NewName)
            ? new Objection(SqlStates.DuplicateColumn, taken, "Choose another name.")
            : null;
    }

    private static Objection? ObjectionToDefault(Column column)
    {
        var consequence = "so it has no default to set or drop";
        if (IdentityOf(column) is { } sequence)
        {
            var message = $"Column {column.DisplayName} is an identity, {consequence}.";
            return new Objection(SqlStates.SyntaxError, message, "Use DROP IDENTITY first.").Given(sequence);
        }

        if (column.Generated is not null)
        {
            var message = $"Column {column.DisplayName} is generated, {consequence}.";
            return new Objection(SqlStates.SyntaxError, message, "Use SET EXPRESSION or DROP EXPRESSION.").Given(
                column
            );
        }

        return null;
    }

    private static Objection? ObjectionToNulls(Column column)
    {
        if (IdentityOf(column) is { } sequence)
        {
            var message = $"Column {column.DisplayName} must stay NOT NULL, because it is an identity.";
            return new Objection(SqlStates.SyntaxError, message, "Use DROP IDENTITY first.").Given(sequence);
        }

        if (column.Table.PrimaryKey is { } key && KeyColumns(key).Contains(column))
        {
            var message = $"Column {column.DisplayName} must stay NOT NULL, because it is in primary key {key.Name}.";
            return new Objection(SqlStates.InvalidTableDefinition, message, "Drop the primary key first.").Given(key);
        }

        return null;
    }

    private static IEnumerable<Column?> KeyColumns(Constraint key) =>
        key.Index?.Shape.Keys.Select(part => part.Column) ?? key.Columns;

    private static Objection? ObjectionToIdentity(Column column)
    {
        if (Types.Known(column.Type) is { IsInteger: false } type)
        {
            return DeclaredTypes.NotAnIdentityType(column.DisplayName, type);
        }

        if (IdentityOf(column) is { } sequence)
        {
            return NotReady(column, "it is one already", "Use SET GENERATED to change it.").Given(sequence);
        }

        if (column.NotNull is null)
        {
            return NotReady(column, "it is not declared NOT NULL", "Use SET NOT NULL first.");
        }

        if (column.Default is { } value)
        {
            return NotReady(column, "it has a default", "Use DROP DEFAULT first.").Given(value);
        }

        return column.Generated is null ? null : NotReady(column, "it is generated", "Use DROP EXPRESSION first.");
    }

    private static Objection NotReady(Column column, string reason, string help) =>
        new(
            SqlStates.NotInPrerequisiteState,
            $"Column {column.DisplayName} cannot become an identity, because {reason}.",
            help
        );
}
