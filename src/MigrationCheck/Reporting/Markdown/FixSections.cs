using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The part of a comment below a table of findings: their help, fixes and preflight queries.</summary>
internal static class FixSections
{
    private const int MaxFixes = 10;
    private const int MaxOpenFixes = 2;
    private const int MaxSqlLength = 4_000;
    private const string PreflightTitle = "Would it fail on your database? Run this read-only query";

    /// <param name="open">Whether to show the fixes without a click, provided that there are only a few.</param>
    public static void AddFailureFixes(this CommentDraft draft, List<Finding> findings, bool open)
    {
        var fixes = GroupByStatement(draft, findings);
        if (open && fixes.Count <= MaxOpenFixes)
        {
            AddFixes(draft, fixes, collapsePreflight: true);
        }
        else if (fixes.Count > 0)
        {
            draft.AddCollapsible("How to fix", () => AddFixes(draft, fixes, collapsePreflight: false));
        }
    }

    /// <summary>Collapses nothing, because risks already stand in a collapsible section.</summary>
    public static void AddRiskFixes(this CommentDraft draft, List<Finding> findings) =>
        AddFixes(draft, GroupByStatement(draft, findings), collapsePreflight: false);

    /// <summary>Covers only the findings that fit in the table.</summary>
    private static List<StatementFix> GroupByStatement(CommentDraft draft, List<Finding> findings) =>
        findings
            .Take(draft.MaxRows)
            .Where(HasAdvice)
            .GroupBy(finding => (finding.Rule.Id, finding.Location.File, finding.Statement, finding.Fix?.Text))
            .Select(group => new StatementFix([.. group]))
            .ToList();

    private static bool HasAdvice(Finding finding) =>
        finding.Help is not null || finding.Fix?.Text is not null || finding.Preflight is not null;

    private static void AddFixes(CommentDraft draft, List<StatementFix> fixes, bool collapsePreflight)
    {
        // Help that several statements of a file share is given once.
        var groups = fixes.Take(MaxFixes).GroupBy(fix => (fix.First.Rule.Id, fix.First.Location.File, fix.First.Help));
        foreach (var group in groups)
        {
            var fixesWithSameHelp = group.ToList();
            AddHelp(draft, fixesWithSameHelp);
            AddReplacements(draft, fixesWithSameHelp);
            AddPreflight(draft, fixesWithSameHelp, collapsePreflight);
        }

        if (fixes.Count > MaxFixes)
        {
            draft.Add($"These are the first {MaxFixes} fixes.");
        }
    }

    private static void AddHelp(CommentDraft draft, List<StatementFix> fixes)
    {
        var first = fixes[0].First;
        var place = draft.Place(first.Location.File, first.Location.Line);
        var others = fixes.Count > 1 ? $" and {fixes.Count - 1} more" : "";
        var ending = first.Help is null ? ":" : $". {ProseWithName(first.Help, first.Target.ToString())}";
        draft.Add($"**Fix** for {place}{others}{ending}");
    }

    private static void AddReplacements(CommentDraft draft, List<StatementFix> fixes)
    {
        foreach (var fix in fixes)
        {
            if (fix.First.Fix?.Text is { } sql)
            {
                AddSql(draft, sql);
            }
        }
    }

    private static void AddPreflight(CommentDraft draft, List<StatementFix> fixes, bool collapse)
    {
        var queries = fixes.SelectMany(fix => fix.Findings).Select(finding => finding.Preflight).OfType<string>();
        var sql = string.Join('\n', queries.Distinct());
        if (sql.Length == 0)
        {
            return;
        }

        if (collapse)
        {
            draft.AddCollapsible(PreflightTitle, () => AddSql(draft, sql));
        }
        else
        {
            draft.Add($"{PreflightTitle}:");
            AddSql(draft, sql);
        }
    }

    private static void AddSql(CommentDraft draft, string sql)
    {
        // SQL is shown whole or not at all, because half a statement could still run.
        if (sql.Length > MaxSqlLength)
        {
            draft.Add("The SQL is too long to show here; `migration-check check` prints it.");
            return;
        }

        draft.Add(Block("sql", sql));
    }

    /// <summary>The findings of one rule on one statement, which share a fix.</summary>
    private sealed record StatementFix(List<Finding> Findings)
    {
        public Finding First => Findings[0];
    }
}
