using System.Text.Json;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;

namespace MigrationCheck.Reporting.Json;

/// <summary>SARIF 2.1.0, for code scanning.</summary>
internal static class SarifFormat
{
    public static void Write(Report report, Stream output) => JsonOutput.Write(output, json =>
        {
            json.WriteStartObject();
            json.WriteString("$schema", "https://json.schemastore.org/sarif-2.1.0.json");
            json.WriteString("version", "2.1.0");
            json.WriteObjects("runs", [report], WriteRun);
            json.WriteEndObject();
        });

    private static void WriteRun(Utf8JsonWriter json, Report report)
    {
        var rules = report.Findings.Select(finding => finding.Rule).Distinct().OrderBy(rule => rule.Id.Number).ToList();
        json.WriteStartObject("tool");
        json.WriteStartObject("driver");
        json.WriteString("name", Product.Name);
        json.WriteString("semanticVersion", Product.Version);
        json.WriteObjects("rules", rules, WriteRule);
        json.WriteEndObject();
        json.WriteEndObject();
        json.WriteObjects("invocations", [report], WriteInvocation);
        json.WriteString("columnKind", "utf16CodeUnits");
        var fingerprints = new Fingerprints();
        json.WriteObjects("results", report.Findings, (json, finding) =>
            WriteResult(json, finding, rules.IndexOf(finding.Rule), fingerprints.Next(finding))
        );
    }

    private static void WriteRule(Utf8JsonWriter json, RuleDescriptor rule)
    {
        var page = rule.ReadPage();
        json.WriteString("id", rule.Id.ToString());
        json.WriteString("name", rule.Name);
        json.WriteWrapped("shortDescription", "text", rule.Summary);
        json.WriteWrapped("fullDescription", "text", $"{rule.Summary} {Wording.Calibration(rule)}");
        json.WriteStartObject("help");
        json.WriteString("text", page);
        json.WriteString("markdown", page);
        json.WriteEndObject();
        json.WriteWrapped("defaultConfiguration", "level", Level(rule.Severity));
    }

    private static void WriteInvocation(Utf8JsonWriter json, Report report)
    {
        var gaps = report.NotAnalyzed.Select(gap => new Notification(
            gap.IsChecked ? "warning" : "note",
            $"Not analyzed: {gap.Reason}",
            gap.File,
            gap.Line
        ));
        var notices = report.Notices.Select(notice => new Notification(
            "note",
            notice.Message,
            notice.File,
            notice.Line
        ));
        json.WriteBoolean("executionSuccessful", true);
        json.WriteObjects("toolExecutionNotifications", gaps.Concat(notices), (json, notification) =>
        {
            json.WriteString("level", notification.Level);
            WriteMessage(json, notification.Text);
            json.WriteObjects(
                "locations",
                notification.File.Length == 0 ? [] : new[] { new Location(notification.File, notification.Line, 0) },
                WriteLocation
            );
        });
    }

    private static void WriteResult(Utf8JsonWriter json, Finding finding, int ruleIndex, string fingerprint)
    {
        json.WriteString("ruleId", finding.Rule.Id.ToString());
        json.WriteNumber("ruleIndex", ruleIndex);
        json.WriteString("level", Level(finding.Severity));
        WriteMessage(json, finding.Help is null ? finding.Message : $"{finding.Message} {finding.Help}");
        json.WriteObjects("locations", [finding.Location], WriteLocation);
        if (finding.Revert is { } revert)
        {
            json.WriteObjects(
                "relatedLocations",
                [new Location(revert.RequiredInFile, revert.RequiredAtLine, 0)],
                (json, location) =>
                {
                    WriteLocation(json, location);
                    WriteMessage(json, "The column became required here.");
                }
            );
        }

        json.WriteWrapped("partialFingerprints", "migrationCheck/v1", fingerprint);
        json.WriteObjects(
            "suppressions",
            finding.AcknowledgedBecause is { } reason ? new[] { reason } : [],
            (json, justification) =>
            {
                json.WriteString("kind", "inSource");
                json.WriteString("justification", justification);
            }
        );
        json.WriteStartObject("properties");
        json.WriteString("fix", finding.Fix?.Text);
        json.WriteString("preflight", finding.Preflight);
        json.WriteEndObject();
    }

    private static void WriteLocation(Utf8JsonWriter json, Location location)
    {
        json.WriteStartObject("physicalLocation");
        json.WriteWrapped("artifactLocation", "uri", TreePath.EscapeForUri(location.File));
        json.WriteStartObject("region");
        json.WriteNumber("startLine", Math.Max(1, location.Line));
        if (location is { Column: > 0, Length: > 0 })
        {
            json.WriteNumber("startColumn", location.Column);
            json.WriteNumber("endColumn", location.Column + location.Length);
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }

    // Even in plain text, SARIF reads "[text](target)" as a link and "{0}" as a placeholder.
    private static void WriteMessage(Utf8JsonWriter json, string text)
    {
        var unlinked = text.Contains("](", StringComparison.Ordinal)
            ? text.Replace("\\", "\\\\").Replace("[", "\\[").Replace("]", "\\]")
            : text;
        json.WriteWrapped("message", "text", unlinked.Replace("{", "{{").Replace("}", "}}"));
    }

    private static string Level(Severity severity) => severity == Severity.Info ? "note" : severity.Label();

    private sealed record Notification(string Level, string Text, string File, int Line);
}
