using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>One arbitrary row of a query.</summary>
/// <param name="Exists">True when the query yields that row.</param>
/// <param name="Keys">Sets of output positions that are unique together.</param>
/// <param name="OnlyTable">The table it reads, when there is just one.</param>
internal sealed record QueryRow(
    Source Output,
    LazyTerm Exists,
    Func<IReadOnlyList<IReadOnlyList<int>>>? Keys = null,
    Table? OnlyTable = null
)
{
    /// <summary>The query yields no more than this row.</summary>
    public bool IsOnly { get; init; }

    public bool HasWhere { get; init; }

    /// <summary>True when the query can be shown to yield some row.</summary>
    public LazyTerm SurelyHasRow { get; init; } = LazyTerm.Of(Constant.False);

    /// <param name="keepsAll">Every row of every branch comes through, as with UNION.</param>
    public static QueryRow OfBranches(QueryRow[] branches, bool keepsAll)
    {
        var sides = Array.ConvertAll(branches, branch => branch.AsSource());
        var fields = sides[0]
            .Fields.Select(
                (field, i) =>
                    Field.Of(field.Name, field.Type, () =>
                        AnyOf(
                            sides.Select(side =>
                                i < side.Fields.Count && !side.IsOpen ? side.Fields[i].Value.Value : Terms.Guess()
                            )
                        )
                    )
            );
        var derivations = keepsAll
            ? new(() => [.. sides.SelectMany(side => side.Derivations.Value)])
            : Source.NotDerived;
        return new QueryRow(
            new Source("", FieldList.Of([.. fields]), sides[0].IsOpen) { Derivations = derivations },
            new LazyTerm(Terms.Maybe)
        );
    }

    public static QueryRow OfValues(IReadOnlyList<IReadOnlyList<Expr>> values, Evaluator evaluator)
    {
        var fields = values[0]
            .Select(
                (first, i) =>
                    Field.Of($"column{i + 1}", evaluator.TypeOf(first), () =>
                        AnyOf(values.Select(row => i < row.Count ? evaluator.Evaluate(row[i]) : Terms.Guess()))
                    )
            );
        return new QueryRow(
            new Source("", FieldList.Of([.. fields]), IsOpen: false) { HasRow = true },
            LazyTerm.Of(Constant.True)
        );
    }

    public static List<IReadOnlyList<int>> KeysOf(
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

        foreach (var grouped in new[] { query.GroupBy, query.DistinctOn }.Where(list => list.Count > 0))
        {
            keys.Add([
                .. grouped.Select(key =>
                    query.Outputs.Count == fields.Count
                    && query.Outputs.ToList().FindIndex(output => ReferenceEquals(output.Value, query.Meaning(key)))
                        is >= 0
                            and var position
                        ? position
                    : key is ColumnRef name ? fields.FindIndex(field => (field.Column?.Name ?? field.Name) == name.Name)
                    : -1
                ),
            ]);
        }

        foreach (var index in onlyTable?.Indexes ?? [])
        {
            if (index.Shape is { IsUnique: true, Where: null })
            {
                keys.Add([
                    .. index.Shape.Keys.Select(key =>
                        fields.FindIndex(field => key.Column is not null && field.Column == key.Column)
                    ),
                ]);
            }
        }

        if (onlyTable is { Children.Count: 0 } && rows.Of(onlyTable) is [var group])
        {
            keys.AddRange(
                group
                    .Keys.Where(key => key.Where == Constant.True)
                    .Select(key =>
                        key.Values.Select(value =>
                                fields.FindIndex(field =>
                                    field.Column?.Table == onlyTable && group[field.Column] == value
                                )
                            )
                            .ToList()
                    )
            );
        }

        keys.RemoveAll(key => key.Contains(-1));
        return keys;
    }

    /// <summary>A query as an item of FROM: whatever row is taken from it exists.</summary>
    public Source AsSource() =>
        Output with
        {
            MayHaveRow = Output.MayHaveRow ?? new LazyTerm(() => Constant.Of(Solver.IsPossible(Exists.Value, []))),
            Fields = Output.Fields.Map(field =>
                field with
                {
                    Value = new LazyTerm(() => Detach(field.Value.Value, Exists)),
                }
            ),
        };

    // Each use of a subquery's row is another row, so only what holds for all of them is kept.
    private static Term Detach(Term value, LazyTerm exists) =>
        value is Constant
            ? value
            : new Unknown(value.MayBeNull && Solver.IsPossible(Terms.And(exists.Value, Terms.IsNull(value)), []))
            {
                IsGuess =
                    value.MayBeNull
                    && !Solver.IsPossible(Terms.And(exists.Value, Terms.IsNull(value)), [], trustGuesses: true),
                Type = (value as Unknown)?.Type,
                Labels = (value as Unknown)?.Labels,
                IsFresh = Uniqueness.Core(value) is Unknown { IsFresh: true },
                OccursIn = Terms.OccursIn(value),
            };

    private static Term AnyOf(IEnumerable<Term> values) =>
        values.Aggregate((rest, value) => Terms.If(Terms.Maybe(), value, rest));
}
