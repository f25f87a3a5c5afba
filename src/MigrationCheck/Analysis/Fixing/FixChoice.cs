using MigrationCheck.Diagnostics;

namespace MigrationCheck.Analysis.Fixing;

/// <summary>Chooses fixes that can be made at once.</summary>
internal static class FixChoice
{
    public static IReadOnlyList<Edit> EditsOf(Finding finding) => finding.Fix?.Edits ?? [];

    /// <summary>
    /// The findings whose edits overlap no others that are taken. A failure comes before a lock, whose fix might only
    /// put the failure off. Findings may share an edit, as two indexes share the no-transaction marker.
    /// </summary>
    public static List<Finding> WithoutOverlaps(IEnumerable<Finding> findings)
    {
        var chosen = new List<Finding>();
        var taken = new HashSet<Edit>();
        var inOrder = findings
            .OrderBy(finding => finding.Rule.Category == RuleCategory.Lock)
            .ThenByDescending(finding => finding.Severity);
        foreach (var finding in inOrder)
        {
            var edits = EditsOf(finding);
            if (!edits.Any(edit => taken.Any(other => other != edit && Overlap(edit, other))))
            {
                chosen.Add(finding);
                taken.UnionWith(edits);
            }
        }

        return chosen;
    }

    private static bool Overlap(Edit first, Edit second)
    {
        var areApart =
            IsAtOrBefore(first.Range.End, second.Range.Start) || IsAtOrBefore(second.Range.End, first.Range.Start);
        return first.File == second.File && (!areApart || first.Range.Start == second.Range.Start);
    }

    private static bool IsAtOrBefore(SourcePosition first, SourcePosition second) =>
        (first.Line, first.Column).CompareTo((second.Line, second.Column)) <= 0;
}
