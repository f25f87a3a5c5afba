using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Recognizes operations that IF EXISTS, IF NOT EXISTS or a guard around them turns into nothing.</summary>
internal static class Redundancy
{
    public static bool DoesNothing(Step step)
    {
        var maySkip = step.Frame.IsGuarded ? !ReplacesView(step.Operation) : HasOwnCondition(step.Operation);
        if (!maySkip)
        {
            return false;
        }

        return step.Table is { } table ? IsDoneInTable(step, table) : IsDoneInCatalog(step.Operation, step.Catalog);
    }

    // CREATE OR REPLACE VIEW has work to do when the view exists, so a guard is not taken to skip it.
    private static bool ReplacesView(Operation operation) =>
        operation is CreateView { OrReplace: true, IfNotExists: false };

    private static bool HasOwnCondition(Operation operation) =>
        operation
            is CreateTable { IfNotExists: true }
                or CreateView { IfNotExists: true }
                or CreateSequence { IfNotExists: true }
                or CreateSchema { IfNotExists: true }
                or CreateIndex { IfNotExists: true }
                or AddEnumLabel { IfNotExists: true }
                or AddColumn { IfNotExists: true }
                or DropColumn { IfExists: true }
                or DropConstraint { IfExists: true };

    private static bool IsDoneInCatalog(Operation operation, IReadOnlyCatalog catalog) =>
        operation switch
        {
            CreateTable create => IsTaken(catalog, create.Name),
            CreateView create => IsTaken(catalog, create.Name),
            CreateSequence create => IsTaken(catalog, create.Name),
            CreateSchema create => catalog.FindSchema(create.Name) is not null,
            CreateType create => catalog.SchemaFor(create.Name).Types.ContainsKey(create.Name.Name),
            AddEnumLabel add => catalog.FindType(add.Type) is EnumType type && type.Labels.Contains(add.Label),
            MoveObject move => IsNewNameTaken(catalog, move),
            _ => false,
        };

    private static bool IsDoneInTable(Step step, Table table) =>
        step.Operation switch
        {
            CreateIndex { Name: { } name } => table.Schema.Relations.ContainsKey(name),
            AddColumn add => HasColumn(table, add.Definition.Name, step.Frame.IsGuarded),
            AddConstraint add => HasConstraint(table, add),
            DropConstraint drop => table.FindConstraint(drop.Constraint) is null,
            RenameColumn rename when table.FindColumn(rename.NewName) is not null => true,
            ColumnOperation change => !table.IsAssumed && table.FindColumn(change.Column) is null,
            _ => false,
        };

    private static bool IsTaken(IReadOnlyCatalog catalog, QualifiedName name) =>
        catalog.SchemaFor(name).Relations.ContainsKey(name.Name);

    private static bool IsNewNameTaken(IReadOnlyCatalog catalog, MoveObject move) =>
        move is { Object.IsRelation: true, NewName: { } newName }
        && catalog.FindRelation(move.Object.Name) is { } relation
        && relation.Schema.Relations.ContainsKey(newName);

    private static bool HasColumn(Table table, string name, bool isGuarded)
    {
        if (table.FindColumn(name) is not { } column)
        {
            return false;
        }

        // Outside a guard, ADD COLUMN IF NOT EXISTS does something to a doubtful column: it makes it certain.
        return isGuarded || !column.IsDoubtful;
    }

    private static bool HasConstraint(Table table, AddConstraint add)
    {
        if (add.Name is not null && table.FindConstraint(add.Name) is not null)
        {
            return true;
        }

        return add.Kind == ConstraintKind.PrimaryKey && table.PrimaryKey is not null;
    }
}
