using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The parts of a comment that only inform: what was not analyzed, notices, and earlier reverts.</summary>
internal static class ContextSections
{
    private const int MaxRemarks = 10;
    private const int MaxReverts = 5;

    /// <summary>Reverts on tables that have a finding come first. This limit leaves room for quicker ones.</summary>
    private const int MaxRelatedReverts = 3;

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

    public static void AddHistory(this CommentDraft draft, List<Finding> historical, IEnumerable<Finding> inChange)
    {
        var reverts = historical.Where(finding => finding.Revert is not null).ToList();
        if (reverts.Count == 0)
        {
            return;
        }

        var title = $"Historical context: {Counted(reverts.Count, "earlier NOT NULL revert")} (DM-28, uncalibrated)";
        draft.AddCollapsible(title, () => AddReverts(draft, reverts, inChange));
    }

    public static void AddFooter(this CommentDraft draft, int earlierGaps)
    {
        var commit = draft.Context.Links is { } links ? $" at {links.ShortHead}" : "";
        var footer = $"Checked by migration-check{commit}.";
        if (earlierGaps > 0)
        {
            var verb = earlierGaps == 1 ? "was" : "were";
            footer += $" {Counted(earlierGaps, "step")} of the earlier history {verb} not analyzed.";
        }

        draft.Add($"<sub>{footer}</sub>");
    }

    private static void AddReverts(CommentDraft draft, List<Finding> reverts, IEnumerable<Finding> inChange)
    {
        var tablesWithFinding = inChange.Select(TableOf).ToHashSet();
        var related = reverts
            .Where(revert => tablesWithFinding.Contains(TableOf(revert)))
            .Take(MaxRelatedReverts)
            .ToList();
        var others = reverts.Where(revert => !related.Contains(revert));
        var order = related.Count > 0 ? "Tables with a finding first, then the shortest gaps" : "Shortest gap first";

        draft.Add(
            "A quick revert can mean that a deploy failed, or only that plans changed. "
                + $"This never fails the check. {order}:"
        );
        draft.AddList([.. related, .. others], finding => DescribeRevert(draft, finding, finding.Revert!), MaxReverts);
    }

    private static (string? Schema, string? Table) TableOf(Finding finding) =>
        (finding.Target.Schema, finding.Target.Table);

    private static string DescribeRevert(CommentDraft draft, Finding finding, Revert revert) =>
        $"{Code(finding.Target.ToString())}, after **{TimeUntilRevert(revert)}**"
        + $"<br>required in {draft.Place(revert.RequiredInFile, revert.RequiredAtLine)}"
        + $"<br>taken back in {draft.Place(finding.Location.File, finding.Location.Line)}";
}
