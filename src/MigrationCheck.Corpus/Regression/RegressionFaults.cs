using System.Text.RegularExpressions;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Regression;

/// <summary>Lists where the analyzer and PostgreSQL disagree on the regression SQL.</summary>
internal static partial class RegressionFaults
{
    private const int LongestExcerpt = 200;

    public static IEnumerable<string> Of(IReadOnlyList<Comparison> comparisons)
    {
        var refusals = comparisons.SelectMany(file => file.Refusals.Select(judged => (file.File, judged))).ToList();
        var missed = refusals.Where(refusal => !refusal.judged.IsReported);
        var misnamed = refusals.Where(refusal => refusal.judged is { IsReported: true, HasRightSqlState: false });
        return
        [
            "## Always-fails findings on accepted statements",
            .. comparisons.SelectMany(file => file.FalseFindings.Select(found => FalseFinding(file.File, found))),
            "",
            "## Refusals without a finding, commonest first",
            .. ByPattern(missed),
            "",
            "## Refusals reported with another SQLSTATE, commonest first",
            .. ByPattern(misnamed),
        ];
    }

    /// <summary>The message without its names, such as <c>column _ of relation _ already exists</c>.</summary>
    public static string Pattern(string message) => NameOrNumber().Replace(message, "_");

    // It matches a quoted name, a name with its argument types, or a word with a digit or an underscore.
    [GeneratedRegex(
        """
            "[^"]*"|[\w.]+\([^)]*\)|[\w.]*[\d_][\w.]*
            """
    )]
    private static partial Regex NameOrNumber();

    private static string FalseFinding(string file, StepFinding found)
    {
        var (step, finding) = found;
        var isSureWarning = finding is { Severity: Severity.Warning, IsCertain: true };
        var severity = isSureWarning ? "sure warning" : finding.Severity.ToString().ToLowerInvariant();
        return $"{file}.sql:{step.Line}: {severity} {finding.Rule.Id}: {finding.Message}\n    {Excerpt(step)}";
    }

    private static IEnumerable<string> ByPattern(IEnumerable<(string File, JudgedRefusal Judged)> refusals)
    {
        var groups = refusals
            .GroupBy(refusal => Heading(refusal.Judged.Refusal))
            .OrderByDescending(group => group.Count())
            .ThenBy(group => group.Key, StringComparer.Ordinal);
        foreach (var group in groups)
        {
            yield return $"{group.Count()} x {group.Key}";
            foreach (var (file, (refusal, findings)) in group)
            {
                var said = string.Concat(findings.Select(finding => $" [{finding.Rule.Id} {finding.SqlState}]"));
                yield return $"    {file}.sql:{refusal.Step.Line}:{said} {Excerpt(refusal.Step)}";
            }
        }
    }

    private static string Heading(Refusal refusal) => $"{refusal.Error.SqlState} {Pattern(refusal.Error.MessageText)}";

    private static string Excerpt(Step step)
    {
        var oneLine = string.Join(' ', step.Sql.Split(separator: (char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return oneLine.Length > LongestExcerpt ? $"{oneLine[..LongestExcerpt]}..." : oneLine;
    }
}
