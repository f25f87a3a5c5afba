using System.Text.Json;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;

namespace MigrationCheck.Reporting.Json;

/// <summary>SARIF 2.1.0, for code scanning.</summary>
internal static class SarifFormat
{
    public static void Write(Report report, Stream output) =>
        JsonOutput.WriteRootObject(output, json => WriteLog(json, report));

    private static void WriteLog(Utf8JsonWriter json, Report report)
    {
        json.WriteString("$schema", "https://json.schemastore.org/sarif-2.1.0.json");
        json.WriteString("version", "2.1.0");
        json.WriteObjects("runs", [report], WriteRun);
    }

    private static void WriteRun(Utf8JsonWriter json, Report report)
    {
        var rules = report.Findings.Select(finding => finding.Rule).Distinct().OrderBy(rule => rule.Id.Number).ToList();
        json.WriteObject("tool", rules, WriteTool);
        json.WriteObjects("invocations", [report], WriteInvocation);
        json.WriteString("columnKind", "utf16CodeUnits");

        var fingerprints = new Fingerprints();
        json.WriteObjects("results", report.Findings, (json, finding) =>
            WriteResult(json, finding, rules.IndexOf(finding.Rule), fingerprints.Next(finding))
        );
    }

    private static void WriteTool(Utf8JsonWriter json, List<RuleDescriptor> rules)
    {
        json.WriteStartObject("driver");
        json.WriteString("name", Product.Name);
        json.WriteString("semanticVersion", Product.Version);
        json.WriteObjects("rules", rules, WriteRule);
        json.WriteEndObject();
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
        var notifications = report
            .NotAnalyzed.Select(GapNotification)
            .Concat(report.Notices.Select(NoticeNotification));
        json.WriteBoolean("executionSuccessful", true);
        json.WriteObjects("toolExecutionNotifications", notifications, WriteNotification);
    }

    private static Notification GapNotification(Gap gap)
    {
        var severity = gap.IsChecked ? Severity.Warning : Severity.Info;
        return new Notification(severity, $"Not analyzed: {gap.Reason}", gap.File, gap.Line);
    }

    private static Notification NoticeNotification(Notice notice) =>
        new(Severity.Info, notice.Message, notice.File, notice.Line);

    private static void WriteNotification(Utf8JsonWriter json, Notification notification)
    {
        var location = new Location(notification.File, notification.Line, Column: 0);
        Location[] locations = notification.File.Length == 0 ? [] : [location];
        json.WriteString("level", Level(notification.Severity));
        WriteMessage(json, notification.Text);
        json.WriteObjects("locations", locations, WriteLocation);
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
            json.WriteObjects("relatedLocations", [revert], WriteWhereRequired);
        }

        json.WriteWrapped("partialFingerprints", "migrationCheck/v1", fingerprint);
        string[] justifications = finding.AcknowledgedBecause is { } reason ? [reason] : [];
        json.WriteObjects("suppressions", justifications, WriteSuppression);
        if (finding.Fix is { Edits.Count: > 0 })
        {
            json.WriteObjects("fixes", [finding], WriteFix);
        }

        json.WriteStartObject("properties");
        json.WriteString("fix", finding.Fix?.Text);
        json.WriteString("applicability", Wording.ApplicabilityOf(finding.Fix));
        json.WriteString("sqlstate", finding.SqlState);
        json.WriteString("preflight", finding.Preflight);
        json.WriteEndObject();
    }

    private static void WriteFix(Utf8JsonWriter json, Finding finding)
    {
        var edits = finding.Fix?.Edits ?? [];
        json.WriteWrapped("description", "text", AsPlainText(finding.Help ?? finding.Message));
        json.WriteObjects("artifactChanges", edits.GroupBy(edit => edit.File), WriteChange);
    }

    private static void WriteChange(Utf8JsonWriter json, IGrouping<string, Edit> editsOfFile)
    {
        json.WriteWrapped("artifactLocation", "uri", TreePath.EscapeForUri(editsOfFile.Key));
        json.WriteObjects("replacements", editsOfFile, WriteReplacement);
    }

    private static void WriteReplacement(Utf8JsonWriter json, Edit edit)
    {
        json.WriteStartObject("deletedRegion");
        json.WriteNumber("startLine", edit.Range.Start.Line);
        json.WriteNumber("startColumn", edit.Range.Start.Column);
        json.WriteNumber("endLine", edit.Range.End.Line);
        json.WriteNumber("endColumn", edit.Range.End.Column);
        json.WriteEndObject();
        json.WriteWrapped("insertedContent", "text", edit.Text);
    }

    private static void WriteWhereRequired(Utf8JsonWriter json, Revert revert)
    {
        WriteLocation(json, new Location(revert.RequiredInFile, revert.RequiredAtLine, Column: 0));
        WriteMessage(json, "The column became required here.");
    }

    private static void WriteSuppression(Utf8JsonWriter json, string justification)
    {
        json.WriteString("kind", "inSource");
        json.WriteString("justification", justification);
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

    private static void WriteMessage(Utf8JsonWriter json, string text) =>
        json.WriteWrapped("message", "text", AsPlainText(text));

    // Even in plain text, SARIF reads "[text](target)" as a link and "{0}" as a placeholder.
    private static string AsPlainText(string text)
    {
        if (text.Contains("](", StringComparison.Ordinal))
        {
            text = text.Replace("\\", "\\\\").Replace("[", "\\[").Replace("]", "\\]");
        }

        return text.Replace("{", "{{").Replace("}", "}}");
    }

    private static string Level(Severity severity) => severity == Severity.Info ? "note" : severity.Label();

    /// <summary>A message about the run itself: something that was not analyzed, or a notice.</summary>
    private sealed record Notification(Severity Severity, string Text, string File, int Line);
}
