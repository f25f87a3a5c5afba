using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Transactions;

/// <summary>Recognizes a backfill or copy: a write whose work grows with a deployed table.</summary>
internal sealed class BulkWrites(Step step)
{
    /// <summary>The table whose rows the operation works through; null when it is no backfill or copy.</summary>
    public static Table? ScannedBy(Step step) => new BulkWrites(step).OfOperation().FirstOrDefault();

    /// <summary>The locks that keep the application waiting, and under which no backfill or copy has run yet.</summary>
    public static List<HeldLock> FreshLocks(Step step) =>
        [.. step.Database.Transaction.Locks.Values.Where(held => !held.SpansBulkWrite && IsInUse(step, held.Table))];

    /// <summary>Whether the running application knows the table.</summary>
    public static bool IsInUse(Step step, Table table) =>
        table is { IsDropped: false, IsTemporary: false } && !table.WithDescendants().All(step.Catalog.IsNew);

    private IEnumerable<Table> OfOperation() =>
        step.Operation switch
        {
            Insert { Source: { } query } insert => InQuery(query, insert.With),
            Update { ProposedBy: null } or Delete when step.Table is { } table => OfChange(
                table,
                (DataOperation)step.Operation
            ),
            CreateTable { As: { WithData: true, Query: { } query } } => InQuery(query, visible: []),
            CreateView { IsMaterialized: true, Source: { WithData: true, Query: { } query } } => InQuery(
                query,
                visible: []
            ),
            _ => [],
        };

    private IEnumerable<Table> OfChange(Table table, DataOperation change)
    {
        if (KeyLookups.PicksByKey(step, table, change.Alias ?? change.Table.Name.Name, change.Where))
        {
            return [];
        }

        return HoldsManyRows(table)
            ? [table]
            : change.From.SelectMany(item => InSource(item, change.Where, change.With));
    }

    // Subqueries in expressions are left out: they are mostly lookups for a few seeded rows.
    private IEnumerable<Table> InQuery(Query query, IReadOnlyList<CommonTable> visible)
    {
        if (query.IsLimitedToOneRow)
        {
            return [];
        }

        IReadOnlyList<CommonTable> commonTables = [.. visible, .. query.With];
        var inBranches = query.Branches.SelectMany(branch => InQuery(branch, commonTables));
        return query.From.SelectMany(item => InSource(item, query.Where, commonTables)).Concat(inBranches);
    }

    private IEnumerable<Table> InSource(FromItem item, Expr? where, IReadOnlyList<CommonTable> visible) =>
        item switch
        {
            FromQuery inner => InQuery(inner.Query, visible),
            FromJoin join => InJoin(join, where, visible),
            FromTable named => InNamedSource(named, where, visible),
            _ => [],
        };

    private IEnumerable<Table> InJoin(FromJoin join, Expr? where, IReadOnlyList<CommonTable> visible)
    {
        var isInner = !join.KeepsLeft && !join.KeepsRight;
        var condition = isInner && join.On is { } on ? new Logic(LogicKind.And, [where ?? Literal.True, on]) : where;
        return InSource(join.Left, condition, visible).Concat(InSource(join.Right, condition, visible));
    }

    private IEnumerable<Table> InNamedSource(FromTable source, Expr? where, IReadOnlyList<CommonTable> visible)
    {
        var name = source.Table.Name;
        if (name.Schema is null && visible.LastOrDefault(common => common.Name == name.Name) is { } commonTable)
        {
            // A WITH query sees only those before it, which also ends the reading of a recursive one.
            var earlier = visible.TakeWhile(other => !ReferenceEquals(other, commonTable)).ToList();
            return commonTable.Query is { } query ? InQuery(query, earlier) : [];
        }

        return step.Catalog.FindRelation(name) switch
        {
            Table table when KeyLookups.PicksByKey(step, table, source.Alias?.Name ?? name.Name, where) => [],
            Table table when HoldsManyRows(table) => [table],
            View view => TablesBehind(view, seen: []).Where(HoldsManyRows),
            _ => [],
        };
    }

    private static IEnumerable<Table> TablesBehind(View view, HashSet<View> seen) =>
        seen.Add(view)
            ? view.Uses.OfType<Table>().Concat(view.Uses.OfType<View>().SelectMany(inner => TablesBehind(inner, seen)))
            : [];

    private bool HoldsManyRows(Table table) =>
        !Builtins.IsSystemOrBookkeeping(table.Name) && table.WithDescendants().Any(HoldsDeployedRows);

    /// <summary>A new table counts too, once it holds a copy of a deployed one.</summary>
    private bool HoldsDeployedRows(Table table)
    {
        if (!step.Catalog.IsNew(table))
        {
            return step.Rows.MayHoldRows(table, only: true);
        }

        return step
            .Rows.Of(table)
            .Any(group => group is { IsSingleRow: false, CopiedFrom: { } source } && !step.Catalog.IsNew(source));
    }
}
