using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>Values that no two rows of a group share, among the rows where none is NULL and the condition is true.</summary>
internal sealed record UniqueKey(IReadOnlyList<Term> Values, Term Where, bool NullsNotDistinct = false)
{
    /// <summary>True in the rows that count.</summary>
    public Term Covers => NullsNotDistinct ? Where : Terms.All(Values.Select(Terms.IsNotNull).Prepend(Where));
}

/// <summary>Rows of one table that share a story: those that were deployed, or those of one INSERT. A group may be empty.</summary>
/// <param name="Create">Gives the value that a column had when the group came about. It is asked once.</param>
internal sealed record RowGroup(Func<Column, Term> Create)
{
    private static readonly Dictionary<Column, Term> None = [];

    // Shared with every later state of the same rows.
    private Dictionary<Column, Term> Initial { get; } = [];

    private Dictionary<Column, Term> Written { get; init; } = None;

    /// <summary>Conditions that are true in each row.</summary>
    public IReadOnlyList<Term> Facts { get; init; } = [];

    public IReadOnlyList<UniqueKey> Keys { get; init; } = [];

    public bool IsSingleRow { get; init; }

    /// <summary>A single row that the deploy surely inserted, and that is still there.</summary>
    public bool IsSure { get; init; }

    /// <summary>For rows that the deploy inserts, the table they are copied from, if there is just one.</summary>
    public Table? CopiedFrom { get; init; }

    /// <summary>The query that they were copied by left some rows out.</summary>
    public bool IsFiltered { get; init; }

    /// <summary>Rows that the deploy computed with joins, views or unions, so that little can be said of their keys.</summary>
    public bool IsComputed { get; init; }

    /// <summary>It started as whatever the table's constraints allow, and none has been dropped since.</summary>
    public bool IsArbitrary { get; init; }

    /// <summary>Nothing is known of it beyond the table's constraints, so it already stands for any row that could be inserted.</summary>
    public bool CoversAnyRow => IsArbitrary && Written.Count == 0 && Facts.Count == 0 && Keys.Count == 0;

    public IEnumerable<Column> WrittenColumns => Written.Keys;

    public Term this[Column column] =>
        Written.TryGetValue(column, out var value) || Initial.TryGetValue(column, out value)
            ? value
            : Initial[column] = Create(column);

    /// <summary>Whether anything has been said or asked about the column.</summary>
    public bool Mentions(Column column) => Written.ContainsKey(column) || Initial.ContainsKey(column);

    /// <summary>Whether a value is one that the rows came with.</summary>
    public bool IsInitial(Term value) => Initial.ContainsValue(value);

    /// <summary>Works the columns' values out now rather than when they are asked for.</summary>
    public void Settle(IReadOnlyList<Column> columns)
    {
        foreach (var column in columns)
        {
            _ = this[column];
        }
    }

    public RowGroup With(Column column, Term value) => this with { Written = new(Written) { [column] = value } };

    public RowGroup Assuming(Term fact) => fact == Constant.True ? this : this with { Facts = [.. Facts, fact] };
}
