using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Drops;

/// <summary>Finds the policies, triggers, defaults, constraints and indexes that CASCADE takes away for good.</summary>
internal static class LostParts
{
    private const string Help =
        "Create again what is still needed. Drop the rest by name first, so that CASCADE takes nothing unnoticed.";

    public static IEnumerable<Violation> AtEndOfDeploy(Step step)
    {
        foreach (var loss in step.Database.Deploy.CascadeLosses)
        {
            var lost = loss.Parts.Where(part => IsMissed(step.Catalog, part)).ToList();
            if (lost.Count == 0)
            {
                continue;
            }

            var listed = Phrases.List(lost.Select(part => part.Description));
            var them = lost.Count == 1 ? "it" : "them";
            var message =
                $"CASCADE drops {listed} along with {loss.Named}, and the deploy does not create {them} again.";
            var target = Targets.Of(lost[0] is ColumnDefault value ? value.Column : lost[0]);
            yield return new Violation(target, message) { Site = loss.Site, Remedy = () => new Remedy(Help) };
        }
    }

    /// <summary>Whether what the part belonged to is still there, and has nothing in its place.</summary>
    private static bool IsMissed(IReadOnlyCatalog catalog, CatalogObject part) =>
        part switch
        {
            ColumnDefault { Column: var column } => column is { IsDropped: false, Default: null, IsIdentity: false },
            Attachment { Table: { IsDropped: false } table } lost => !table.Attachments.Any(other =>
                Replaces(catalog, other, lost)
            ),
            Constraint { Table: { IsDropped: false } table } lost => !lost.Columns.Any(column => column.IsDropped)
                && !table.Constraints.Any(other => Replaces(catalog, other, lost)),
            TableIndex { Table: { IsDropped: false } table } lost => !lost.Shape.Reads.Any(column => column.IsDropped)
                && !table.Indexes.Any(other => other.Name == lost.Name || other.Shape.IsLike(lost.Shape)),
            _ => false,
        };

    private static bool Replaces(IReadOnlyCatalog catalog, Attachment other, Attachment lost) =>
        (other, lost) switch
        {
            (Policy, Policy) => other.Name == lost.Name,
            (Trigger made, Trigger gone) => made.Name == gone.Name || (catalog.IsNew(made) && DoSameWork(made, gone)),
            _ => false,
        };

    private static bool DoSameWork(Trigger one, Trigger other) =>
        one.Definition.Function?.Name == other.Definition.Function?.Name
        && one.Definition.Events.HasFlag(other.Definition.Events);

    private static bool Replaces(IReadOnlyCatalog catalog, Constraint other, Constraint lost)
    {
        var isAlike = other.Kind == lost.Kind && other.Columns.SequenceEqual(lost.Columns);
        return other.Name == lost.Name || (isAlike && catalog.IsNew(other));
    }
}
