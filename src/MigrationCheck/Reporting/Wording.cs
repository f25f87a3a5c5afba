using System.Globalization;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting;

/// <summary>Words that several formats share.</summary>
internal static class Wording
{
    public static string Label(this Severity severity) =>
        severity switch
        {
            Severity.Error => "error",
            Severity.Warning => "warning",
            _ => "info",
        };

    /// <summary>Null where there is nothing to apply.</summary>
    public static string? ApplicabilityOf(Fix? fix) =>
        fix is { Edits.Count: > 0 } ? fix.Applicability.ToString().ToLowerInvariant() : null;

    /// <summary>A number with thousands separators: "1,200".</summary>
    public static string Number(int count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A number and a noun with a regular plural: "1 error", "1,200 errors".</summary>
    public static string Counted(int count, string noun) => count == 1 ? $"1 {noun}" : $"{Number(count)} {noun}s";

    /// <summary>A file and its line, as in "a.sql:3". Line 0 stands for the whole file.</summary>
    public static string FileAndLine(string file, int line) => line > 0 ? $"{file}:{line}" : file;

    /// <summary>How long a NOT NULL lasted before it was taken back: "3 migrations and 30 hours".</summary>
    public static string TimeUntilRevert(Revert revert)
    {
        var migrations = Counted(revert.Migrations, "migration");
        var duration = revert.Elapsed switch
        {
            { TotalDays: >= 2 } time => Counted((int)time.TotalDays, "day"),
            { TotalHours: >= 2 } time => Counted((int)time.TotalHours, "hour"),
            { TotalMinutes: >= 1 } time => Counted((int)time.TotalMinutes, "minute"),
            _ => null,
        };
        return duration is null ? migrations : $"{migrations} and {duration}";
    }

    /// <summary>Sums up the reverts that have nothing to do with a change, and names the first of them.</summary>
    public static string UnrelatedReverts(IReadOnlyList<Finding> reverts, Func<Finding, string> nameOf)
    {
        const int MaxNames = 2;
        var tables = reverts.Count == 1 ? "a table" : "tables";
        var names = string.Join(", ", reverts.Take(MaxNames).Select(nameOf));
        var rest = reverts.Count > MaxNames ? $" and {Number(reverts.Count - MaxNames)} more" : "";
        return $"{Counted(reverts.Count, "earlier NOT NULL revert")} on {tables} that this change does not touch: "
            + $"{names}{rest}";
    }

    /// <summary>What is known about how often the rule is right.</summary>
    public static string Calibration(RuleDescriptor rule)
    {
        if (rule.Category == RuleCategory.History)
        {
            return $"{rule.Id} is uncalibrated: PostgreSQL cannot judge a finding about the past.";
        }

        return MeasuredClaims.For(rule.Id)?.Sentence ?? $"{rule.Id} has no measured precision.";
    }

    /// <summary>The comment that acknowledges a rule in this file; null for JSON, which has no comments.</summary>
    public static string? AcknowledgementIn(string file, RuleDescriptor rule) =>
        CommentIn(file, $"verify: ack {rule.Id} <reason>");

    private static string? CommentIn(string file, string text) =>
        Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".py" or ".rb" or ".yaml" or ".yml" => $"# {text}",
            ".js" or ".mjs" or ".cjs" or ".ts" or ".mts" or ".cts" or ".cs" => $"// {text}",
            ".xml" => $"<!-- {text} -->",
            ".json" => null,
            _ => $"-- {text}",
        };
}
