using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Drops;

/// <summary>Finds the deployed data that a DROP or TRUNCATE deletes.</summary>
internal static class LostData
{
    private const string TwoDeploysHelp =
        "Deploy code that no longer uses it first, and keep a copy of what may still be needed.";

    private const string ReplacedColumnHelp =
        "The column of that name that takes its place does not inherit its values. "
        + "Copy them first, or change its type with USING instead.";

    /// <param name="named">The objects that the statement names.</param>
    public static IEnumerable<Violation> ByDrop(Step step, List<CatalogObject> named, bool cascade)
    {
        var cascaded = cascade ? DeployedObjectsTakenAlong(step, named) : [];
        var lost = named.FindAll(item => HoldsDeployedData(step, item));
        if (lost.Count == 0)
        {
            var lostByCascade = cascaded.Where(item => HoldsDeployedData(step, item));
            return lostByCascade.Select(item => DroppedByCascade(item, named[0]));
        }

        // Only the first finding lists what CASCADE takes.
        return lost.Select(item => Dropped(item, takenAlong: item == lost[0] ? cascaded : []));
    }

    public static IEnumerable<Violation> ByTruncate(Step step, Table table, Truncate truncate)
    {
        var emptied = DataChanges
            .Truncated(table, truncate)
            .FindAll(other => !step.Catalog.IsNew(other) && step.Rows.MayHoldRows(other, only: true));
        if (emptied.Count == 0)
        {
            return [];
        }

        var others = Phrases.List(emptied.Except(table.WithDescendants()).Select(other => other.DisplayName));
        var cascadeNote = others == "" ? "" : $", and through CASCADE of {others}";
        var message = $"TRUNCATE deletes every row of {table.DisplayName}{cascadeNote}.";
        var remedy = new Remedy("Keep a copy of what may still be needed.");
        return [new Violation(Targets.Of(table), message) { Remedy = () => remedy }];
    }

    private static bool HoldsDeployedData(Step step, CatalogObject item) =>
        item is Table { IsForeign: false } or Column && !step.Catalog.IsNew(item);

    /// <summary>What CASCADE drops too. A column is left out when its whole table goes.</summary>
    private static List<CatalogObject> DeployedObjectsTakenAlong(Step step, List<CatalogObject> named)
    {
        var deployed = new DropPlan(named).Cascaded.Where(item => !step.Catalog.IsNew(item)).ToList();

        bool IsGoneOrNew(Table table) => named.Contains(table) || deployed.Contains(table) || step.Catalog.IsNew(table);

        return deployed.FindAll(item => item is not Column column || !IsGoneOrNew(column.Table));
    }

    private static Violation Dropped(CatalogObject item, List<CatalogObject> takenAlong)
    {
        var others = Phrases.List(takenAlong.Where(IsWorthNaming).Select(other => other.Description));
        var cascadeNote = others == "" ? "" : $"; CASCADE also drops {others}";
        var message =
            $"Dropping {item.Description} deletes its data and breaks running code that uses it{cascadeNote}.";
        return new Violation(Targets.Of(item), message)
        {
            Remedy = () => new Remedy(HasSuccessor(item) ? ReplacedColumnHelp : TwoDeploysHelp),
        };
    }

    private static bool IsWorthNaming(CatalogObject item) =>
        item is Table or Column or View or Attachment or ColumnDefault or Constraint { References: not null };

    /// <summary>Whether a dropped column's table has a column of that name again.</summary>
    private static bool HasSuccessor(CatalogObject dropped) =>
        dropped is Column column && column.Table.FindColumn(column.Name) is not null;

    private static Violation DroppedByCascade(CatalogObject item, CatalogObject named) =>
        new(Targets.Of(item), $"CASCADE drops {item.Description} and its data along with {named.Description}.")
        {
            Remedy = () => new Remedy("Leave CASCADE out, and name what is meant to go."),
        };
}
