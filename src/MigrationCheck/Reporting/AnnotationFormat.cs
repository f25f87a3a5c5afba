using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.Reporting;

/// <summary>A report as GitHub Actions workflow commands, which GitHub shows on the lines of a pull request.</summary>
internal static class AnnotationFormat
{
    /// <param name="perLevel">The most errors, warnings and notices to write of each. The gravest come first.</param>
    public static string Render(Report report, int perLevel = int.MaxValue)
    {
        var findings = report
            .Findings.Where(finding => !finding.IsAcknowledged)
            .OrderByDescending(finding => finding.Severity)
            .ThenBy(FindingGroups.Of)
            .Select(finding => (finding.Severity, Line: Annotate(finding)));
        var gaps = report
            .NotAnalyzed.Where(gap => gap.IsChecked)
            .Select(gap =>
                (
                    Severity: Severity.Info,
                    Line: Command(Severity.Info, gap.Reason, Place(gap.File, gap.Line) + "title=Not analyzed")
                )
            );
        var notices = report.Notices.Select(notice =>
            (
                Severity: Severity.Info,
                Line: Command(Severity.Info, notice.Message, Place(notice.File, notice.Line) + "title=migration-check")
            )
        );

        var output = new StringBuilder();
        foreach (var level in findings.Concat(gaps).Concat(notices).GroupBy(annotation => annotation.Severity))
        {
            foreach (var annotation in level.Take(perLevel))
            {
                output.Append(annotation.Line).Append('\n');
            }
        }

        return output.ToString();
    }

    /// <summary>One workflow command, on one line whatever the message holds.</summary>
    public static string Command(Severity severity, string message, string properties = "title=migration-check")
    {
        var level = severity switch
        {
            Severity.Error => "error",
            Severity.Warning => "warning",
            _ => "notice",
        };
        return $"::{level} {properties}::{EscapeData(message)}";
    }

    private static string Annotate(Finding finding)
    {
        var (file, line, column, _, _) = finding.Location;
        var properties =
            Place(file, line)
            + (line > 0 && column > 0 ? $"col={column}," : "")
            + $"title={finding.Rule.Id} {finding.Rule.Name}";
        return Command(
            finding.Severity,
            finding.Help is null ? finding.Message : $"{finding.Message}\n{finding.Help}",
            properties
        );
    }

    private static string Place(string file, int line) =>
        file.Length == 0 ? "" : $"file={EscapeProperty(file)},{(line > 0 ? $"line={line}," : "")}";

    private static string EscapeData(string text) =>
        string.Join("%0A", text.Split('\n').Select(line => DisplayText.Escape(line).Replace("%", "%25")));

    private static string EscapeProperty(string text) => EscapeData(text).Replace(":", "%3A").Replace(",", "%2C");
}
