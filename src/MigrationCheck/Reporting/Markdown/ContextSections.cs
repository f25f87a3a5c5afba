using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The parts of a comment that only inform: what was not analyzed, notices, and earlier reverts.</summary>
internal static class ContextSections
{
    private const int MaxRemarks = 10;
    private const int MaxReverts = 5;

    public static void AddNotAnalyzed(this CommentDraft draft, List<Gap> gaps)
    {
        if (gaps.Count == 0)
        {
            return;
        }

        var pronoun = gaps.Count == 1 ? "this" : "these";
        draft.Add($"**Not analyzed**, so review {pronoun} yourself:");
        draft.AddList(gaps, gap => draft.Remark(gap.File, gap.Line, gap.Reason), MaxRemarks);
    }

    public static void AddNotices(this CommentDraft draft, IReadOnlyList<Notice> notices)
    {
        if (notices.Count == 0)
        {
            return;
        }

        draft.Add(notices.Count == 1 ? "**Note**" : "**Notes**");
        draft.AddList(notices, notice => draft.Remark(notice.File, notice.Line, notice.Message), MaxRemarks);
    }

    /// <summary>Lists the reverts on tables that the change touches, and sums up the others in one line.</summary>
    public static void AddHistory(this CommentDraft draft, List<Finding> historical)
    {
        var related = historical.FindAll(finding => finding.Revert is { IsOnUntouchedTable: false });
        if (related.Count > 0)
        {
            var reverts = Counted(related.Count, "earlier NOT NULL revert");
            var title = $"Historical context: {reverts} (DM-28, uncalibrated)";
            draft.AddCollapsible(title, () => AddReverts(draft, related));
        }

        var unrelated = historical.FindAll(finding => finding.Revert is { IsOnUntouchedTable: true });
        if (unrelated.Count > 0)
        {
            var summary = UnrelatedReverts(unrelated, finding => LinkedTarget(draft, finding));
            draft.Add($"<sub>Historical context (DM-28, uncalibrated): {summary}.</sub>");
        }
    }

    public static void AddFooter(this CommentDraft draft, int earlierGaps)
    {
        var commits = draft.Context.Links is { } links ? DescribeCommits(links) : "";
        var footer = $"Checked by migration-check{commits}.";
        if (earlierGaps > 0)
        {
            var verb = earlierGaps == 1 ? "was" : "were";
            footer += $" {Counted(earlierGaps, "step")} of the earlier history {verb} not analyzed.";
        }

        draft.Add($"<sub>{footer}</sub>");
    }

    /// <summary>An audit has no base, so its links have the same commit on both sides.</summary>
    private static string DescribeCommits(CommitLinks links)
    {
        if (links.Base == links.Head)
        {
            return $" at {links.ShortHead}";
        }

        var branch = links.BaseBranch is null ? "" : $"{Code(links.BaseBranch)} at ";
        return $" at {links.ShortHead} against {branch}{links.ShortBase}";
    }

    private static void AddReverts(CommentDraft draft, List<Finding> reverts)
    {
        draft.Add(
            "A quick revert can mean that a deploy failed, or only that plans changed. "
                + "This never fails the check. Shortest gap first:"
        );
        draft.AddList(reverts, finding => DescribeRevert(draft, finding, finding.Revert!), MaxReverts);
    }

    private static string LinkedTarget(CommentDraft draft, Finding finding) =>
        draft.Link(Code(finding.Target.ToString()), finding.Location.File, finding.Location.Line);

    private static string DescribeRevert(CommentDraft draft, Finding finding, Revert revert) =>
        $"{Code(finding.Target.ToString())}, after **{TimeUntilRevert(revert)}**"
        + $"<br>required in {draft.Place(revert.RequiredInFile, revert.RequiredAtLine)}"
        + $"<br>taken back in {draft.Place(finding.Location.File, finding.Location.Line)}";
}
