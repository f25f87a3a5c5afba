using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>
/// Works out the key that a DELETE leaves unique. Take any two rows that share the key: if the statement picks at
/// least one of them, no such pair survives. The same goes for a query that is known to find nothing.
/// </summary>
/// <remarks>
/// Each use of the table stands for the row itself. A condition that is not understood becomes an unknown one, which
/// spares some rows and so proves nothing.
/// </remarks>
internal static class Deduplication
{
    /// <summary>The rows with the key that the DELETE leaves unique among them, if there is one.</summary>
    public static RowGroup After(IReadOnlyRowFacts rows, Table table, Delete delete, RowGroup group)
    {
        var looksAtOtherRows =
            delete.From.Count > 0 || (delete.Where?.Flatten().Exists(part => part is Subquery) ?? false);
        if (!looksAtOtherRows)
        {
            return group;
        }

        var target = new FromTable(delete.Table, delete.Alias is { } name ? new Alias(name, []) : null);
        var picked = new Query
        {
            With = delete.With,
            From = [target, .. delete.From],
            Where = delete.Where,
        };

        // The target is the table even when a WITH query has its name.
        var isShadowed = delete.With.Any(common => common.Name == delete.Table.Name.Name);
        return isShadowed ? group : WithoutRowsOf(rows, table, picked, group);
    }

    /// <summary>The rows with the key that is unique among them if the query finds nothing.</summary>
    public static RowGroup WithoutRowsOf(IReadOnlyRowFacts rows, Table table, Query query, RowGroup group)
    {
        // Neither a ctid nor a primary key tells apart the rows of different children.
        if (table.Children.Count > 0 || table.IsForeign || group.IsSingleRow)
        {
            return group;
        }

        var pair = new RowPair(rows, table, group);
        var isUnderstood = new PairedQueries(pair).Read(query, visible: []) is not null;
        return isUnderstood && pair.Key() is { } key ? group with { Keys = [.. group.Keys, key] } : group;
    }
}
