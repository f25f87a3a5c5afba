using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Recognizes operations that IF EXISTS, IF NOT EXISTS or a guard around them turns into nothing.</summary>
internal static class Redundancy
{
    public static bool DoesNothing(Step step)
    {
        var (catalog, isGuarded) = (step.Catalog, step.Frame.IsGuarded);
        bool IsTaken(QualifiedName name) => catalog.SchemaFor(name).Relations.ContainsKey(name.Name);
        return (step.Operation, step.Table) switch
        {
            (CreateTable create, _) => (create.IfNotExists || isGuarded) && IsTaken(create.Name),
            (CreateView create, _) => (create.IfNotExists || (isGuarded && !create.OrReplace)) && IsTaken(create.Name),
            (CreateSequence create, _) => (create.IfNotExists || isGuarded) && IsTaken(create.Name),
            (CreateSchema create, _) => (create.IfNotExists || isGuarded)
                && catalog.FindSchema(create.Name) is not null,
            (CreateType create, _) => isGuarded && catalog.SchemaFor(create.Name).Types.ContainsKey(create.Name.Name),
            (AddEnumLabel add, _) => (add.IfNotExists || isGuarded)
                && (catalog.FindType(add.Type) as EnumType)?.Labels.Contains(add.Label) == true,
            (MoveObject { NewName: { } name } move, _) => isGuarded
                && move.Object.IsRelation
                && catalog.FindRelation(move.Object.Name)?.Schema.Relations.ContainsKey(name) == true,
            (CreateIndex { Name: { } name } create, { } table) => (create.IfNotExists || isGuarded)
                && table.Schema.Relations.ContainsKey(name),
            (AddColumn add, { } table) => (add.IfNotExists || isGuarded)
                && table.FindColumn(add.Definition.Name) is { } column
                && (isGuarded || !column.IsDoubtful),
            (AddConstraint add, { } table) => isGuarded && IsThere(add, table),
            (DropConstraint drop, { } table) => (drop.IfExists || isGuarded)
                && table.FindConstraint(drop.Constraint) is null,
            (RenameColumn rename, { } table) when isGuarded && table.FindColumn(rename.NewName) is not null => true,
            (ColumnOperation change, { IsAssumed: false } table) => (
                isGuarded || change is DropColumn { IfExists: true }
            ) && table.FindColumn(change.Column) is null,
            _ => false,
        };
    }

    private static bool IsThere(AddConstraint add, Table table) =>
        (add.Name is not null && table.FindConstraint(add.Name) is not null)
        || (add.Kind == ConstraintKind.PrimaryKey && table.PrimaryKey is not null);
}
