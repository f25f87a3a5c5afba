namespace MigrationCheck.GitHub.Merging;

/// <summary>
/// Joins what the base and the head insert at one place. The base's part comes first, because it is deployed first.
/// Both can have the same entries, as when a branch builds on another that has since been squashed into the base.
/// </summary>
internal static class Insertions
{
    /// <summary>In a Sqitch plan, each line is an entry. In other files an entry may take several.</summary>
    public static Func<string[], string[], string[]> JoinerFor(string path) =>
        path.EndsWith(".plan", StringComparison.OrdinalIgnoreCase) ? JoinEntries : JoinLines;

    public static string[] JoinEntries(string[] ofBase, string[] ofHead) => [.. ofBase.Union(ofHead)];

    private static string[] JoinLines(string[] ofBase, string[] ofHead)
    {
        if (ofHead.AsSpan().IndexOf(ofBase) >= 0)
        {
            return ofHead;
        }

        if (ofBase.AsSpan().IndexOf(ofHead) >= 0)
        {
            return ofBase;
        }

        return [.. ofBase, .. ofHead[LinesOfSharedEntries(ofBase, ofHead)..]];
    }

    /// <summary>
    /// How many lines at the start of both are whole entries. Equal lines alone do not tell, because two different
    /// entries can both start with <c>- include:</c>. An entry starts where a line opens like the first one.
    /// </summary>
    private static int LinesOfSharedEntries(string[] ofBase, string[] ofHead)
    {
        var opening = OpeningOf(ofHead[0]);
        for (var line = ofBase.AsSpan().CommonPrefixLength(ofHead); line > 0; line--)
        {
            if (OpeningOf(ofBase[line]) == opening && OpeningOf(ofHead[line]) == opening)
            {
                return line;
            }
        }

        return 0;
    }

    /// <summary>A line's indentation and first word.</summary>
    private static string OpeningOf(string line)
    {
        var indentation = line.Length - line.AsSpan().TrimStart().Length;
        var endOfWord = line.IndexOf(' ', indentation);
        return endOfWord < 0 ? line : line[..endOfWord];
    }
}
