using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;

namespace MigrationCheck.Rules.Support;

/// <summary>
/// Recognizes a deploy that prepares the very rows that it then constrains, in a way too involved to prove.
/// Its author has done what a finding would ask for, so the rules that never block stay silent.
/// </summary>
internal static class Preparation
{
    public static bool ForKey(Step step, Table table, IndexShape key, IReadOnlyList<Column> columns) =>
        IsComputed(step, table)
        || step.Database.Deploy.Deduplications.Exists(lookup => lookup.Reads.Contains(table) && Compares(step, lookup, key, columns))
        || columns.Any(column => IsRandomized(step, key, column) || (step.Catalog.IsNew(column) && IsFilledFrom(step, column, other => other != table) && !IsRepeatingCopy(step, key, column)));

    public static bool ForCheck(Step step, Constraint check) =>
        IsComputed(step, check.Table)
        || check.Columns.Any(column => Unknowns(step, column).Any())

        // Constants that the deploy chose itself, tested by a function that cannot be worked out here.
        || step.Rows.Of(check.Table).All(group => check.Columns.All(column => group[column] is Constant) && step.Rows.Accepts(check, group) is not Constant);

    public static bool ForForeignKey(Step step, Constraint key, Reference parent) =>
        IsComputed(step, key.Table)
        || (step.Catalog.IsNew(parent.Table) ? step.Rows.Of(parent.Table).Any(group => !group.IsSingleRow) && !IsPartialCopy(step, key, parent) : parent.Columns.Any(step.Catalog.IsNew) && key.Columns.Any(step.Catalog.IsNew))
        || step.Database.Deploy.OrphanCleanups.Exists(cleanup => cleanup.Table == key.Table && key.Columns.Concat(parent.Columns).All(cleanup.Reads.Contains))
        || key.Columns.Any(column => step.Catalog.IsNew(column) && IsFilledFrom(step, column, other => other == parent.Table))
        || ((key.Columns, parent.Columns) is ([var child], [{ Seeds: { } seeds }]) && !step.Rows.IsPossible(key.Table, false, (holder, group) =>
            Terms.IsNotTrue(Terms.Or(step.Rows.Accepts(key, group), IsAmong(RowFacts.Value(holder, group, child), seeds)))));

    /// <summary>A function or pattern in USING is taken to give values that fit.</summary>
    public static bool ForConversion(AlterType change) => change.Using?.Tree.Flatten().Exists(part => part.IsComputed) == true;

    private static bool Compares(Step step, Lookup lookup, IndexShape key, IReadOnlyList<Column> columns) =>
        lookup.OnlyWrites?.Intersect(key.Reads).Any() != false
        && lookup.Groupings.Any(grouping => grouping.Columns.Any(columns.Contains) && (columns.Any(step.Catalog.IsNew) ? !grouping.IsByRow : !grouping.IsFinerThan(key)));

    // Filling the gaps of a deployed column leaves its duplicates as they are.
    private static bool IsRandomized(Step step, IndexShape key, Column column) => Unknowns(step, column).Any(part => part.IsFresh)
        && (step.Catalog.IsNew(column) || (!key.Folds(column) && step.Database.Deploy.Backfills.GetValueOrDefault(column)?.TrueForAll(backfill => backfill.Update.Where is NullTest) != true));

    /// <summary>The new parent holds only some rows of another table, and nothing was done about the children of the rest.</summary>
    private static bool IsPartialCopy(Step step, Constraint key, Reference parent) =>
        step.Rows.Of(parent.Table) is [{ CopiedFrom: { } source, IsFiltered: true }] && source != key.Table
        && !key.Columns.Any(column => step.Catalog.IsNew(column) || step.Database.Deploy.Backfills.ContainsKey(column)) && step.Rows.ContentOf(key.Columns[0]).Version == 0;

    // Only a constant that the deploy wrote: nothing is known of the values that were there.
    private static Term IsAmong(Term value, HashSet<string> seeds) => value switch
    {
        Constant constant => Constant.Of(seeds.Contains(constant.Value.Value)),
        Choice choice => Terms.If(choice.Condition, IsAmong(choice.Then, seeds), IsAmong(choice.Otherwise, seeds)),
        _ => Constant.False,
    };

    /// <summary>A copy of a deployed column that is no key itself, or of anything by a join that several rows may share.</summary>
    private static bool IsRepeatingCopy(Step step, IndexShape key, Column column)
    {
        var joinedBy = step.Database.Deploy.Backfills[column].SelectMany(backfill => backfill.Reads).OfType<Column>().Where(read => read.Table == column.Table && read != column).Distinct();
        var older = key.Keys.Where(other => !other.Reads.Any(step.Catalog.IsNew)).ToList();
        return step.Rows.Of(column.Table).Any(group =>
                Terms.OccursIn(group[column]) is [{ Column: var source }, ..] && !step.Catalog.IsNew(source) && !source.Table.Indexes.Exists(index => index.Shape.IsKeyOver([source])))
            || (older.Count == key.Keys.Count - 1 && !step.Catalog.IsNew(column.Table) && !step.Database.Deploy.Backfills[column].Exists(backfill => backfill.IsInBlock)
                && Uniqueness.MayRepeat(step.Rows, column.Table, key with { Keys = [.. older, .. joinedBy.Select(read => new BoundKey(read, null))] }));
    }

    private static bool IsComputed(Step step, Table table) => step.Rows.Of(table) is var groups && groups.Any(group => group.IsComputed) && !groups.Any(group => group.IsArbitrary);

    private static bool IsFilledFrom(Step step, Column column, Func<Table, bool> isSource) =>
        step.Database.Deploy.Backfills.GetValueOrDefault(column)?.Exists(backfill => backfill.Reads.OfType<Table>().Any(isSource)) == true;

    /// <summary>What the deploy has written into the column that is not a constant or a column of the same row.</summary>
    private static IEnumerable<Unknown> Unknowns(Step step, Column column) =>
        step.Database.Deploy.Backfills.ContainsKey(column) || step.Database.Deploy.Retyped.Contains(column)
            ? step.Rows.Of(column.Table).SelectMany(group => Written(group[column]).Where(value => !group.IsInitial(value)))
            : [];

    private static IEnumerable<Unknown> Written(Term value) => value switch
    {
        Choice choice => Written(choice.Then).Concat(Written(choice.Otherwise)),
        Unknown unknown => unknown.Parts.SelectMany(Written).Prepend(unknown),
        _ => [],
    };
}
