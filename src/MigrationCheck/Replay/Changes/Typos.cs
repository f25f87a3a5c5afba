using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>A statement with a misspelt name will be corrected, so what it meant to change is no longer certain.</summary>
internal static class Typos
{
    public static void DoubtWhatWasMeant(WritableStep step)
    {
        var catalog = step.Catalog;
        switch (step.Operation, step.Table)
        {
            case (TableOperation { Table.Name: var name } and not DataOperation, _)
                when step.TableIsMissing && Nearest(name.Name, catalog.RelationsBeside(name)) is Table meant:
                meant.HasUnknownParts = true;
                foreach (
                    var part in meant
                        .Constraints.Concat<CatalogObject>(meant.Columns)
                        .Where(part => Removes(step.Operation, part))
                )
                {
                    Doubt(part);
                }

                break;
            case (DropConstraint drop, { } table) when table.FindConstraint(drop.Constraint) is null:
                // A generated name does not follow a renamed table or column, but its ending tells the kind.
                var ending = drop.Constraint[Math.Max(drop.Constraint.LastIndexOf('_'), 0)..];
                table
                    .Constraints.ToList()
                    .FindAll(other => other.Name.EndsWith(ending, StringComparison.Ordinal))
                    .Append(Nearest(drop.Constraint, table.Constraints))
                    .ToList()
                    .ForEach(Doubt);
                break;
            case (DropColumn drop, { } table) when table.FindColumn(drop.Column) is null:
                Doubt(Nearest(drop.Column, table.Columns));
                break;
            case (DropObjects { IfExists: false } drop, _):
                foreach (var missing in drop.Objects.Where(name => name.IsRelation && catalog.Find(name) is null))
                {
                    Doubt(Nearest(missing.Name.Name, catalog.RelationsBeside(missing.Name)));
                }

                break;
        }
    }

    private static bool Removes(Operation operation, CatalogObject part) =>
        (part is Constraint && (operation as DropConstraint)?.Constraint == part.Name)
        || (part is Column && (operation as DropColumn)?.Column == part.Name);

    private static CatalogObject? Nearest(string name, IEnumerable<CatalogObject> candidates) =>
        NearestName.Among(name, candidates.Select(candidate => candidate.Name)) is { } nearest
            ? candidates.First(candidate => candidate.Name == nearest)
            : null;

    private static void Doubt(CatalogObject? meant) => new DropPlan(meant is null ? [] : [meant]).MayHaveRun();
}
