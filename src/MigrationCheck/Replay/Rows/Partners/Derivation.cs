using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Partners;

/// <summary>The row that a query yields for one arbitrary row of a table.</summary>
/// <param name="Inputs">The unknowns that stand for the values of that table's row.</param>
/// <param name="Exists">True when the query surely yields the row.</param>
/// <param name="Values">By position; null where nothing is known.</param>
internal sealed record Derivation(
    Table Origin,
    IReadOnlyDictionary<Column, Term> Inputs,
    Term Exists,
    IReadOnlyList<Term?> Values
)
{
    /// <summary>True for a row that the table refuses. The statement did not fail, so the origin had no such row.</summary>
    public Term IsRefused { get; init; } = Constant.False;

    /// <summary>The column of the origin that a value passes on unchanged.</summary>
    public Column? InputAt(int position) =>
        Inputs.FirstOrDefault(input => input.Value == Values.ElementAtOrDefault(position)).Key;

    /// <summary>The row for one particular row of the origin.</summary>
    /// <param name="origin">Gives its values; null where any will do.</param>
    public Derivation For(FunctionTerms functions, Func<Column, Term?> origin)
    {
        var replaced = new Dictionary<Term, Term>();
        foreach (var (column, input) in Inputs)
        {
            if (origin(column) is { } value)
            {
                replaced[input] = value;
            }
        }

        var key = Origin.PrimaryKey?.Columns is [var id] && Inputs.ContainsKey(id) ? origin(id) : null;
        Term Replace(Term term) =>
            replaced.TryGetValue(term, out var known)
                ? known
                : replaced[term] = term switch
                {
                    Unknown { Call: { Template: { } template, Arguments: [var rowKey] } } => functions.PerRow(
                        template,
                        Replace(rowKey)
                    ),
                    Unknown { Call: { IsStrict: true } call } result => functions.Strict(
                        call.Name,
                        Array.ConvertAll(call.Arguments, Replace),
                        result.OwnNull,
                        result.Preserves is { } kept ? Replace(kept) : null,
                        result.Type,
                        result.MaxLength
                    ),
                    Unknown { Call: { } call } => functions.Opaque(
                        call.Name,
                        Array.ConvertAll(call.Arguments, Replace)
                    ),
                    Unknown other => key is null ? other.Another() : functions.PerRow(other, key),
                    Comparison test => Terms.Compare(Replace(test.Parts[0]), test.Constant, test.Sign) ?? Terms.Guess(),
                    IsNull => Terms.IsNull(Replace(term.Parts[0])),
                    Not => Terms.Not(Replace(term.Parts[0])),
                    And => Terms.All(term.Parts.Select(Replace)),
                    Tally => Terms.Count(term.Parts.Select(Replace)),
                    Choice choice => Terms.If(
                        Replace(choice.Condition),
                        Replace(choice.Then),
                        Replace(choice.Otherwise)
                    ),
                    _ => term,
                };
        return this with
        {
            Exists = Replace(Exists),
            IsRefused = Replace(IsRefused),
            Values = [.. Values.Select(value => value is null ? null : Replace(value))],
        };
    }
}
