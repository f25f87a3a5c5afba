using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Text;

/// <summary>The report for a terminal or a CI log. No line of it can be read as a workflow command.</summary>
internal static class TextFormat
{
    private const int BriefGapCount = 10;
    private const int ManyFindings = 20;

    /// <param name="brief">Cut the list of what was skipped in migrations that are not being checked.</param>
    public static void Write(Report report, TextWriter output, bool colour = false, bool brief = false)
    {
        var printer = new Printer(output, colour);
        var diagnostics = new DiagnosticWriter(printer);
        foreach (var finding in report.Findings.Where(finding => !IsHistorical(finding)))
        {
            diagnostics.Write(finding);
        }

        foreach (var proof in report.Proofs)
        {
            diagnostics.Write(proof);
        }

        WriteHistory(printer, [.. report.Findings.Where(IsHistorical)]);
        WriteGaps(printer, "Not analyzed", [.. report.NotAnalyzed.Where(gap => gap.IsChecked)]);
        WriteGaps(printer, "Not analyzed in the history", [.. report.NotAnalyzed.Where(gap => !gap.IsChecked)], brief);
        WriteNotices(printer, report.Notices);
        WriteTally(printer, report.Findings);
        WriteSummary(printer, report);
    }

    public static void WriteGaps(Printer printer, string title, IReadOnlyList<Gap> gaps, bool brief = false)
    {
        var shown = brief && gaps.Count > BriefGapCount ? BriefGapCount : gaps.Count;
        var items = gaps.Take(shown).Select(gap => Item(gap.File, gap.Line, gap.Reason));
        WriteList(
            printer,
            title,
            shown < gaps.Count ? [.. items, $"and {gaps.Count - shown} more, which --verbose lists"] : [.. items]
        );
    }

    public static void WriteNotices(Printer printer, IReadOnlyList<Notice> notices) =>
        WriteList(printer, "Notices", [.. notices.Select(notice => Item(notice.File, notice.Line, notice.Message))]);

    private static bool IsHistorical(Finding finding) => finding.Rule.Category == RuleCategory.History;

    private static string Item(string file, int line, string text) =>
        file.Length == 0 ? text : $"{DiagnosticWriter.Place(file, line)}: {text}";

    private static void WriteList(Printer printer, string title, List<string> items)
    {
        if (items.Count == 0)
        {
            return;
        }

        printer.Line(new Piece(title, Style.Strong));
        items.ForEach(item => printer.Line("  - ", item));
        printer.Line();
    }

    private static void WriteHistory(Printer printer, List<Finding> findings)
    {
        if (findings.Count == 0)
        {
            return;
        }

        printer.Line(new Piece("Historical context", Style.Strong), " (uncalibrated; never fails the check)");
        foreach (var finding in findings)
        {
            printer.Line(
                "  ",
                new Piece($"{finding.Severity.Label()}[{finding.Rule.Id}]", Style.Note),
                $": {finding.Message}"
            );
            if (finding.Revert is { } revert)
            {
                printer.Line("    required in ", DiagnosticWriter.Place(revert.RequiredInFile, revert.RequiredAtLine));
            }

            printer.Line(
                "    reverted in ",
                DiagnosticWriter.Place(finding.Location.File, finding.Location.Line),
                Distance(finding.Revert)
            );
            if (finding.AcknowledgedBecause is { } reason)
            {
                printer.Line("    acknowledged: ", reason);
            }
        }

        printer.Line();
    }

    private static string Distance(Revert? revert) => revert is null ? "" : $" ({DescribeGap(revert)} later)";

    // A long report is easier to take one rule at a time.
    private static void WriteTally(Printer printer, IReadOnlyList<Finding> findings)
    {
        var byRule = findings.Where(finding => !finding.IsAcknowledged).CountBy(finding => finding.Rule).ToList();
        if (byRule.Count > 1 && byRule.Sum(count => count.Value) > ManyFindings)
        {
            WriteList(
                printer,
                "Findings by rule",
                [
                    .. byRule
                        .Select(count => $"{count.Key.Id} {count.Key.Name}: {count.Value}")
                        .Order(StringComparer.Ordinal),
                ]
            );
        }
    }

    private static void WriteSummary(Printer printer, Report report)
    {
        foreach (var history in report.Histories)
        {
            // Repeatable migrations are checked but not counted.
            var share =
                history.Checked < history.Migrations
                    ? $"{history.Checked} of {Counted(history.Migrations, "migration")}"
                    : Counted(history.Checked, "migration");
            printer.Line($"Checked {share} in {TreePath.Display(history.Root)} ({history.Layout}).");
        }

        var (errors, warnings) = (report.Count(Severity.Error), report.Count(Severity.Warning));
        var acknowledged = report.Findings.Count(finding => finding.IsAcknowledged);
        var skipped = report.NotAnalyzed.Count(gap => gap.IsChecked);
        var style =
            errors > 0 ? Style.Error
            : warnings + skipped > 0 ? Style.Warning
            : Style.Good;
        var nothingToCheck = report.Histories.Count == 0 && errors + warnings + skipped == 0;
        printer.Line(
            new Piece(
                nothingToCheck
                    ? "No migrations to check"
                    : $"{Counted(errors, "error")}, {Counted(warnings, "warning")}",
                style
            ),
            acknowledged > 0 ? $", {acknowledged} acknowledged" : "",
            skipped > 0 ? $"; {Counted(skipped, "part")} not analyzed." : "."
        );
    }
}
