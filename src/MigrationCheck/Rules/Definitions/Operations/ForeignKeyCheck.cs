using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Names;

namespace MigrationCheck.Rules.Definitions.Operations;

/// <summary>Judges the shape of a foreign key, its actions, and how long its two tables last.</summary>
internal sealed class ForeignKeyCheck : IDefinitionCheck
{
    public bool LooksAt(Operation operation) => operation is AddConstraint { References: not null };

    public IEnumerable<Violation> Refusals(Step step)
    {
        if (step is not { Table: { } table, Operation: AddConstraint { References: { } target } add })
        {
            return [];
        }

        var columns = add.Columns.Select(name => Step.ColumnOf(table, name)).ToList();
        var parent = step.Catalog.FindTable(target.Table);
        Objection?[] objections =
        [
            ObjectionToSetColumns(step, table, add.Columns, target),
            parent is null ? null : ObjectionToLifetimes(table, parent),
            parent is null ? null : ObjectionToDeferrableKey(parent, target),
            ObjectionToGeneratedColumns(columns, target),
            ObjectionToCount(columns.Count, parent, target),
        ];
        var about = Targets.Of(table, columns, add.Name);
        return objections.OfType<Objection>().SelectMany(objection => objection.About(about, step.Catalog));
    }

    private static Objection? ObjectionToSetColumns(
        Step step,
        Table table,
        IReadOnlyList<string> keyColumns,
        ForeignKeyTarget target
    )
    {
        // PostgreSQL looks the columns up first, and another rule reports one that is missing.
        var outsiders = target.SetOnDelete.Except(keyColumns).ToList();
        if (outsiders.Count == 0 || outsiders.Exists(name => step.SeemsMissing(table, name)))
        {
            return null;
        }

        var message = $"ON DELETE sets column {outsiders[0]}, which is not part of the foreign key.";
        return new Objection(SqlStates.InvalidColumnReference, message, "List only columns of the key.");
    }

    private static string? LifetimeOf(Table table) =>
        table switch
        {
            { IsTemporary: true } => "temporary",
            { IsUnlogged: true } => "unlogged",
            { IsUnlogged: false } => "permanent",
            _ => null,
        };

    private static Objection? ObjectionToLifetimes(Table table, Table parent)
    {
        var own = LifetimeOf(table);
        var referenced = LifetimeOf(parent);
        var isAllowed = own == referenced || (own == "unlogged" && referenced == "permanent");
        if (own is null || referenced is null || isAllowed)
        {
            return null;
        }

        var message = $"The {own} table {table.Name} cannot reference the {referenced} table {parent.Name}.";
        const string Help = "Remove the foreign key, or make both tables of one kind.";
        return new Objection(SqlStates.InvalidTableDefinition, message, Help).Given(table, parent);
    }

    private static Objection? ObjectionToDeferrableKey(Table parent, ForeignKeyTarget target)
    {
        var columns = target.Columns.Select(name => Step.ColumnOf(parent, name)).ToList();
        var keys = parent
            .Indexes.Where(index =>
                columns.Count == 0
                    ? index.Constraint is { Kind: ConstraintKind.PrimaryKey }
                    : index.Shape.IsKeyOver(columns)
            )
            .ToList();
        if (keys.Count == 0 || !keys.TrueForAll(key => key.Constraint is { Deferral: not Deferral.NotDeferrable }))
        {
            return null;
        }

        var message = $"A foreign key cannot reference {keys[0].Name}, which is deferrable.";
        const string Help = "Give those columns a key that is not deferrable.";
        return new Objection(SqlStates.NotInPrerequisiteState, message, Help).Given(keys).Given(parent);
    }

    private static Objection? ObjectionToGeneratedColumns(List<Column> columns, ForeignKeyTarget target)
    {
        if (columns.Find(column => column.Generated is not null) is not { } generated)
        {
            return null;
        }

        var writesColumns =
            target.OnUpdate is ReferentialAction.Cascade or ReferentialAction.SetNull or ReferentialAction.SetDefault
            || target.OnDelete is ReferentialAction.SetNull or ReferentialAction.SetDefault;
        if (writesColumns)
        {
            var message = $"The action of a foreign key would write to {generated.DisplayName}, which is generated.";
            const string Help = "Use NO ACTION or RESTRICT. ON DELETE may also be CASCADE.";
            return new Objection(SqlStates.SyntaxError, message, Help).Given(generated);
        }

        var isVirtual = $"Column {generated.DisplayName} is virtual, and so cannot be in a foreign key.";
        return generated.IsVirtual
            ? new Objection(SqlStates.FeatureNotSupported, isVirtual, "Make the column STORED.").Given(generated)
            : null;
    }

    private static Objection? ObjectionToCount(int count, Table? parent, ForeignKeyTarget target)
    {
        var primaryKey = target.Columns.Count == 0 ? parent?.PrimaryKey : null;
        var referenced = primaryKey?.Index?.Shape.Keys.Count ?? target.Columns.Count;
        if (referenced == 0 || referenced == count)
        {
            return null;
        }

        var message = $"The two sides of a foreign key have different numbers of columns, {count} and {referenced}.";
        return new Objection(SqlStates.InvalidForeignKey, message, "List one column for each column of the key.").Given(
            primaryKey
        );
    }
}
