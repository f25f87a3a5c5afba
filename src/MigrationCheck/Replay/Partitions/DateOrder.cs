using System.Globalization;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Partitions;

/// <summary>
/// Teaches the solver the order of dates. It takes <c>day &lt; '2030-01-01'</c> and <c>day &lt; '2030-06-01'</c> for
/// unrelated questions, so this adds the fact that the first implies the second.
/// </summary>
internal sealed class DateOrder(FunctionTerms functions)
{
    private static readonly string[] Formats =
    [
        "yyyy-MM-dd",
        "yyyy-MM-dd HH:mm",
        "yyyy-MM-dd HH:mm:ss.FFFFFF",
        "yyyy-MM-ddTHH:mm:ss.FFFFFF",
    ];

    private static readonly string[] UtcSuffixes = ["+00:00", "+00", "Z"];

    // The values that have been compared as dates, and whether each is a whole day.
    private readonly Dictionary<Term, bool> _keys = [];

    /// <param name="isDay">The key has the type <c>date</c>, which ignores the time in a constant.</param>
    public Term Compare(Term key, Term value, int sign, bool isDay)
    {
        if (Read(key, isDay) is { } first && Read(value, isDay) is { } second && first.IsUtc == second.IsUtc)
        {
            return Constant.Of(Math.Sign(first.Time.CompareTo(second.Time)) == sign);
        }

        _keys[key] = isDay;
        return functions.Compare(key, value, sign);
    }

    /// <summary>What follows from the order of the dates that occur in some conditions.</summary>
    public List<Term> FactsAbout(IEnumerable<Term> conditions)
    {
        if (_keys.Count == 0)
        {
            return [];
        }

        var constants = ConstantsIn(conditions);
        var facts = new List<Term>();
        foreach (var (key, isDay) in _keys)
        {
            // A time without a zone is in the session's, so it cannot be ordered among those with one.
            var points = constants.Select(constant => Read(constant, isDay)).OfType<Point>();
            foreach (var comparable in points.GroupBy(point => point.IsUtc))
            {
                var sorted = comparable.OrderBy(point => point.Time).ToList();
                facts.AddRange(sorted.Select(point => EqualityRulesOutOrder(key, point)));
                facts.AddRange(sorted.Zip(sorted.Skip(1), (earlier, later) => Implication(key, earlier, later)));
            }
        }

        return facts.ConvertAll(Terms.IsNotFalse);
    }

    private Term EqualityRulesOutOrder(Term key, Point point)
    {
        var differs = Terms.Or(Is(key, Ordering.Less, point), Is(key, Ordering.Greater, point));
        return Terms.Not(Terms.And(Is(key, Ordering.Equal, point), differs));
    }

    private Term Implication(Term key, Point earlier, Point later)
    {
        if (earlier.Time != later.Time)
        {
            return Terms.Or(Is(key, Ordering.Greater, earlier), Is(key, Ordering.Less, later));
        }

        // These are two spellings of one moment.
        return Terms.And(Agree(Ordering.Less), Agree(Ordering.Greater));

        Term Agree(int sign) => Terms.If(Is(key, sign, earlier), Is(key, sign, later), Terms.Not(Is(key, sign, later)));
    }

    private Term Is(Term key, int sign, Point point) => functions.Compare(key, point.Constant, sign);

    private static List<Constant> ConstantsIn(IEnumerable<Term> conditions)
    {
        List<Term> found = [.. conditions];
        HashSet<Term> seen = [.. found];

        // The list grows while it is walked, so that the parts of parts are reached.
        for (var next = 0; next < found.Count; next++)
        {
            found.AddRange(found[next].Parts.Where(seen.Add));
        }

        var compared = found.OfType<Comparison>().Select(comparison => comparison.Constant);
        return [.. found.OfType<Constant>().Concat(compared).DistinctBy(constant => constant.Value)];
    }

    /// <summary>Null for anything but a date or time in ISO form.</summary>
    private static Point? Read(Term value, bool isDay)
    {
        if (value is not Constant { Value: { Kind: LiteralKind.Text, Value: var text } } constant)
        {
            return null;
        }

        var suffix = Array.Find(UtcSuffixes, ending => text.EndsWith(ending, StringComparison.Ordinal)) ?? "";
        if (
            !DateTime.TryParseExact(
                text[..^suffix.Length],
                Formats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var time
            )
        )
        {
            return null;
        }

        // Whether the time counts depends on a cast that is no longer to be seen.
        var mayBeCut = isDay && time != time.Date;
        return mayBeCut ? null : new Point(constant, time, IsUtc: suffix != "");
    }

    private sealed record Point(Constant Constant, DateTime Time, bool IsUtc);
}
