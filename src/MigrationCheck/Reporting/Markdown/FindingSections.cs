using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The parts of a comment that ask for action: tables of findings, with their measured precision.</summary>
internal static class FindingSections
{
    private const int MaxTargetsInTitle = 3;
    private const int MaxTargetLength = 60;

    public static void AddFailures(this CommentDraft draft, string? title, List<Finding> findings, bool openFixes)
    {
        if (findings.Count == 0)
        {
            return;
        }

        if (title is not null)
        {
            draft.Add($"#### {title} ({Number(findings.Count)})");
        }

        AddMeasuredPrecision(draft, findings);
        AddFindingTable(draft, findings);
        draft.AddFailureFixes(findings, openFixes);
    }

    /// <summary>Adds a section that is collapsed, unless the configuration made one of its findings an error.</summary>
    public static void AddRisks(this CommentDraft draft, string title, List<Finding> findings)
    {
        if (findings.Count == 0)
        {
            return;
        }

        draft.AddCollapsible(
            $"{title} ({Number(findings.Count)}){TargetsForTitle(findings)}",
            open: findings.Exists(finding => finding.Severity == Severity.Error),
            addContent: () =>
            {
                AddMeasuredPrecision(draft, findings);
                AddFindingTable(draft, findings);
                draft.AddRiskFixes(findings);
            }
        );
    }

    /// <summary>The end of a title, such as ": users, orders, items and 2 more". Empty without any target.</summary>
    private static string TargetsForTitle(List<Finding> findings)
    {
        var names = findings
            .Select(finding => finding.Target.ToString())
            .Where(name => name.Length > 0)
            .Distinct()
            .ToList();
        if (names.Count == 0)
        {
            return "";
        }

        var shown = names.Take(MaxTargetsInTitle).Select(name => HtmlCode(Cut(name, MaxTargetLength)));
        var omitted = names.Count - MaxTargetsInTitle;
        var rest = omitted > 0 ? $" and {Number(omitted)} more" : "";
        return $": {string.Join(", ", shown)}{rest}";
    }

    private static void AddMeasuredPrecision(CommentDraft draft, List<Finding> findings)
    {
        var claims = findings
            .Select(finding => ClaimFor(draft.Context, finding))
            .OfType<MeasuredClaim>()
            .Distinct()
            .ToList();
        if (claims.Count > 0)
        {
            var sentences = string.Join(' ', claims.Select(claim => claim.Sentence));
            draft.Add($"**Measured precision:** {sentences}");
        }
    }

    private static MeasuredClaim? ClaimFor(CommentContext context, Finding finding)
    {
        // A rule's errors and warnings are measured separately. When the configuration sets the severity, we cannot
        // tell which of the two a finding was, so only the figure for the whole rule applies.
        var ruleId = finding.Rule.Id;
        var claimForRule = context.Claims(ruleId.ToString());
        if (context.RulesWithSetSeverity.Contains(ruleId))
        {
            return claimForRule;
        }

        return context.Claims($"{ruleId} {finding.Severity.Label()}") ?? claimForRule;
    }

    private static void AddFindingTable(CommentDraft draft, List<Finding> findings) =>
        draft.AddTable(["File", "Line", "Finding"], findings, finding => CellsOf(draft, finding));

    private static string[] CellsOf(CommentDraft draft, Finding finding)
    {
        var location = finding.Location;
        var lineLink = draft.Link($"{Math.Max(location.Line, 1)}", location.File, location.Line);
        var icon = Verdict.IconOf(finding.Severity);
        var message = ProseWithName(finding.Message, finding.Target.ToString());
        return [draft.FileCell(location.File), lineLink, $"{icon} **{finding.Rule.Id}** {message}"];
    }
}
