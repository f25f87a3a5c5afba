using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The part of a comment that says what to do: fixes, preflight queries and how to acknowledge.</summary>
internal static class AdviceSections
{
    private const int MaxFixes = 10;
    private const int MaxOpenFixes = 2;
    private const int MaxPreflights = 10;
    private const int MaxCodeLength = 4_000;

    /// <summary>Shows the fixes for a few errors at once, and folds everything else into one section.</summary>
    /// <param name="findings">The most urgent first.</param>
    public static void AddAdvice(this CommentDraft draft, List<Finding> findings)
    {
        if (findings.Count == 0)
        {
            return;
        }

        var advised = WithoutCompetingFixes([.. findings.Take(draft.MaxRows)]);
        var fixes = advised.Where(HasFix).DistinctBy(FixIdentity).ToList();
        var openFixes = FixesToShowAtOnce(fixes);
        var foldedFixes = fixes.Except(openFixes).ToList();
        var preflights = advised.Where(finding => finding.Preflight is not null).ToList();

        AddFixes(draft, openFixes);
        draft.AddCollapsible(Title(hasFixes: foldedFixes.Count > 0, hasPreflights: preflights.Count > 0), () =>
        {
            AddFixes(draft, foldedFixes);
            AddPreflights(draft, preflights);
            draft.AddHowToAcknowledge(example: findings[0]);
        });
    }

    private static string Title(bool hasFixes, bool hasPreflights) =>
        (hasFixes, hasPreflights) switch
        {
            (true, true) => "How to fix, test on your database, or acknowledge",
            (true, false) => "How to fix or acknowledge",
            (false, true) => "How to test on your database, or acknowledge",
            (false, false) => "Intended? How to acknowledge",
        };

    /// <summary>
    /// A fix replaces the whole statement, so a reader can apply only one. When a statement both fails and locks, the
    /// fix for the failure is kept and the advice about the lock is dropped.
    /// </summary>
    private static List<Finding> WithoutCompetingFixes(List<Finding> findings)
    {
        var failuresWithFix = findings.Where(finding => IsFailure(finding) && finding.Fix is not null);
        var fixedStatements = failuresWithFix.Select(StatementOf).ToHashSet();
        bool Competes(Finding finding) =>
            FindingGroups.Of(finding) == FindingGroup.Lock && fixedStatements.Contains(StatementOf(finding));
        return findings.FindAll(finding => !Competes(finding));
    }

    private static bool IsFailure(Finding finding) =>
        FindingGroups.Of(finding) is FindingGroup.WillFail or FindingGroup.MayFail;

    private static (string File, TextSpan Span) StatementOf(Finding finding) =>
        (finding.Location.File, finding.Statement);

    private static bool HasFix(Finding finding) => finding.Help is not null || finding.Fix is not null;

    /// <summary>The findings of one rule on one statement share their fix.</summary>
    private static (RuleId, string, TextSpan, string?) FixIdentity(Finding finding) =>
        (finding.Rule.Id, finding.Location.File, finding.Statement, finding.Fix?.Text);

    private static List<Finding> FixesToShowAtOnce(List<Finding> fixes)
    {
        var urgent = fixes.FindAll(finding =>
            finding.Severity == Severity.Error || FindingGroups.Of(finding) == FindingGroup.WillFail
        );
        return urgent.Count <= MaxOpenFixes ? urgent : [];
    }

    private static void AddFixes(CommentDraft draft, List<Finding> fixes)
    {
        // Help that several statements share is given once, above all their replacements.
        foreach (var sameHelp in fixes.Take(MaxFixes).GroupBy(finding => finding.Help))
        {
            var ending = sameHelp.Key is { } help
                ? $": {ProseWithName(help, sameHelp.First().Target.ToString())}"
                : ":";
            draft.Add($"**Fix** for {Places(draft, sameHelp)}{ending}");

            var replacements = sameHelp.Select(finding => finding.Fix).OfType<Fix>();
            foreach (var sameLanguage in replacements.GroupBy(fix => fix.Language, fix => fix.Text))
            {
                AddCode(draft, sameLanguage.Key, [.. sameLanguage]);
            }
        }

        if (fixes.Count > MaxFixes)
        {
            draft.Add($"These are the first {MaxFixes} fixes; `migration-check check` prints them all.");
        }
    }

    /// <summary>Such as "lines 3, 4". The table of findings has the links.</summary>
    private static string Places(CommentDraft draft, IEnumerable<Finding> findings)
    {
        var places = new List<string>();
        foreach (var inFile in findings.GroupBy(finding => finding.Location.File))
        {
            var lines = inFile.Select(finding => CommentDraft.LineOf(finding.Location)).Distinct().ToList();
            var noun = lines.Count == 1 ? "line" : "lines";
            var file = draft.OnlyFile is null ? $" of {draft.FileName(inFile.Key)}" : "";
            places.Add($"{noun} {string.Join(", ", lines)}{file}");
        }

        return string.Join(" and ", places);
    }

    private static void AddPreflights(CommentDraft draft, List<Finding> findings)
    {
        var distinct = findings.DistinctBy(finding => finding.Preflight).ToList();
        if (distinct.Count == 0)
        {
            return;
        }

        var shown = distinct.Take(MaxPreflights).ToList();
        var queries = shown.Count == 1 ? "this read-only query" : "these read-only queries";
        draft.Add($"**Would it fail on your database?** Run {queries}:");

        // A label holds no name from the pull request, which could end the SQL comment with a line break.
        string Labelled(Finding finding) =>
            shown.Count == 1
                ? finding.Preflight!
                : $"-- {finding.Rule.Id}, line {CommentDraft.LineOf(finding.Location)}\n{finding.Preflight}";
        AddCode(draft, "sql", shown.ConvertAll(Labelled));
        draft.AddNoteIfCut(shown.Count, distinct.Count);
    }

    private static void AddCode(CommentDraft draft, string language, List<string> pieces)
    {
        // A piece is shown whole or not at all, because half a statement could still run.
        var shown = pieces.FindAll(piece => piece.Length <= MaxCodeLength);
        if (shown.Count > 0)
        {
            var spansLines = shown.Exists(piece => piece.Contains('\n'));
            draft.Add(Block(language, string.Join(spansLines ? "\n\n" : "\n", shown)));
        }

        if (shown.Count < pieces.Count)
        {
            draft.Add("Some code is too long to show here; `migration-check check` prints it.");
        }
    }
}
