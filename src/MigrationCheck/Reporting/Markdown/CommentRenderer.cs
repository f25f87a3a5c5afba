using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>A report as a pull request comment.</summary>
internal static class CommentRenderer
{
    /// <summary>Starts every comment. Later releases find the comments of this one by it.</summary>
    public const string Marker = "<!-- migration-check -->";

    /// <summary>Shows fewer rows until the comment fits; the totals always count everything.</summary>
    public static string Render(Report report, CommentContext context)
    {
        for (var rows = context.MaxRows; ; rows /= 2)
        {
            var comment = Write(report, new CommentDraft(context, rows));
            if (comment.Length <= context.MaxLength || rows == 0)
            {
                return comment;
            }
        }
    }

    /// <summary>Takes the place of an earlier verdict when a run cannot reach one.</summary>
    public static string RenderFailure(string cause) =>
        $"{Marker}\n\n### ❌ The migrations could not be checked\n\n**Cause:** {Prose(cause)}\n\n<sub>The latest run of migration-check reached no verdict.</sub>\n";

    private static string Write(Report report, CommentDraft draft)
    {
        var groups = report.Findings.OrderByDescending(finding => finding.Severity).ToLookup(FindingGroups.Of);
        List<Finding> willFail = [.. groups[FindingGroup.WillFail]],
            mayFail = [.. groups[FindingGroup.MayFail]];

        WriteHead(report, draft);
        draft.AddFailures(mayFail.Count > 0 ? "Will fail" : null, willFail, openFixes: true);
        draft.AddFailures(willFail.Count > 0 ? "May fail" : null, mayFail, openFixes: willFail.Count == 0);
        draft.AddUnchecked([.. report.NotAnalyzed.Where(gap => gap.IsChecked)]);
        draft.AddNotices(report.Notices);
        draft.AddRisks("Locks", WithoutSecondFixes(groups[FindingGroup.Lock], [.. willFail, .. mayFail]));
        draft.AddRisks("Destructive changes", [.. groups[FindingGroup.Destructive]]);
        if (groups.Where(group => group.Key < FindingGroup.Acknowledged).MinBy(group => group.Key) is { } gravest)
        {
            draft.AddHowToAcknowledge(gravest.First());
        }

        draft.AddAcknowledged([.. groups[FindingGroup.Acknowledged]]);
        draft.AddHistory([.. groups[FindingGroup.History]], report.Findings.Where(finding => finding.Revert is null));
        draft.AddFooter(report.NotAnalyzed.Count(gap => !gap.IsChecked));
        return draft.ToString();
    }

    /// <summary>A fix replaces the whole statement, so a reader can follow only one: that of the failure.</summary>
    private static List<Finding> WithoutSecondFixes(IEnumerable<Finding> locks, List<Finding> failures)
    {
        var mended = failures
            .Where(finding => finding.Fix is not null)
            .Select(finding => (finding.Location.File, finding.Statement))
            .ToHashSet();
        return
        [
            .. locks.Select(finding =>
                mended.Contains((finding.Location.File, finding.Statement))
                    ? finding with
                    {
                        Help = null,
                        Fix = null,
                        Preflight = null,
                    }
                    : finding
            ),
        ];
    }

    private static void WriteHead(Report report, CommentDraft draft)
    {
        var verdict = Verdict.Of(report);
        draft.Add(Marker);
        draft.Add($"### {verdict.Icon} {verdict.Headline}");
        if (verdict.Totals.Length > 0)
        {
            draft.Add(verdict.Totals + ".");
        }

        if (draft.Context is { ChangesConfiguration: true, ConfigurationFile: var file })
        {
            draft.Add(
                $"> [!IMPORTANT]\n> This pull request changes {draft.Link(Code(file), file, 0)}, which decides what is checked. This result follows the changed configuration."
            );
        }
    }
}
