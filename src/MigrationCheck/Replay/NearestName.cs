namespace MigrationCheck.Replay;

/// <summary>Finds the name that a typo was meant to be.</summary>
internal static class NearestName
{
    /// <summary>Null when none is near enough to be a likely slip.</summary>
    public static string? Among(string name, IEnumerable<string> candidates)
    {
        var limit =
            name.Length < 3 ? 0
            : name.Length < 8 ? 1
            : 2;
        return candidates
            .Where(candidate => candidate != name && Math.Abs(candidate.Length - name.Length) <= limit)
            .Select(candidate =>
                (Name: candidate, Distance: Distance(name.ToLowerInvariant(), candidate.ToLowerInvariant()))
            )
            .Where(candidate => candidate.Distance <= limit)
            .OrderBy(candidate => candidate.Distance)
            .ThenBy(candidate => candidate.Name, StringComparer.Ordinal)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    // Edit distance in which swapping two neighbours, the commonest slip, counts as one edit.
    private static int Distance(string a, string b)
    {
        var costs = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                costs[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(costs[i - 1, j], costs[i, j - 1]) + 1,
                            costs[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    costs[i, j] = Math.Min(costs[i, j], costs[i - 2, j - 2] + 1);
                }
            }
        }

        return costs[a.Length, b.Length];
    }
}
