using System.Text.Json;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Json;

/// <summary>GitLab's Code Quality report. It has no notion of suppression, so acknowledged findings are left out.</summary>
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
            // Taken first, so that acknowledging one finding does not rename the next.
            var fingerprint = fingerprints.Next(finding);
            if (!finding.IsAcknowledged)
            {
                var description =
                    $"{finding.Rule.Id} {finding.Rule.Name}{(finding.Revert is null ? "" : " (uncalibrated)")}: {finding.Message}";
                yield return new Issue(
                    finding.Rule.Id.ToString(),
                    description,
                    Level(finding.Severity),
                    fingerprint,
                    finding.Location.File,
                    finding.Location.Line
                );
            }
        }

        // An empty report would read as an all-clear.
        foreach (var gap in report.NotAnalyzed.Where(gap => gap.IsChecked))
        {
            yield return new Issue(
                NotAnalyzed,
                $"Not analyzed: {gap.Reason}",
                "info",
                fingerprints.Next(NotAnalyzed, gap.File),
                gap.File,
                gap.Line
            );
        }
    }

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

    private sealed record Issue(
        string Check,
        string Description,
        string Severity,
        string Fingerprint,
        string File,
        int Line
    );
}
