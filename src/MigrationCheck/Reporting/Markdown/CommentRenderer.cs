using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>A report as a pull request comment.</summary>
internal static class CommentRenderer
{
    /// <summary>Starts every comment. It must not change, because the action finds its older comments by it.</summary>
    public const string Marker = "<!-- migration-check -->";

    /// <summary>Shows fewer rows until the comment fits; the totals always count everything.</summary>
    public static string Render(Report report, CommentContext context)
    {
        var maxRows = context.MaxRows;
        var comment = Write(report, context, maxRows);
        while (comment.Length > context.MaxLength && maxRows != 0)
        {
            maxRows /= 2;
            comment = Write(report, context, maxRows);
        }

        return comment;
    }

    /// <summary>The comment that replaces an earlier verdict when a run cannot reach a new one.</summary>
    public static string RenderFailure(string cause) =>
        $"{Marker}\n\n"
        + "### ❌ The migrations could not be checked\n\n"
        + $"**Cause:** {Prose(cause)}\n\n"
        + "<sub>The latest run of migration-check reached no verdict.</sub>\n";

    private static string Write(Report report, CommentContext context, int maxRows)
    {
        var groups = report.Findings.ToLookup(FindingGroups.Of);
        var open = MostUrgentFirst(report.Findings.Where(FindingGroups.IsOpen));
        var files = open.Select(finding => finding.Location.File).Distinct().ToList();
        var draft = new CommentDraft(context, maxRows) { OnlyFile = files.Count == 1 ? files[0] : null };

        AddVerdict(draft, report);
        AddConfigurationAlert(draft);
        draft.AddFindings(open);
        draft.AddAdvice(open);
        draft.AddNotAnalyzed([.. report.NotAnalyzed.Where(gap => gap.IsChecked)]);
        draft.AddNotices(report.Notices);
        draft.AddPrecision(open);
        draft.AddAcknowledged([.. groups[FindingGroup.Acknowledged]]);
        draft.AddHistory([.. groups[FindingGroup.History]]);
        draft.AddFooter(earlierGaps: report.NotAnalyzed.Count(gap => !gap.IsChecked));
        return draft.ToString();
    }

    /// <summary>Equally urgent findings keep the report's order.</summary>
    private static List<Finding> MostUrgentFirst(IEnumerable<Finding> findings) =>
        [.. findings.OrderByDescending(finding => finding.Severity).ThenBy(FindingGroups.Of)];

    private static void AddVerdict(CommentDraft draft, Report report)
    {
        var verdict = Verdict.Of(report);
        draft.Add(Marker);
        draft.Add($"### {verdict.Icon} {verdict.Headline}");
        if (verdict.Totals.Length > 0)
        {
            var place = draft.OnlyFile is { } file ? $" In {draft.FileName(file)}:" : "";
            draft.Add($"{verdict.Totals}.{place}");
        }
    }

    private static void AddConfigurationAlert(CommentDraft draft)
    {
        if (!draft.Context.ChangesConfiguration)
        {
            return;
        }

        var file = draft.Context.ConfigurationFile;
        var link = draft.Link(Code(file), file, line: 0);
        draft.Add(
            "> [!IMPORTANT]\n"
                + $"> This pull request changes {link}, which decides what is checked. "
                + "This result follows the changed configuration."
        );
    }
}
