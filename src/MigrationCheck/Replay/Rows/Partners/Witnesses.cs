using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Partners;

/// <summary>One particular row for each source of a join.</summary>
/// <param name="Exists">True when all of them exist, and satisfy the join's conditions.</param>
/// <param name="IsRefused">True when one of them would have been refused by its table, which cannot be.</param>
internal sealed record Witness(Scope Scope, Term Exists, Term IsRefused)
{
    /// <summary>With a row for one more source.</summary>
    public Witness With(int place, Func<int, Term?> value, Term exists, Term isRefused) =>
        new(
            Scope.Replacing(place, Scope.Sources[place].Holding(value)),
            Terms.And(Exists, exists),
            Terms.Or(IsRefused, Terms.And(exists, isRefused))
        );
}

/// <summary>
/// Shows that a join has a row by naming one. For each source that is a row of the same table that is already at hand,
/// the row with a given key, or the row that was derived from either.
/// </summary>
/// <param name="wanted">The places in the scope of the sources that need a row.</param>
internal sealed class Witnesses(
    QueryEvaluator queries,
    Scope scope,
    IReadOnlyList<int> wanted,
    IReadOnlyList<Expr> conditions
)
{
    private const int MaxAttempts = 40;
    private int _attempts;

    private IReadOnlyRowFacts Rows => queries.Rows;

    /// <summary>The witnesses that say more than a foreign key does.</summary>
    /// <param name="given">A row that is known to exist, beside those in the scope.</param>
    public List<Witness> Find(Source? given = null)
    {
        _attempts = 0;
        var start = new Witness(scope, Constant.True, Constant.False);
        var atHand = AtHand(start, wanted, given).ToList();
        var isWorthIt = wanted
            .Select(place => scope.Sources[place])
            .Any(source =>
                source.Derivations.Value.Count > 0
                || atHand.Exists(row => row.Table == source.Table)
                || wanted.Count(place => source.Table is not null && scope.Sources[place].Table == source.Table) > 1
            );
        return isWorthIt ? [.. Extend(start, wanted, given)] : [];
    }

    private static IEnumerable<Source> AtHand(Witness soFar, IReadOnlyList<int> open, Source? given) =>
        soFar
            .Scope.Sources.Where((_, place) => !open.Contains(place))
            .Concat(soFar.Scope.OuterSources)
            .Append(given)
            .OfType<Source>()
            .Where(source => source is { Table.Children.Count: 0, IsOptional: false });

    private static Term? ValueIn(Source row, Column column) =>
        (
            row.Find(column.Name) is { } named && named.Column == column
                ? named
                : row.Fields.FirstOrDefault(field => field.Column == column)
        )
            ?.Value
            .Value;

    private IEnumerable<Witness> Extend(Witness soFar, IReadOnlyList<int> open, Source? given)
    {
        if (open.Count == 0)
        {
            return
            [
                soFar with
                {
                    Exists = Terms.All(conditions.Select(queries.In(soFar.Scope).Evaluate).Prepend(soFar.Exists)),
                },
            ];
        }

        foreach (var place in open)
        {
            List<int> rest = [.. open.Where(other => other != place)];
            List<Witness> Viable(IEnumerable<Witness> candidates) =>
                [
                    .. candidates
                        .TakeWhile(_ => _attempts++ < MaxAttempts)
                        .Where(candidate => MayMatch(candidate.Scope, rest)),
                ];
            var next = Viable(KnownRows(soFar, place, open, given)) is [_, ..] known
                ? known
                : Viable(RowsByKey(soFar, place, open));
            if (next.Count > 0)
            {
                return next.SelectMany(candidate => Extend(candidate, rest, given));
            }
        }

        return [];
    }

    private IEnumerable<Witness> KnownRows(Witness soFar, int place, IReadOnlyList<int> open, Source? given)
    {
        var source = soFar.Scope.Sources[place];
        Witness Derived(Derivation row, Term originExists) =>
            soFar.With(place, row.Values.ElementAtOrDefault, Terms.And(originExists, row.Exists), row.IsRefused);

        foreach (var row in AtHand(soFar, open, given))
        {
            if (row.Table == source.Table)
            {
                yield return soFar.With(
                    place,
                    position => source.Fields[position].Column is { } column ? ValueIn(row, column) : null,
                    Constant.True,
                    Constant.False
                );
            }

            foreach (var derivation in source.Derivations.Value.Where(derivation => derivation.Origin == row.Table))
            {
                yield return Derived(derivation.For(Rows.Functions, column => ValueIn(row, column)), Constant.True);
            }
        }

        foreach (var (position, value) in Lookups(soFar.Scope, source, open))
        {
            foreach (var derivation in source.Derivations.Value)
            {
                if (derivation.InputAt(position) is { } key)
                {
                    yield return Derived(
                        derivation.For(Rows.Functions, column => column == key ? value : null),
                        Rows.Occurs(value, key)
                    );
                }
            }
        }
    }

    // Of such a row only its key is known.
    private IEnumerable<Witness> RowsByKey(Witness soFar, int place, IReadOnlyList<int> open) =>
        from lookup in Lookups(soFar.Scope, soFar.Scope.Sources[place], open)
        let covered = soFar.Scope.Sources[place].Fields[lookup.Position].Covers
        where covered is not null
        select soFar.With(
            place,
            position => position == lookup.Position ? lookup.Value : null,
            Rows.Occurs(lookup.Value, covered),
            Constant.False
        );

    /// <summary>The fields of a source that a condition equates with a value at hand.</summary>
    private IEnumerable<(int Position, Term Value)> Lookups(Scope bound, Source source, IReadOnlyList<int> open) =>
        from condition in conditions
        where condition is Operator { Symbol: "=", Operands.Count: 2 }
        from side in Enumerable.Range(0, 2)
        let name = condition.Operands[side] as ColumnRef
        where
            name is not null
            && ReferenceEquals(bound.Find(name)?.Source, source)
            && IsAtHand(condition.Operands[1 - side], bound, open)
        select (source.Fields.IndexOf(name.Name), queries.In(bound).Evaluate(condition.Operands[1 - side]));

    // An equality between two different unknowns can never be shown.
    private bool MayMatch(Scope bound, IReadOnlyList<int> open) =>
        !conditions.Any(condition =>
            condition is Operator { Symbol: "=" }
            && IsAtHand(condition, bound, open)
            && queries.In(bound).Evaluate(condition) is Unknown { Call.Name: "=" } or Constant { Truth: not true }
        );

    private static bool IsAtHand(Expr value, Scope bound, IReadOnlyList<int> open) =>
        value
            .Flatten()
            .TrueForAll(part =>
                part switch
                {
                    ColumnRef name => bound.Find(name) is var (source, _)
                        && !open.Any(place => ReferenceEquals(bound.Sources[place], source)),
                    _ => part is not Subquery,
                }
            );
}
