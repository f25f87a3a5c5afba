using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>
/// Rows of one table that came about together: those that were deployed, or those of one INSERT. A group has one term
/// for each column, which describes all of its rows at once. It may have no rows at all.
/// </summary>
/// <param name="Create">Gives the value that a column had when the group came about. It is asked once a column.</param>
internal sealed record RowGroup(Func<Column, Term> Create)
{
    private static readonly Dictionary<Column, Term> NothingWritten = [];

    // What Create has answered so far. Every later state of the same rows shares this dictionary, so that a column
    // is the same unknown before and after an UPDATE of another column.
    private Dictionary<Column, Term> Initial { get; } = [];

    // The values that have replaced the initial ones. Each write makes a copy, so earlier states stay as they were.
    private Dictionary<Column, Term> Written { get; init; } = NothingWritten;

    /// <summary>
    /// Conditions that are true in each row. <c>DELETE FROM users WHERE email IS NULL</c> leaves the fact that
    /// <c>email</c> is not NULL.
    /// </summary>
    public IReadOnlyList<Term> Facts { get; init; } = [];

    /// <summary>What is known to be unique among these rows, beyond what the table's present indexes say.</summary>
    public IReadOnlyList<UniqueKey> Keys { get; init; } = [];

    /// <summary>It has at most one row, as after <c>INSERT INTO roles VALUES (1, 'admin')</c>.</summary>
    public bool IsSingleRow { get; init; }

    /// <summary>It is a single row that the deploy surely inserted, and that is still there.</summary>
    public bool IsSure { get; init; }

    /// <summary>For rows that the deploy inserts, the table they are copied from, if there is just one.</summary>
    public Table? CopiedFrom { get; init; }

    /// <summary>It started as whatever the table's constraints allow, and none has been dropped since.</summary>
    public bool IsArbitrary { get; init; }

    /// <summary>
    /// Nothing is known of it beyond the table's constraints, so it already stands for any row that could be inserted.
    /// </summary>
    public bool CoversAnyRow => IsArbitrary && Written.Count == 0 && Facts.Count == 0 && Keys.Count == 0;

    public IEnumerable<Column> WrittenColumns => Written.Keys;

    /// <summary>The value that the column has now.</summary>
    public Term this[Column column] => Written.TryGetValue(column, out var value) ? value : InitialValue(column);

    /// <summary>Whether anything has been said or asked about the column.</summary>
    public bool Mentions(Column column) => Written.ContainsKey(column) || Initial.ContainsKey(column);

    /// <summary>Works the columns' values out now rather than when they are asked for.</summary>
    public void Settle(IReadOnlyList<Column> columns)
    {
        foreach (var column in columns)
        {
            _ = this[column];
        }
    }

    /// <summary>The same rows after a column has been set.</summary>
    public RowGroup With(Column column, Term value) => this with { Written = new(Written) { [column] = value } };

    /// <summary>Those of the rows in which a condition is true.</summary>
    public RowGroup Assuming(Term fact) => fact == Constant.True ? this : this with { Facts = [.. Facts, fact] };

    private Term InitialValue(Column column)
    {
        if (!Initial.TryGetValue(column, out var value))
        {
            value = Create(column);
            Initial[column] = value;
        }

        return value;
    }

    /// <summary>The value of a table's column in these rows, which that table or one of its children holds.</summary>
    public Term ValueIn(Table holder, Column column) =>
        holder == column.Table ? this[column] : this[holder.FindColumn(column.Name) ?? column];
}
