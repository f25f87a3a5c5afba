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

    /// <summary>A number and a noun with a regular plural: "1 error", "1,200 errors".</summary>
    public static string Counted(int count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>How long a NOT NULL lasted: "3 migrations and 30 hours".</summary>
    public static string DescribeGap(Revert revert) =>
        Counted(revert.Migrations, "migration")
        + revert.Elapsed switch
        {
            { TotalDays: >= 2 } time => $" and {Counted((int)time.TotalDays, "day")}",
            { TotalHours: >= 2 } time => $" and {Counted((int)time.TotalHours, "hour")}",
            { TotalMinutes: >= 1 } time => $" and {Counted((int)time.TotalMinutes, "minute")}",
            _ => "",
        };

    /// <summary>What is known about how often the rule is right.</summary>
    public static string Calibration(RuleDescriptor rule) =>
        rule.Category == RuleCategory.History
            ? $"{rule.Id} is uncalibrated: PostgreSQL cannot judge a finding about the past."
            : MeasuredClaims.For(rule.Id)?.Sentence ?? $"{rule.Id} has no measured precision.";
}
