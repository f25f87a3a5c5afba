namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>
/// Relates the tests of one value against different lists. Where <c>tags &lt;@ '{a}'</c> is true, so is
/// <c>tags &lt;@ '{a,b}'</c>. Each new test is an unknown, overruled by the earlier tests that decide it.
/// </summary>
internal sealed class ListTests(FunctionTerms functions)
{
    /// <summary>A test's term holds those of the earlier ones, so only a few are kept for each value.</summary>
    private const int MaxPerValue = 6;

    private readonly Dictionary<(string Symbol, Term Value), List<(HashSet<string> List, Term Result)>> _tests = [];

    /// <summary>The result of a test that is NULL exactly when the value is.</summary>
    /// <param name="gainsFromItems">A true test stays true as the list grows. Otherwise it does as it shrinks.</param>
    public Term Of(string symbol, Term value, HashSet<string> list, bool gainsFromItems)
    {
        var result = functions.Strict(symbol, [value, .. list.Order(StringComparer.Ordinal).Select(Constant.Of)]);
        if (!_tests.TryGetValue((symbol, value), out var earlierTests))
        {
            earlierTests = [];
            _tests[(symbol, value)] = earlierTests;
        }

        if (earlierTests.Find(test => test.List.SetEquals(list)).Result is { } sameTest)
        {
            return sameTest;
        }

        var weaker = earlierTests.Where(test => Implies(list, test.List)).Select(test => test.Result);
        var stronger = earlierTests.Where(test => Implies(test.List, list)).Select(test => test.Result);
        result = Terms.Any(stronger.Append(Terms.All(weaker.Append(result))));
        if (earlierTests.Count < MaxPerValue)
        {
            earlierTests.Add((list, result));
        }

        return result;

        bool Implies(HashSet<string> one, HashSet<string> other) =>
            gainsFromItems ? one.IsSubsetOf(other) : one.IsSupersetOf(other);
    }
}
