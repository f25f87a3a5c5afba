using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>
/// Picks the few values that are worth trying for an unknown. If all that is asked of the integer <c>age</c> is
/// <c>age &gt; 17</c>, then 16, 17 and 18 stand for every other number.
/// </summary>
internal static class CandidateValues
{
    /// <summary>Numbers are cut down to this magnitude, so that the sum of two of them fits into a decimal.</summary>
    private const decimal LargestNumber = 1e28m;

    /// <summary>Stands for any value that equals none of the constants. No text in PostgreSQL can hold a NUL.</summary>
    private static readonly Constant AnyOtherValue = Constant.Of("\0");

    /// <summary>The values to try, apart from NULL.</summary>
    /// <param name="constants">The constants that the unknown is compared with.</param>
    public static IEnumerable<Constant> For(Unknown unknown, List<Constant> constants)
    {
        if (constants.Count == 0)
        {
            return [AnyOtherValue];
        }

        if (unknown.Labels is { } labels)
        {
            return labels.Select(Constant.Of);
        }

        if (constants.Exists(constant => constant.Value.Kind == LiteralKind.Boolean) || unknown.Type?.Name == "bool")
        {
            return [Constant.True, Constant.False];
        }

        if (constants.Exists(constant => constant.Value.Kind == LiteralKind.Number))
        {
            return NumbersAround(constants, onlyIntegers: unknown.Type is { IsInteger: true });
        }

        return constants.Append(AnyOtherValue);
    }

    private static IEnumerable<Constant> NumbersAround(List<Constant> constants, bool onlyIntegers)
    {
        var points = constants
            .Select(constant => constant.Number)
            .OfType<decimal>()
            .Select(point => Math.Clamp(point, -LargestNumber, LargestNumber))
            .Order()
            .ToList();
        var numbers = onlyIntegers ? IntegersAround(points) : FractionsAround(points);
        var notNumbers = constants.Where(constant => constant.Number is null);
        return numbers.Distinct().Select(Constant.Of).Concat(notNumbers).DefaultIfEmpty(AnyOtherValue);
    }

    private static IEnumerable<decimal> IntegersAround(List<decimal> points) =>
        points.Select(Math.Floor).SelectMany(point => new[] { point - 1, point, point + 1 });

    /// <summary>For <c>rate &gt; 0 AND rate &lt; 1</c>, these are 0, 1, 0.5, -1 and 2.</summary>
    private static IEnumerable<decimal> FractionsAround(List<decimal> sortedPoints)
    {
        var between = sortedPoints.Zip(sortedPoints.Skip(1), (lower, upper) => (lower + upper) / 2);
        var below = sortedPoints.Take(1).Select(lowest => lowest - 1);
        var above = sortedPoints.TakeLast(1).Select(highest => highest + 1);
        return sortedPoints.Concat(between).Concat(below).Concat(above);
    }
}
