using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>
/// Finds the sets of output positions that are unique together. For <c>SELECT count(*), team_id ... GROUP BY
/// team_id</c>, the only such key holds position 1.
/// </summary>
internal static class QueryKeys
{
    /// <summary>The position of a value that the query does not select, as <c>FindIndex</c> gives it.</summary>
    private const int NotSelected = -1;

    /// <param name="onlyTable">The table that the query reads, when there is just one.</param>
    public static IReadOnlyList<IReadOnlyList<int>> Of(
        Query query,
        List<Field> fields,
        Table? onlyTable,
        IReadOnlyRowFacts rows
    )
    {
        var keys = new List<IReadOnlyList<int>>();
        if (query.IsDistinct)
        {
            keys.Add([.. Enumerable.Range(0, fields.Count)]);
        }

        if (query.GroupBy.Count > 0)
        {
            keys.Add([.. query.GroupBy.Select(key => PositionOfGroupKey(key, query, fields))]);
        }

        if (query.DistinctOn.Count > 0)
        {
            keys.Add([.. query.DistinctOn.Select(key => PositionOfGroupKey(key, query, fields))]);
        }

        if (onlyTable is not null)
        {
            keys.AddRange(KeysOfIndexes(onlyTable, fields));
            keys.AddRange(KeysOfRows(onlyTable, fields, rows));
        }

        // A part of a key is not unique.
        keys.RemoveAll(key => key.Contains(NotSelected));
        return keys;
    }

    private static int PositionOfGroupKey(Expr key, Query query, List<Field> fields)
    {
        // GROUP BY 1 and GROUP BY alias point at an output. Its position is the field's, unless * has shifted them.
        if (query.Outputs.Count == fields.Count)
        {
            var meaning = query.ResolveKey(key);
            var position = query.Outputs.ToList().FindIndex(output => ReferenceEquals(output.Value, meaning));
            if (position != NotSelected)
            {
                return position;
            }
        }

        if (key is not ColumnRef column)
        {
            return NotSelected;
        }

        return fields.FindIndex(field => (field.Column?.Name ?? field.Name) == column.Name);
    }

    /// <summary>What a unique index keeps apart in the table stays apart in <c>SELECT email FROM users</c>.</summary>
    private static IEnumerable<IReadOnlyList<int>> KeysOfIndexes(Table table, List<Field> fields)
    {
        foreach (var index in table.Indexes)
        {
            if (index.Shape is { IsUnique: true, Where: null })
            {
                yield return [.. index.Shape.Keys.Select(key => PositionOf(key.Column))];
            }
        }

        int PositionOf(Column? column) =>
            column is null ? NotSelected : fields.FindIndex(field => field.Column == column);
    }

    /// <summary>The keys that the table's rows are known to have without an index, if they are one group.</summary>
    private static IEnumerable<IReadOnlyList<int>> KeysOfRows(Table table, List<Field> fields, IReadOnlyRowFacts rows)
    {
        if (table.Children.Count > 0 || rows.Of(table) is not [var group])
        {
            return [];
        }

        var keysOverAllRows = group.Keys.Where(key => key.Where == Constant.True);
        return keysOverAllRows.Select(key => key.Values.Select(PositionOf).ToList());

        int PositionOf(Term value) =>
            fields.FindIndex(field => field.Column is { } column && column.Table == table && group[column] == value);
    }
}
