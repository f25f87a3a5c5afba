using System.Text.Json;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;

namespace MigrationCheck.Reporting.Json;

/// <summary>The report for scripts. Fields may be added; none is renamed or removed within a version.</summary>
internal static class JsonFormat
{
    public static void Write(Report report, Stream output) =>
        JsonOutput.WriteVersioned(output, json => WriteReport(json, report));

    public static void WriteGap(Utf8JsonWriter json, Gap gap)
    {
        json.WriteString("file", gap.File);
        json.WriteNumber("line", gap.Line);
        json.WriteString("reason", gap.Reason);
        json.WriteBoolean("inCheckedMigration", gap.IsChecked);
    }

    public static void WriteNotice(Utf8JsonWriter json, Notice notice)
    {
        json.WriteString("file", notice.File);
        json.WriteNumber("line", notice.Line);
        json.WriteString("message", notice.Message);
    }

    private static void WriteReport(Utf8JsonWriter json, Report report)
    {
        json.WriteObjects("histories", report.Histories, WriteHistory);
        json.WriteObjects("findings", report.Findings, WriteFinding);
        json.WriteObjects("notAnalyzed", report.NotAnalyzed, WriteGap);
        json.WriteObjects("notices", report.Notices, WriteNotice);
        json.WriteObjects("proofs", report.Proofs, WriteProof);
        json.WriteObjects("assumptions", report.Assumptions, WriteAssumption);
    }

    private static void WriteAssumption(Utf8JsonWriter json, Assumption assumption)
    {
        json.WriteString("name", assumption.Name);
        json.WriteString("text", assumption.Text);
    }

    private static void WriteHistory(Utf8JsonWriter json, HistorySummary history)
    {
        json.WriteString("root", TreePath.Display(history.Root));
        json.WriteString("layout", history.Layout);
        json.WriteNumber("migrations", history.Migrations);
        json.WriteNumber("checked", history.Checked);
    }

    private static void WriteFinding(Utf8JsonWriter json, Finding finding)
    {
        json.WriteString("rule", finding.Rule.Id.ToString());
        json.WriteString("name", finding.Rule.Name);
        json.WriteString("severity", finding.Severity.Label());
        WriteLocation(json, finding.Location);
        json.WriteObject("target", finding.Target, WriteTarget);
        json.WriteString("message", finding.Message);
        json.WriteString("help", finding.Help);
        json.WriteString("fix", finding.Fix?.Text);
        json.WriteString("applicability", Wording.ApplicabilityOf(finding.Fix));
        json.WriteObjects("edits", finding.Fix?.Edits ?? [], WriteEdit);
        json.WriteString("sqlstate", finding.SqlState);
        json.WriteString("preflight", finding.Preflight);
        json.WriteString("preflightResult", finding.PreflightResult?.ToString().ToLowerInvariant());
        WriteRows(json, finding.Rows);
        json.WriteObject("acknowledged", finding.AcknowledgedBecause, WriteAcknowledgement);
        if (finding.Revert is not null)
        {
            json.WriteObject("revert", finding.Revert, WriteRevert);
        }
    }

    private static void WriteEdit(Utf8JsonWriter json, Edit edit)
    {
        json.WriteString("file", edit.File);
        json.WriteNumber("line", edit.Range.Start.Line);
        json.WriteNumber("column", edit.Range.Start.Column);
        json.WriteNumber("endLine", edit.Range.End.Line);
        json.WriteNumber("endColumn", edit.Range.End.Column);
        json.WriteString("text", edit.Text);
    }

    private static void WriteAcknowledgement(Utf8JsonWriter json, string reason) => json.WriteString("reason", reason);

    private static void WriteRevert(Utf8JsonWriter json, Revert revert)
    {
        json.WriteString("requiredInFile", revert.RequiredInFile);
        json.WriteNumber("requiredAtLine", revert.RequiredAtLine);
        json.WriteNumber("migrationsLater", revert.Migrations);
        if (revert.Elapsed is { } elapsed)
        {
            json.WriteNumber("secondsLater", (long)elapsed.TotalSeconds);
        }
        else
        {
            json.WriteNull("secondsLater");
        }

        json.WriteBoolean("calibrated", false);
    }

    private static void WriteProof(Utf8JsonWriter json, Proof proof)
    {
        json.WriteString("rule", proof.Rule.Id.ToString());
        json.WriteString("name", proof.Rule.Name);
        WriteLocation(json, proof.Location);
        json.WriteObject("target", proof.Target, WriteTarget);
        json.WriteString("reason", proof.Reason);
    }

    private static void WriteLocation(Utf8JsonWriter json, Location location)
    {
        json.WriteString("file", location.File);
        json.WriteNumber("line", location.Line);
        json.WriteNumber("column", location.Column);
    }

    private static void WriteRows(Utf8JsonWriter json, long? rows)
    {
        if (rows is { } count)
        {
            json.WriteNumber("rows", count);
        }
        else
        {
            json.WriteNull("rows");
        }
    }

    private static void WriteTarget(Utf8JsonWriter json, Target target)
    {
        json.WriteString("schema", target.Schema);
        json.WriteString("table", target.Table);
        json.WriteString("column", target.Column);
        if (target.Name is not null)
        {
            json.WriteString("name", target.Name);
        }
    }
}
