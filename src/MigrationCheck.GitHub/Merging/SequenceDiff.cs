namespace MigrationCheck.GitHub.Merging;

/// <summary>The items from <paramref name="Start"/> up to <paramref name="End"/> give way to others.</summary>
internal sealed record Hunk(int Start, int End, string[] Replacement)
{
    public bool IsInsertion => Start == End;
}

/// <summary>Finds the hunks that turn one list of lines into another.</summary>
/// <remarks>
/// It splits both lists at a line that occurs once in each. Unlike a shortest diff, that never pairs the closing
/// bracket of one entry with that of another.
/// </remarks>
internal static class SequenceDiff
{
    public static List<Hunk> Between(string[] before, string[] after)
    {
        List<Hunk> hunks = [];
        Collect(before, after, hunks);
        return hunks;
    }

    private static void Collect(ArraySegment<string> before, ArraySegment<string> after, List<Hunk> hunks)
    {
        var prefix = before.AsSpan().CommonPrefixLength(after);
        before = before[prefix..];
        after = after[prefix..];
        while (before.Count > 0 && after.Count > 0 && before[^1] == after[^1])
        {
            before = before[..^1];
            after = after[..^1];
        }

        if (before.Count == 0 && after.Count == 0)
        {
            return;
        }

        if (FindAnchor(before, after) is not { } anchor)
        {
            hunks.Add(new Hunk(before.Offset, before.Offset + before.Count, [.. after]));
            return;
        }

        var inBefore = before.AsSpan().IndexOf(anchor);
        var inAfter = after.AsSpan().IndexOf(anchor);
        Collect(before[..inBefore], after[..inAfter], hunks);
        Collect(before[inBefore..], after[inAfter..], hunks);
    }

    /// <summary>The middle one of the lines that occur once on each side, which keeps the recursion shallow.</summary>
    private static string? FindAnchor(ArraySegment<string> before, ArraySegment<string> after)
    {
        var anchors = UniqueLines(before).Intersect(UniqueLines(after)).ToList();
        return anchors.Count == 0 ? null : anchors[anchors.Count / 2];
    }

    private static IEnumerable<string> UniqueLines(IEnumerable<string> lines) =>
        lines.CountBy(line => line).Where(count => count.Value == 1).Select(count => count.Key);
}
