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
        var draft = new CommentDraft(context, maxRows);
        var groups = report.Findings.OrderByDescending(finding => finding.Severity).ToLookup(FindingGroups.Of);
        var willFail = groups[FindingGroup.WillFail].ToList();
        var mayFail = groups[FindingGroup.MayFail].ToList();
        var locks = WithoutCompetingFixes(groups[FindingGroup.Lock], failures: [.. willFail, .. mayFail]);
        var mostUrgent = groups.MinBy(group => group.Key)?.First();

        AddVerdict(draft, report);
        AddConfigurationAlert(draft);

        // The two kinds of failure get titles only when there are both. Otherwise the headline is their title.
        draft.AddFailures(mayFail.Count > 0 ? "Will fail" : null, willFail, openFixes: true);
        draft.AddFailures(willFail.Count > 0 ? "May fail" : null, mayFail, openFixes: willFail.Count == 0);
        draft.AddNotAnalyzed([.. report.NotAnalyzed.Where(gap => gap.IsChecked)]);
        draft.AddNotices(report.Notices);
        draft.AddRisks("Locks", locks);
        draft.AddRisks("Destructive changes", [.. groups[FindingGroup.Destructive]]);
        if (mostUrgent is not null && FindingGroups.IsOpen(mostUrgent))
        {
            draft.AddHowToAcknowledge(example: mostUrgent);
        }

        draft.AddAcknowledged([.. groups[FindingGroup.Acknowledged]]);
        var findingsInChange = report.Findings.Where(finding => finding.Revert is null);
        draft.AddHistory([.. groups[FindingGroup.History]], findingsInChange);
        draft.AddFooter(earlierGaps: report.NotAnalyzed.Count(gap => !gap.IsChecked));
        return draft.ToString();
    }

    /// <summary>
    /// A fix replaces the whole statement, so a reader can apply only one. When a statement both fails and locks, the
    /// fix for the failure is kept and the advice about the lock is dropped.
    /// </summary>
    private static List<Finding> WithoutCompetingFixes(IEnumerable<Finding> locks, List<Finding> failures)
    {
        var statementsWithFix = failures.Where(failure => failure.Fix is not null).Select(StatementOf).ToHashSet();
        return locks
            .Select(finding => statementsWithFix.Contains(StatementOf(finding)) ? WithoutAdvice(finding) : finding)
            .ToList();
    }

    private static (string File, TextSpan Span) StatementOf(Finding finding) =>
        (finding.Location.File, finding.Statement);

    private static Finding WithoutAdvice(Finding finding) => finding with { Help = null, Fix = null, Preflight = null };

    private static void AddVerdict(CommentDraft draft, Report report)
    {
        var verdict = Verdict.Of(report);
        draft.Add(Marker);
        draft.Add($"### {verdict.Icon} {verdict.Headline}");
        if (verdict.Totals.Length > 0)
        {
            draft.Add($"{verdict.Totals}.");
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
