using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Seeds;

/// <summary>One row that a migration inserted, with those of its values that are known.</summary>
internal sealed record SeededRow(IReadOnlyDictionary<Column, Constant> Values)
{
    /// <summary>The row as a group. A column whose value is not known may hold whatever it allows.</summary>
    public RowGroup AsGroup(IReadOnlyRowFacts rows) =>
        new(column => Values.GetValueOrDefault(column) ?? rows.Unconstrained(column)) { IsSingleRow = true };

    public SeededRow Without(Column column) =>
        Values.ContainsKey(column) ? new(Values.Where(entry => entry.Key != column).ToDictionary()) : this;
}

/// <summary>
/// The rows that migrations inserted with literal values, and that no migration may have changed or deleted since.
/// They are assumed to be still there. The record is not complete: a table may hold any other rows too.
/// </summary>
internal interface IReadOnlySeededRows
{
    IReadOnlyList<SeededRow> Of(Table table);

    /// <summary>The values that seeded rows are known to have in a column. None of them is NULL.</summary>
    IEnumerable<Constant> ValuesOf(Column column);

    /// <summary>Whether one seeded row has all of these values, each in the column at the same position.</summary>
    bool Contains(IReadOnlyList<Column> columns, IReadOnlyList<Constant> values);
}

/// <inheritdoc cref="IReadOnlySeededRows"/>
/// <remarks>Unlike the other row facts, these last from one deploy to the next.</remarks>
internal sealed class SeededRows : IReadOnlySeededRows
{
    /// <summary>Only a table's first rows are kept, so that a large data load costs little.</summary>
    public const int MaxPerTable = 256;

    private readonly Dictionary<Table, List<SeededRow>> _rows = [];

    public bool IsEmpty => _rows.Count == 0;

    /// <summary>A write to a parent or child table could reach the rows unnoticed, so only lone tables count.</summary>
    public static bool CanHoldSeeds(Table table) => table is { Parents.Count: 0, Children.Count: 0, IsForeign: false };

    /// <summary>Whether a write to a table that this one references may delete or change its rows.</summary>
    public static bool FollowsOtherRows(Table table) =>
        table.Constraints.Any(key => key.References?.Options is { ChangesRows: true } or { DeleteCascades: true });

    public IReadOnlyList<SeededRow> Of(Table table) =>
        _rows.TryGetValue(table, out var rows) && CanHoldSeeds(table) ? rows : [];

    public IEnumerable<Constant> ValuesOf(Column column) =>
        Of(column.Table)
            .Select(row => row.Values.GetValueOrDefault(column))
            .OfType<Constant>()
            .Where(value => value != Constant.Null);

    public bool Contains(IReadOnlyList<Column> columns, IReadOnlyList<Constant> values)
    {
        if (columns.Count == 0 || columns.Count != values.Count || values.Contains(Constant.Null))
        {
            return false;
        }

        return Of(columns[0].Table).Any(row => columns.Zip(values).All(pair => Has(row, pair.First, pair.Second)));

        static bool Has(SeededRow row, Column column, Constant wanted) =>
            row.Values.TryGetValue(column, out var value) && value != Constant.Null && value.CompareTo(wanted) == 0;
    }

    public void Add(Table table, IEnumerable<SeededRow> added)
    {
        if (!_rows.TryGetValue(table, out var rows) || !CanHoldSeeds(table))
        {
            Replace(table, added);
            return;
        }

        _rows[table] = [.. rows, .. added.Where(row => row.Values.Count > 0).Take(MaxPerTable - rows.Count)];
    }

    public void Replace(Table table, IEnumerable<SeededRow> rows)
    {
        List<SeededRow> kept = [.. rows.Where(row => row.Values.Count > 0).Take(MaxPerTable)];
        if (kept.Count == 0)
        {
            _rows.Remove(table);
            return;
        }

        _rows[table] = kept;
    }

    /// <summary>Notes that a table may have lost rows, or a column its values.</summary>
    public void NoteLoss(CatalogObject holder)
    {
        if (holder is Table table)
        {
            _rows.Remove(table);
        }
        else if (holder is Column column && _rows.TryGetValue(column.Table, out var rows))
        {
            Replace(column.Table, rows.Select(row => row.Without(column)));
        }
    }

    /// <summary>Notes a write of which only the table is known. Foreign keys may have carried it further.</summary>
    public void NoteUnknownWrite(Table table)
    {
        _rows.Remove(table);
        if (IsEmpty || !table.ReferencingKeys.Any())
        {
            return;
        }

        foreach (var follower in _rows.Keys.Where(FollowsOtherRows).ToList())
        {
            _rows.Remove(follower);
        }
    }

    public void Clear() => _rows.Clear();
}
