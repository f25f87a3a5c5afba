namespace MigrationCheck.GitHub.Merging;

/// <summary>How well two sides' changes go together, from best to worst.</summary>
internal enum MergeOutcome
{
    Clean,

    /// <summary>Both sides insert at one place. Git calls that a conflict; people resolve it by keeping both.</summary>
    BothInserted,

    /// <summary>Both sides change the same part, and the head's version of it was taken.</summary>
    Conflict,
}

/// <summary>A three-way merge of lists of lines.</summary>
internal sealed record SequenceMerge(List<string> Items, MergeOutcome Outcome)
{
    /// <param name="keepBoth">Joins what the base and the head insert at one place.</param>
    public static SequenceMerge Of(
        string[] ancestor,
        string[] ofBase,
        string[] ofHead,
        Func<string[], string[], string[]> keepBoth
    )
    {
        var baseHunks = SequenceDiff.Between(ancestor, ofBase);
        var headHunks = SequenceDiff.Between(ancestor, ofHead);
        var outcome = MergeOutcome.Clean;
        List<Hunk> hunks = [];
        foreach (var baseHunk in baseHunks)
        {
            var rivalIndex = headHunks.FindIndex(headHunk => Collide(baseHunk, headHunk));
            if (rivalIndex < 0)
            {
                hunks.Add(baseHunk);
                continue;
            }

            var rival = headHunks[rivalIndex];
            if (AreSame(baseHunk, rival))
            {
                continue;
            }

            if (baseHunk.IsInsertion && rival.IsInsertion)
            {
                headHunks[rivalIndex] = rival with { Replacement = keepBoth(baseHunk.Replacement, rival.Replacement) };
                outcome = outcome == MergeOutcome.Conflict ? outcome : MergeOutcome.BothInserted;
            }
            else
            {
                outcome = MergeOutcome.Conflict;
            }
        }

        return new SequenceMerge(Apply(ancestor, [.. hunks, .. headHunks]), outcome);
    }

    private static bool Collide(Hunk first, Hunk second)
    {
        if (first.IsInsertion && second.IsInsertion)
        {
            return first.Start == second.Start;
        }

        return first.Start < second.End && second.Start < first.End;
    }

    private static bool AreSame(Hunk first, Hunk second) =>
        first.Start == second.Start && first.End == second.End && first.Replacement.SequenceEqual(second.Replacement);

    private static List<string> Apply(string[] ancestor, List<Hunk> hunks)
    {
        List<string> items = [];
        var position = 0;
        foreach (var hunk in hunks.OrderBy(hunk => hunk.Start).ThenBy(hunk => hunk.End))
        {
            items.AddRange(ancestor[position..hunk.Start]);
            items.AddRange(hunk.Replacement);
            position = hunk.End;
        }

        items.AddRange(ancestor[position..]);
        return items;
    }
}
