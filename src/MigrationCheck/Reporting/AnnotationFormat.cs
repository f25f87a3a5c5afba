using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.Reporting;

/// <summary>A report as GitHub Actions workflow commands, which GitHub shows on the lines of a pull request.</summary>
internal static class AnnotationFormat
{
    /// <param name="perLevel">The most annotations to write for each severity. The most urgent come first.</param>
    public static string Render(Report report, int perLevel = int.MaxValue)
    {
        var findings = report
            .Findings.Where(finding => !finding.IsAcknowledged)
            .OrderByDescending(finding => finding.Severity)
            .ThenBy(FindingGroups.Of)
            .Select(AnnotateFinding);
        var gaps = report.NotAnalyzed.Where(gap => gap.IsChecked).Select(AnnotateGap);
        var notices = report.Notices.Select(AnnotateNotice);
        var levels = findings.Concat(gaps).Concat(notices).GroupBy(annotation => annotation.Severity);

        var output = new StringBuilder();
        foreach (var annotation in levels.SelectMany(level => level.Take(perLevel)))
        {
            output.Append(Command(annotation.Severity, annotation.Message, annotation.Properties)).Append('\n');
        }

        return output.ToString();
    }

    /// <summary>One workflow command. It stays on one line, whatever the message holds.</summary>
    public static string Command(Severity severity, string message, string properties = $"title={Product.Name}")
    {
        var level = severity switch
        {
            Severity.Error => "error",
            Severity.Warning => "warning",
            _ => "notice",
        };
        return $"::{level} {properties}::{EscapeData(message)}";
    }

    private static Annotation AnnotateFinding(Finding finding)
    {
        var location = finding.Location;
        var place = PlaceProperties(location.File, location.Line);
        var column = location is { Line: > 0, Column: > 0 } ? $"col={location.Column}," : "";
        var title = $"title={finding.Rule.Id} {finding.Rule.Name}";
        var message = finding.Help is null ? finding.Message : $"{finding.Message}\n{finding.Help}";
        return new Annotation(finding.Severity, message, place + column + title);
    }

    private static Annotation AnnotateGap(Gap gap) =>
        new(Severity.Info, gap.Reason, $"{PlaceProperties(gap.File, gap.Line)}title=Not analyzed");

    private static Annotation AnnotateNotice(Notice notice) =>
        new(Severity.Info, notice.Message, $"{PlaceProperties(notice.File, notice.Line)}title={Product.Name}");

    /// <summary>Each property ends in a comma, because a title always follows: <c>file=a.sql,line=3,</c>.</summary>
    private static string PlaceProperties(string file, int line)
    {
        if (file.Length == 0)
        {
            return "";
        }

        var fileProperty = $"file={EscapeProperty(file)},";
        return line > 0 ? $"{fileProperty}line={line}," : fileProperty;
    }

    private static string EscapeData(string text)
    {
        var lines = text.Split('\n').Select(line => DisplayText.Escape(line).Replace("%", "%25"));
        return string.Join("%0A", lines);
    }

    private static string EscapeProperty(string text) => EscapeData(text).Replace(":", "%3A").Replace(",", "%2C");

    /// <summary>The parts of one workflow command.</summary>
    private sealed record Annotation(Severity Severity, string Message, string Properties);
}
