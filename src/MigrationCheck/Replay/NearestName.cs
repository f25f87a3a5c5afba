namespace MigrationCheck.Replay;

/// <summary>Finds the name that a typo was meant to be.</summary>
internal static class NearestName
{
    private const int MinLengthForOneEdit = 3;
    private const int MinLengthForTwoEdits = 8;

    /// <summary>
    /// The closest candidate, or null when none is close enough for a typo to be likely. A letter is more often left
    /// out than added, so <c>timestampz</c> means <c>timestamptz</c> and not <c>timestamp</c>.
    /// </summary>
    public static string? Among(string name, IEnumerable<string> candidates)
    {
        var maxEdits = MaxEditsFor(name);
        return candidates
            .Where(candidate => candidate != name && Math.Abs(candidate.Length - name.Length) <= maxEdits)
            .Select(candidate => (Name: candidate, Edits: EditsIgnoringCase(name, candidate)))
            .Where(candidate => candidate.Edits <= maxEdits)
            .OrderBy(candidate => candidate.Edits)
            .ThenByDescending(candidate => candidate.Name.Length > name.Length)
            .ThenBy(candidate => candidate.Name, StringComparer.Ordinal)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    private static int MaxEditsFor(string name) =>
        name.Length switch
        {
            < MinLengthForOneEdit => 0,
            < MinLengthForTwoEdits => 1,
            _ => 2,
        };

    private static int EditsIgnoringCase(string source, string target) =>
        EditDistance(source.ToLowerInvariant(), target.ToLowerInvariant());

    /// <summary>Swapping two neighbouring letters is the commonest typo, so it counts as one edit.</summary>
    private static int EditDistance(string source, string target)
    {
        // costs[i, j] is the distance between the first i letters of the source and the first j of the target.
        var costs = new int[source.Length + 1, target.Length + 1];
        for (var i = 0; i <= source.Length; i++)
        {
            costs[i, 0] = i;
        }

        for (var j = 0; j <= target.Length; j++)
        {
            costs[0, j] = j;
        }

        for (var i = 1; i <= source.Length; i++)
        {
            for (var j = 1; j <= target.Length; j++)
            {
                var byDeleting = costs[i - 1, j] + 1;
                var byInserting = costs[i, j - 1] + 1;
                var byReplacing = costs[i - 1, j - 1] + (source[i - 1] == target[j - 1] ? 0 : 1);
                costs[i, j] = Math.Min(Math.Min(byDeleting, byInserting), byReplacing);

                var areSwapped = i > 1 && j > 1 && source[i - 1] == target[j - 2] && source[i - 2] == target[j - 1];
                if (areSwapped)
                {
                    costs[i, j] = Math.Min(costs[i, j], costs[i - 2, j - 2] + 1);
                }
            }
        }

        return costs[source.Length, target.Length];
    }
}
