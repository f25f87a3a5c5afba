using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The parts of a comment that inform: what was not analyzed, what was acknowledged, and the past.</summary>
internal static class ContextSections
{
    private const int MostListed = 10;
    private const int MostFromThePast = 5;

    /// <summary>Leaves room for the quickest reverts of all.</summary>
    private const int MostRelated = 3;

    public static void AddUnchecked(this CommentDraft draft, List<Gap> gaps)
    {
        if (gaps.Count > 0)
        {
            draft.Add($"**Not analyzed**, so review {(gaps.Count == 1 ? "this" : "these")} yourself:");
            draft.List(gaps, gap => draft.Remark(gap.File, gap.Line, gap.Reason), MostListed);
        }
    }

    public static void AddNotices(this CommentDraft draft, IReadOnlyList<Notice> notices)
    {
        if (notices.Count > 0)
        {
            draft.Add($"**{(notices.Count == 1 ? "Note" : "Notes")}**");
            draft.List(notices, notice => draft.Remark(notice.File, notice.Line, notice.Message), MostListed);
        }
    }

    public static void AddAcknowledged(this CommentDraft draft, List<Finding> findings)
    {
        if (findings.Count == 0)
        {
            return;
        }

        draft.Collapse($"Acknowledged ({Number(findings.Count)})", () =>
            draft.List(
                findings,
                finding =>
                    $"{draft.Place(finding.Location.File, finding.Location.Line)}: **{finding.Rule.Id}** {FindingSections.About(finding.Message, finding.Target)}<br>**Reason:** {Prose(finding.AcknowledgedBecause!)}",
                draft.MaxRows
            )
        );
    }

    public static void AddHistory(this CommentDraft draft, List<Finding> findings, IEnumerable<Finding> inChange)
    {
        var reverts = findings.Where(finding => finding.Revert is not null).ToList();
        if (reverts.Count == 0)
        {
            return;
        }

        var tables = inChange.Select(finding => (finding.Target.Schema, finding.Target.Table)).ToHashSet();
        var related = reverts
            .Where(finding => tables.Contains((finding.Target.Schema, finding.Target.Table)))
            .Take(MostRelated)
            .ToList();
        var order = related.Count > 0 ? "Tables with a finding first, then the shortest gaps" : "Shortest gap first";
        draft.Collapse(
            $"Historical context: {Counted(reverts.Count, "earlier NOT NULL revert")} (DM-28, uncalibrated)",
            () =>
            {
                draft.Add(
                    $"A quick revert can mean that a deploy failed, or only that plans changed. This never fails the check. {order}:"
                );
                draft.List(
                    [.. related, .. reverts.Where(finding => !related.Contains(finding))],
                    finding => DescribeRevert(draft, finding, finding.Revert!),
                    MostFromThePast
                );
            }
        );
    }

    public static void AddFooter(this CommentDraft draft, int earlierGaps)
    {
        var commit = draft.Context.Links is { } links ? $" at {links.Head[..Math.Min(7, links.Head.Length)]}" : "";
        var gaps =
            earlierGaps == 0
                ? ""
                : $" {Counted(earlierGaps, "step")} of the earlier history {(earlierGaps == 1 ? "was" : "were")} not analyzed.";
        draft.Add($"<sub>Checked by migration-check{commit}.{gaps}</sub>");
    }

    private static string DescribeRevert(CommentDraft draft, Finding finding, Revert revert) =>
        $"{Code(finding.Target.ToString())}, after **{DescribeGap(revert)}**"
        + $"<br>required in {draft.Place(revert.RequiredInFile, revert.RequiredAtLine)}"
        + $"<br>taken back in {draft.Place(finding.Location.File, finding.Location.Line)}";
}
