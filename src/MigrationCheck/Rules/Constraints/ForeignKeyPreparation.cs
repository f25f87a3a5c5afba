using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.Constraints;

/// <summary>The <see cref="Preparation"/> of rows for a foreign key.</summary>
internal static class ForeignKeyPreparation
{
    public static bool IsSeen(Step step, Constraint key, Reference parent) =>
        Preparation.IsComputed(step, key.Table)
        || FillsParent(step, key, parent)
        || step.Database.Deploy.Intentions.OrphanCleanups.Exists(cleanup =>
            cleanup.Table == key.Table && key.Columns.Concat(parent.Columns).All(cleanup.Reads.Contains)
        )
        || key.Columns.Any(column =>
            step.Catalog.IsNew(column) && Preparation.IsFilledFrom(step, column, other => other == parent.Table)
        )
        || PointsAtSeeds(step, key, parent);

    private static bool FillsParent(Step step, Constraint key, Reference parent) =>
        step.Catalog.IsNew(parent.Table)
            ? step.Rows.Of(parent.Table).Any(group => !group.IsSingleRow) && !IsPartialCopy(step, key, parent)
            : parent.Columns.Any(step.Catalog.IsNew) && key.Columns.Any(step.Catalog.IsNew);

    private static bool PointsAtSeeds(Step step, Constraint key, Reference parent) =>
        (key.Columns, parent.Columns) is ([var child], [{ Seeds: { } seeds }])
        && !step.Rows.IsPossible(key.Table, false, (holder, group) =>
            Terms.IsNotTrue(Terms.Or(step.Rows.Accepts(key, group), IsAmong(group.ValueIn(holder, child), seeds)))
        );

    /// <summary>The new parent holds only some rows of another table, and nothing was done about the children of the rest.</summary>
    private static bool IsPartialCopy(Step step, Constraint key, Reference parent) =>
        step.Rows.Of(parent.Table) is [{ CopiedFrom: { } source, IsFiltered: true }]
        && source != key.Table
        && !key.Columns.Any(column =>
            step.Catalog.IsNew(column) || step.Database.Deploy.Intentions.Backfills.ContainsKey(column)
        )
        && step.Rows.ContentOf(key.Columns[0]).Version == 0;

    // Only a constant that the deploy wrote: nothing is known of the values that were there.
    private static Term IsAmong(Term value, IReadOnlySet<string> seeds) =>
        value switch
        {
            Constant constant => Constant.Of(seeds.Contains(constant.Value.Value)),
            Choice choice => Terms.If(choice.Condition, IsAmong(choice.Then, seeds), IsAmong(choice.Otherwise, seeds)),
            _ => Constant.False,
        };
}
