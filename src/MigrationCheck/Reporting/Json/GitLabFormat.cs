using System.Text.Json;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Json;

/// <summary>GitLab's Code Quality report, which cannot suppress issues and so omits acknowledged findings.</summary>
internal static class GitLabFormat
{
    private const string NotAnalyzed = "not-analyzed";

    public static void Write(Report report, Stream output) =>
        JsonOutput.Write(output, json => json.WriteObjects(Issues(report), WriteIssue));

    private static IEnumerable<Issue> Issues(Report report)
    {
        var fingerprints = new Fingerprints();
        foreach (var finding in report.Findings)
        {
            // An acknowledged finding takes its fingerprint too, or acknowledging it would change that of the next.
            var fingerprint = fingerprints.Next(finding);
            if (!finding.IsAcknowledged)
            {
                yield return IssueFor(finding, fingerprint);
            }
        }

        // What was not analyzed is listed too, because an empty report would read as an all-clear.
        foreach (var gap in report.NotAnalyzed.Where(gap => gap.IsChecked))
        {
            yield return IssueFor(gap, fingerprints.Next(NotAnalyzed, gap.File));
        }
    }

    private static Issue IssueFor(Finding finding, string fingerprint)
    {
        var caveat = finding.Revert is null ? "" : " (uncalibrated)";
        return new Issue(
            Check: finding.Rule.Id.ToString(),
            Description: $"{finding.Rule.Id} {finding.Rule.Name}{caveat}: {finding.Message}",
            Level(finding.Severity),
            fingerprint,
            finding.Location.File,
            finding.Location.Line
        );
    }

    private static Issue IssueFor(Gap gap, string fingerprint) =>
        new(NotAnalyzed, $"Not analyzed: {gap.Reason}", Level(Severity.Info), fingerprint, gap.File, gap.Line);

    private static string Level(Severity severity) =>
        severity switch
        {
            Severity.Error => "critical",
            Severity.Warning => "minor",
            _ => "info",
        };

    private static void WriteIssue(Utf8JsonWriter json, Issue issue)
    {
        json.WriteString("description", issue.Description);
        json.WriteString("check_name", issue.Check);
        json.WriteString("fingerprint", issue.Fingerprint);
        json.WriteString("severity", issue.Severity);
        json.WriteStartObject("location");
        json.WriteString("path", issue.File);
        json.WriteStartObject("lines");
        json.WriteNumber("begin", Math.Max(1, issue.Line));
        json.WriteEndObject();
        json.WriteEndObject();
    }

    /// <summary>One entry of the report.</summary>
    private sealed record Issue(
        string Check,
        string Description,
        string Severity,
        string Fingerprint,
        string File,
        int Line
    );
}
