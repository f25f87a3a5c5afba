using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>A statement with a misspelt name will be corrected, so what it meant to change is in doubt.</summary>
internal static class Typos
{
    public static void DoubtWhatWasMeant(WritableStep step)
    {
        switch (step.Operation)
        {
            case TableOperation change and not DataOperation when TableMeantBy(step, change) is { } meant:
                DoubtChangedParts(meant, change);
                break;
            case DropConstraint drop when step.Table is { } table && table.FindConstraint(drop.Constraint) is null:
                DoubtSimilarConstraints(table, drop.Constraint);
                break;
            case DropColumn drop when step.Table is { } table && table.FindColumn(drop.Column) is null:
                DoubtNearest(drop.Column, table.Columns);
                break;
            case DropObjects { IfExists: false } drop:
                DoubtSimilarRelations(step.Catalog, drop);
                break;
        }
    }

    /// <returns>Null unless the named table is missing and another has nearly its name.</returns>
    private static Table? TableMeantBy(WritableStep step, TableOperation change)
    {
        if (!step.TableIsMissing)
        {
            return null;
        }

        var name = change.Table.Name;
        return Nearest(name.Name, step.Catalog.RelationsBeside(name)) as Table;
    }

    private static void DoubtChangedParts(Table meant, TableOperation change)
    {
        meant.HasUnknownParts = true;
        IEnumerable<CatalogObject> droppedParts = change switch
        {
            DropConstraint drop => meant.Constraints.Where(constraint => constraint.Name == drop.Constraint),
            DropColumn drop => meant.Columns.Where(column => column.Name == drop.Column),
            _ => [],
        };
        foreach (var part in droppedParts)
        {
            NoteThatItMayBeDropped(part);
        }
    }

    private static void DoubtSimilarConstraints(Table table, string name)
    {
        // A generated name does not follow a renamed table or column, but an ending such as "_fkey" tells the kind.
        var lastUnderscore = name.LastIndexOf('_');
        var ending = lastUnderscore < 0 ? name : name[lastUnderscore..];
        foreach (var constraint in table.Constraints)
        {
            if (constraint.Name.EndsWith(ending, StringComparison.Ordinal))
            {
                NoteThatItMayBeDropped(constraint);
            }
        }

        DoubtNearest(name, table.Constraints);
    }

    private static void DoubtSimilarRelations(Catalog catalog, DropObjects drop)
    {
        foreach (var missing in drop.Objects.Where(name => name.IsRelation && catalog.Find(name) is null))
        {
            DoubtNearest(missing.Name.Name, catalog.RelationsBeside(missing.Name));
        }
    }

    private static void DoubtNearest(string name, IEnumerable<CatalogObject> candidates)
    {
        if (Nearest(name, candidates) is { } meant)
        {
            NoteThatItMayBeDropped(meant);
        }
    }

    private static CatalogObject? Nearest(string name, IEnumerable<CatalogObject> candidates)
    {
        var nearestName = NearestName.Among(name, candidates.Select(candidate => candidate.Name));
        return nearestName is null ? null : candidates.First(candidate => candidate.Name == nearestName);
    }

    private static void NoteThatItMayBeDropped(CatalogObject item) => new DropPlan([item]).MarkDoubtful();
}
