using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>The deployed parts of tables that one statement dropped through CASCADE.</summary>
/// <param name="Named">How a message names what the statement was meant to drop.</param>
internal sealed record CascadeLoss(Site Site, string Named, IReadOnlyList<CatalogObject> Parts);

/// <summary>Notes what CASCADE takes along. Only the end of the deploy tells which of it is made again.</summary>
internal static class CascadeLosses
{
    /// <summary>Call this before the operation takes effect.</summary>
    public static void NoteBefore(WritableStep step)
    {
        IEnumerable<CatalogObject?> candidates = step.Operation switch
        {
            DropObjects { Cascade: true } drop => drop.Objects.Select(step.Catalog.Find),
            DropConstraint { Cascade: true } drop => [step.Table?.FindConstraint(drop.Constraint)],
            _ => [],
        };
        var named = candidates.OfType<CatalogObject>().ToList();

        // What goes with a table is named in that table's own finding.
        if (named.Count == 0 || named.Exists(item => item is Table) || step.Frame.Calls.Count > 0)
        {
            return;
        }

        var cascaded = new DropPlan(named).Cascaded;
        var parts = cascaded
            .Where(item => IsPartOfTable(item) && !step.Catalog.IsNew(item) && !GoesWithColumn(item, cascaded))
            .ToList();
        if (parts.Count > 0)
        {
            step.Database.Deploy.CascadeLosses.Add(new CascadeLoss(step.Site, named[0].Description, parts));
        }
    }

    private static bool IsPartOfTable(CatalogObject item) =>
        item is Attachment or ColumnDefault or Constraint or TableIndex { Constraint: null };

    private static bool GoesWithColumn(CatalogObject item, IReadOnlyList<CatalogObject> dropped) =>
        item switch
        {
            ColumnDefault value => dropped.Contains(value.Column),
            Constraint constraint => constraint.Columns.Any(dropped.Contains),
            TableIndex index => index.Shape.Reads.Any(dropped.Contains),
            _ => false,
        };
}
