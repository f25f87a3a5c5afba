using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.Constraints;

/// <summary>The <see cref="Preparation"/> of rows for a unique key.</summary>
internal static class KeyPreparation
{
    public static bool IsSeen(Step step, Table table, IndexShape key, IReadOnlyList<Column> columns) =>
        Preparation.IsComputed(step, table)
        || step.Database.Deploy.Intentions.Deduplications.Exists(lookup =>
            lookup.Reads.Contains(table) && Compares(step, lookup, key, columns)
        )
        || columns.Any(column => IsRandomized(step, key, column))
        || columns.Any(column =>
            step.Catalog.IsNew(column)
            && Preparation.IsFilledFrom(step, column, other => other != table)
            && !IsRepeatingCopy(step, key, column)
        );

    private static bool Compares(Step step, Lookup lookup, IndexShape key, IReadOnlyList<Column> columns) =>
        lookup.OnlyWrites?.Intersect(key.Reads).Any() != false
        && lookup.Groupings.Any(grouping =>
            grouping.Columns.Any(columns.Contains)
            && (columns.Any(step.Catalog.IsNew) ? !grouping.IsByRow : !grouping.IsFinerThan(key))
        );

    // Filling the gaps of a deployed column leaves its duplicates as they are.
    private static bool IsRandomized(Step step, IndexShape key, Column column) =>
        Preparation.Unknowns(step, column).Any(part => part.IsFresh)
        && (
            step.Catalog.IsNew(column)
            || (
                !key.IgnoresCaseOrSpacesOf(column)
                && step.Database.Deploy.Intentions.Backfills.GetValueOrDefault(column)
                    ?.TrueForAll(backfill => backfill.Update.Where is NullTest) != true
            )
        );

    /// <summary>A copy of a deployed column that is no key itself, or of anything by a join that several rows may share.</summary>
    private static bool IsRepeatingCopy(Step step, IndexShape key, Column column)
    {
        var joinedBy = step
            .Database.Deploy.Intentions.Backfills[column]
            .SelectMany(backfill => backfill.Reads)
            .OfType<Column>()
            .Where(read => read.Table == column.Table && read != column)
            .Distinct();
        var older = key.Keys.Where(other => !other.Reads.Any(step.Catalog.IsNew)).ToList();
        return step.Rows.Of(column.Table)
                .Any(group =>
                    Terms.OccursIn(group[column]) is [{ Column: var source }, ..]
                    && !step.Catalog.IsNew(source)
                    && !source.IsUniqueAlone
                )
            || (
                older.Count == key.Keys.Count - 1
                && !step.Catalog.IsNew(column.Table)
                && !step.Database.Deploy.Intentions.Backfills[column].Exists(backfill => backfill.IsInBlock)
                && Uniqueness.MayRepeat(
                    step.Rows,
                    column.Table,
                    key with
                    {
                        Keys = [.. older, .. joinedBy.Select(read => new BoundKey(read, null))],
                    }
                )
            );
    }
}
