using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Partners;

/// <summary>
/// Shows that a join has a row by naming one. For each source that is a row of the same table that is already at hand,
/// the row with a given key, or the row that was derived from either.
/// </summary>
/// <example>
/// After <c>INSERT INTO teams (owner_id) SELECT id FROM users</c>, the statement
/// <c>UPDATE users SET team_id = teams.id FROM teams WHERE teams.owner_id = users.id</c> reaches every user. The
/// witness is the team that was derived from the very user that is being updated.
/// </example>
/// <remarks>
/// A place is the index of a source in the scope, and it is open until a row has been named for it. A position is the
/// index of a field in a source. A row or value is at hand if it depends on no open place.
/// </remarks>
/// <param name="wantedPlaces">The places of the sources that need a row.</param>
/// <param name="conditions">The join's conditions, all of which must be true.</param>
internal sealed class Witnesses(
    QueryEvaluator queries,
    Scope scope,
    IReadOnlyList<int> wantedPlaces,
    IReadOnlyList<Expr> conditions
)
{
    /// <summary>How many candidate rows one search may try, over all places.</summary>
    private const int MaxAttempts = 40;

    private int _attempts;

    private IReadOnlyRowFacts Rows => queries.Rows;

    /// <summary>The witnesses that say more than a foreign key does.</summary>
    /// <param name="givenRow">A row that is known to exist, beside those in the scope.</param>
    public List<Witness> Find(Source? givenRow = null)
    {
        _attempts = 0;
        var start = new Witness(scope, Exists: Constant.True, IsRefused: Constant.False);
        var rowsAtHand = RowsAtHand(start, wantedPlaces, givenRow).ToList();
        var isWorthSearching = wantedPlaces.Any(place => MayHaveKnownRow(scope.Sources[place], rowsAtHand));
        return isWorthSearching ? [.. Complete(start, wantedPlaces, givenRow)] : [];
    }

    /// <summary>Whether the source was derived from a table, or reads a table that another source reads too.</summary>
    private bool MayHaveKnownRow(Source source, List<Source> rowsAtHand)
    {
        if (source.Derivations.Value.Count > 0)
        {
            return true;
        }

        if (source.Table is null)
        {
            return false;
        }

        return rowsAtHand.Exists(row => row.Table == source.Table)
            || wantedPlaces.Count(place => scope.Sources[place].Table == source.Table) > 1;
    }

    /// <summary>Names rows for the open places, starting with the first place for which there is a candidate.</summary>
    private IEnumerable<Witness> Complete(Witness soFar, IReadOnlyList<int> openPlaces, Source? givenRow)
    {
        if (openPlaces.Count == 0)
        {
            var conditionTerms = conditions.Select(queries.In(soFar.Scope).Evaluate);
            return [soFar with { Exists = Terms.All(conditionTerms.Prepend(soFar.Exists)) }];
        }

        foreach (var place in openPlaces)
        {
            List<int> stillOpen = [.. openPlaces.Where(other => other != place)];
            var candidates = KeepViable(KnownRows(soFar, place, openPlaces, givenRow), stillOpen);
            if (candidates.Count == 0)
            {
                candidates = KeepViable(RowsByKey(soFar, place, openPlaces), stillOpen);
            }

            if (candidates.Count > 0)
            {
                return candidates.SelectMany(candidate => Complete(candidate, stillOpen, givenRow));
            }
        }

        return [];
    }

    /// <summary>The candidates that no condition rules out yet, as far as the attempts last.</summary>
    private List<Witness> KeepViable(IEnumerable<Witness> candidates, IReadOnlyList<int> openPlaces)
    {
        var viable = new List<Witness>();
        foreach (var candidate in candidates)
        {
            if (_attempts >= MaxAttempts)
            {
                break;
            }

            _attempts++;
            if (!conditions.Any(condition => IsHopeless(condition, candidate.Scope, openPlaces)))
            {
                viable.Add(candidate);
            }
        }

        return viable;
    }

    /// <summary>The candidates for a place of which more is known than their key.</summary>
    private IEnumerable<Witness> KnownRows(Witness soFar, int place, IReadOnlyList<int> openPlaces, Source? givenRow)
    {
        var source = soFar.Scope.Sources[place];
        foreach (var row in RowsAtHand(soFar, openPlaces, givenRow))
        {
            // In FROM users a JOIN users b ON b.id = a.id, each row is its own partner.
            if (row.Table == source.Table)
            {
                yield return WithSameRow(soFar, place, row);
            }

            // A team that was inserted for each user exists for the user at hand.
            foreach (var derivation in source.Derivations.Value.Where(derivation => derivation.Origin == row.Table))
            {
                var derivedRow = derivation.For(Rows.Functions, column => ValueIn(row, column));
                yield return WithDerivedRow(soFar, place, derivedRow, originExists: Constant.True);
            }
        }

        // With teams.owner_id = orders.user_id no user is at hand. But if user_id occurs in users.id, there is such a
        // user, and so is the team that was derived from it.
        foreach (var (position, value) in Lookups(soFar.Scope, source, openPlaces))
        {
            foreach (var derivation in source.Derivations.Value)
            {
                if (derivation.InputAt(position) is { } key)
                {
                    var derivedRow = derivation.For(Rows.Functions, column => column == key ? value : null);
                    yield return WithDerivedRow(soFar, place, derivedRow, originExists: Rows.Occurs(value, key));
                }
            }
        }
    }

    /// <summary>
    /// The candidates of which nothing but the key is known. For <c>users.id = orders.user_id</c>, that is a user whose
    /// id is <c>user_id</c>. It exists if that value occurs in <c>users.id</c>.
    /// </summary>
    private IEnumerable<Witness> RowsByKey(Witness soFar, int place, IReadOnlyList<int> openPlaces)
    {
        var source = soFar.Scope.Sources[place];
        foreach (var (keyPosition, value) in Lookups(soFar.Scope, source, openPlaces))
        {
            if (source.Fields[keyPosition].Covers is { } key)
            {
                yield return soFar.With(
                    place,
                    position => position == keyPosition ? value : null,
                    exists: Rows.Occurs(value, key),
                    isRefused: Constant.False
                );
            }
        }
    }

    private static Witness WithSameRow(Witness soFar, int place, Source row)
    {
        var fields = soFar.Scope.Sources[place].Fields;
        return soFar.With(place, ValueAt, exists: Constant.True, isRefused: Constant.False);

        Term? ValueAt(int position) => fields[position].Column is { } column ? ValueIn(row, column) : null;
    }

    private static Witness WithDerivedRow(Witness soFar, int place, Derivation row, Term originExists) =>
        soFar.With(place, row.Values.ElementAtOrDefault, Terms.And(originExists, row.Exists), row.IsRefused);

    /// <summary>The fields of a source that a condition equates with a value at hand, each with that value.</summary>
    private IEnumerable<(int Position, Term Value)> Lookups(Scope current, Source source, IReadOnlyList<int> openPlaces)
    {
        foreach (var condition in conditions)
        {
            if (condition is not Operator { Symbol: "=", Operands: [var left, var right] })
            {
                continue;
            }

            if (AsLookup(left, right) is { } byLeftSide)
            {
                yield return byLeftSide;
            }

            if (AsLookup(right, left) is { } byRightSide)
            {
                yield return byRightSide;
            }
        }

        (int Position, Term Value)? AsLookup(Expr key, Expr value)
        {
            if (key is not ColumnRef name || !ReferenceEquals(current.Find(name)?.Source, source))
            {
                return null;
            }

            if (!IsAtHand(value, current, openPlaces))
            {
                return null;
            }

            return (source.Fields.IndexOf(name.Name), queries.In(current).Evaluate(value));
        }
    }

    /// <summary>Whether the rows named so far make an equality false, or impossible to prove.</summary>
    private bool IsHopeless(Expr condition, Scope current, IReadOnlyList<int> openPlaces)
    {
        if (condition is not Operator { Symbol: "=" } || !IsAtHand(condition, current, openPlaces))
        {
            return false;
        }

        var equality = queries.In(current).Evaluate(condition);
        var comparesDifferentUnknowns = equality is Unknown { Call.Name: "=" };
        return comparesDifferentUnknowns || equality is Constant { Truth: not true };
    }

    /// <summary>The table rows that are known to exist: those named so far, and those of enclosing queries.</summary>
    private static IEnumerable<Source> RowsAtHand(Witness soFar, IReadOnlyList<int> openPlaces, Source? givenRow) =>
        soFar
            .Scope.Sources.Where((_, place) => !openPlaces.Contains(place))
            .Concat(soFar.Scope.OuterSources)
            .Append(givenRow)
            .OfType<Source>()
            .Where(source => source is { Table.Children.Count: 0, IsOptional: false });

    private static bool IsAtHand(Expr value, Scope current, IReadOnlyList<int> openPlaces)
    {
        return value.Flatten().TrueForAll(part => part is ColumnRef name ? IsNamed(name) : part is not Subquery);

        bool IsNamed(ColumnRef name) =>
            current.Find(name) is { } found
            && !openPlaces.Any(place => ReferenceEquals(current.Sources[place], found.Source));
    }

    private static Term? ValueIn(Source row, Column column)
    {
        var field = row.Find(column.Name);
        if (field?.Column != column)
        {
            // An alias, as in FROM users AS u (a, b), may have renamed the field.
            field = row.Fields.FirstOrDefault(other => other.Column == column);
        }

        return field?.Value.Value;
    }
}
