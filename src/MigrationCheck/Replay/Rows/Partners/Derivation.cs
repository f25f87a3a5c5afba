using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Partners;

/// <summary>
/// The row that a query yields for one arbitrary row of a table. For <c>SELECT id, 'free' FROM users WHERE active</c>,
/// the origin is <c>users</c>, the row exists if <c>active</c> is true, and its values are <c>id</c> and 'free'.
/// </summary>
/// <param name="Inputs">The unknowns that stand for the values of the origin's row.</param>
/// <param name="Exists">True when the query surely yields the row.</param>
/// <param name="Values">The row's values by position, with null where nothing is known.</param>
internal sealed record Derivation(
    Table Origin,
    IReadOnlyDictionary<Column, Term> Inputs,
    Term Exists,
    IReadOnlyList<Term?> Values
)
{
    /// <summary>
    /// True for a row that the table it went into refuses, such as one with NULL in a NOT NULL column. The INSERT did
    /// not fail, so the origin had no such row.
    /// </summary>
    public Term IsRefused { get; init; } = Constant.False;

    /// <summary>The column of the origin that the value at a position passes on unchanged, if any.</summary>
    public Column? InputAt(int position) =>
        Inputs.FirstOrDefault(input => input.Value == Values.ElementAtOrDefault(position)).Key;

    /// <summary>The row for one particular row of the origin.</summary>
    /// <param name="origin">Gives that row's value in a column, or null where any will do.</param>
    public Derivation For(FunctionTerms functions, Func<Column, Term?> origin)
    {
        var replacements = new Dictionary<Term, Term>();
        foreach (var (column, input) in Inputs)
        {
            if (origin(column) is { } value)
            {
                replacements[input] = value;
            }
        }

        var rowKey = Origin.PrimaryKey?.Columns is [var id] && Inputs.ContainsKey(id) ? origin(id) : null;
        var substitution = new Substitution(functions, replacements, rowKey);
        return this with
        {
            Exists = substitution.Apply(Exists),
            IsRefused = substitution.Apply(IsRefused),
            Values = [.. Values.Select(substitution.ApplyIfKnown)],
        };
    }
}
