using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>One arbitrary row of a query.</summary>
/// <param name="Output">Its values.</param>
/// <param name="Exists">True when the query yields that row.</param>
/// <param name="Keys">Gives the sets of output positions that are unique together.</param>
/// <param name="OnlyTable">The table it reads, when there is just one.</param>
internal sealed record QueryRow(
    Source Output,
    LazyTerm Exists,
    Func<IReadOnlyList<IReadOnlyList<int>>>? Keys = null,
    Table? OnlyTable = null
)
{
    /// <summary>The query yields no more than this row, like <c>SELECT 1</c> or <c>SELECT max(id) FROM t</c>.</summary>
    public bool IsSingleRow { get; init; }

    /// <summary>True when some particular row can be named that the query yields, be it this one or not.</summary>
    public LazyTerm SurelyHasRow { get; init; } = LazyTerm.Of(Constant.False);

    /// <summary>A row of UNION, INTERSECT or EXCEPT. The first branch gives the fields their names and types.</summary>
    /// <param name="keepsAll">Every row of every branch comes through, as with UNION.</param>
    public static QueryRow OfBranches(QueryRow[] branches, bool keepsAll)
    {
        var sides = Array.ConvertAll(branches, branch => branch.AsSource());
        var fields = sides[0].Fields.Select(FromAnySide);
        var output = new Source(Name: "", FieldList.Of([.. fields]), sides[0].IsOpen)
        {
            Derivations = keepsAll
                ? new(() => [.. sides.SelectMany(side => side.Derivations.Value)])
                : Source.NotDerived,
        };
        return new QueryRow(output, Exists: new LazyTerm(Terms.Maybe));

        Field FromAnySide(Field first, int position) =>
            Field.Of(first.Name, first.Type, () => AnyOf(sides.Select(side => ValueAt(side, position))));

        static Term ValueAt(Source side, int position) =>
            position < side.Fields.Count && !side.IsOpen ? side.Fields[position].Value.Value : Terms.Guess();
    }

    /// <summary>A row of <c>VALUES (1, 'a'), (2, 'b')</c>: <c>column1</c> is 1 or 2, and so on.</summary>
    public static QueryRow OfValues(IReadOnlyList<IReadOnlyList<Expr>> values, Evaluator evaluator)
    {
        var fields = values[0].Select(FromAnyRow);
        var output = new Source(Name: "", FieldList.Of([.. fields]), IsOpen: false) { HasRow = true };
        return new QueryRow(output, Exists: LazyTerm.Of(Constant.True));

        Field FromAnyRow(Expr first, int position)
        {
            var name = $"column{position + 1}";
            return Field.Of(name, evaluator.TypeOf(first), () => AnyOf(values.Select(row => ValueAt(row, position))));
        }

        Term ValueAt(IReadOnlyList<Expr> row, int position) =>
            position < row.Count ? evaluator.Evaluate(row[position]) : Terms.Guess();
    }

    /// <summary>The query as an item of FROM, where whatever row is taken from it exists.</summary>
    public Source AsSource() =>
        Output with
        {
            MayHaveRow = Output.MayHaveRow ?? new LazyTerm(MayHaveRow),
            Fields = Output.Fields.Map(field => field with { Value = new LazyTerm(() => Detach(field.Value.Value)) }),
        };

    private Constant MayHaveRow() => Constant.Of(Solver.IsPossible(Exists.Value, facts: []));

    /// <summary>
    /// Each use of a subquery's row is another row, so only what holds for all of them is kept. Of
    /// <c>(SELECT email FROM users WHERE email IS NOT NULL)</c> there remains a value that is not NULL.
    /// </summary>
    private Term Detach(Term value)
    {
        if (value is Constant)
        {
            return value;
        }

        var mayBeNull = value.MayBeNull && MayYieldNull(value);
        var unknown = value as Unknown;
        return new Unknown(ownNull: mayBeNull)
        {
            IsGuess = unknown is { IsGuess: true },
            Type = unknown?.Type,
            Labels = unknown?.Labels,
            IsFresh = Uniqueness.Core(value) is Unknown { IsFresh: true },
            IsCounter = Uniqueness.Core(value) is Unknown { IsCounter: true },
            OccursIn = Terms.OccursIn(value),
        };
    }

    private bool MayYieldNull(Term value) => Solver.IsPossible(Terms.And(Exists.Value, Terms.IsNull(value)), facts: []);

    /// <summary>A value that may be any one of these.</summary>
    private static Term AnyOf(IEnumerable<Term> values) =>
        values.Aggregate((earlier, value) => Terms.If(Terms.Maybe(), value, earlier));
}
