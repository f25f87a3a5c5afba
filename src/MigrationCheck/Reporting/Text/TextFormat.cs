using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Text;

/// <summary>The report for a terminal or a CI log. No line of it can be read as a workflow command.</summary>
internal static class TextFormat
{
    private const int MaxEarlierGapsToList = 3;
    private const int MaxFindingsWithoutTally = 20;

    /// <param name="brief">Whether to shorten the lists about the earlier migrations: gaps and reverts.</param>
    /// <param name="nextSteps">Lines from <see cref="NextSteps"/>, which go above the totals.</param>
    public static void Write(
        Report report,
        TextWriter output,
        bool colour = false,
        bool brief = false,
        IReadOnlyList<string>? nextSteps = null
    )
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

        WriteList(printer, "Assumptions", [.. report.Assumptions.Select(item => $"{item.Name}: {item.Text}")]);
        WriteHistory(printer, [.. report.Findings.Where(IsHistorical)], brief);
        WriteGaps(printer, "Not analyzed", [.. report.NotAnalyzed.Where(gap => gap.IsChecked)]);
        WriteEarlierGaps(printer, [.. report.NotAnalyzed.Where(gap => !gap.IsChecked)], brief);
        WriteNotices(printer, report.Notices);
        WriteTally(printer, report.Findings);
        WriteNextSteps(printer, nextSteps ?? []);
        WriteCheckedHistories(printer, report.Histories);
        WriteTotals(printer, report);
    }

    public static void WriteGaps(Printer printer, string title, IReadOnlyList<Gap> gaps)
    {
        var items = gaps.Select(gap => ListItem(gap.File, gap.Line, gap.Reason)).ToList();
        WriteList(printer, title, items);
    }

    public static void WriteNotices(Printer printer, IReadOnlyList<Notice> notices)
    {
        var items = notices.Select(notice => ListItem(notice.File, notice.Line, notice.Message)).ToList();
        WriteList(printer, "Notices", items);
    }

    private static bool IsHistorical(Finding finding) => finding.Rule.Category == RuleCategory.History;

    private static string ListItem(string file, int line, string text) =>
        file.Length == 0 ? text : $"{FileAndLine(file, line)}: {text}";

    private static void WriteList(Printer printer, string title, List<string> items)
    {
        if (items.Count == 0)
        {
            return;
        }

        printer.Line(new Piece(title, Style.Strong));
        foreach (var item in items)
        {
            printer.Line("  - ", item);
        }

        printer.Line();
    }

    /// <summary>A long history has dozens of gaps, which would push the findings off the screen.</summary>
    private static void WriteEarlierGaps(Printer printer, List<Gap> gaps, bool brief)
    {
        const string Title = "Not analyzed in the history";
        if (!brief || gaps.Count <= MaxEarlierGapsToList)
        {
            WriteGaps(printer, Title, gaps);
            return;
        }

        printer.Line(new Piece(Title, Style.Strong), $": {Counted(gaps.Count, "step")}, which --verbose lists.");
        printer.Line();
    }

    private static void WriteNextSteps(Printer printer, IReadOnlyList<string> lines)
    {
        if (lines.Count == 0)
        {
            return;
        }

        foreach (var line in lines)
        {
            printer.Line(line);
        }

        printer.Line();
    }

    private static void WriteHistory(Printer printer, List<Finding> findings, bool brief)
    {
        if (findings.Count == 0)
        {
            return;
        }

        printer.Line(new Piece("Historical context", Style.Strong), " (uncalibrated; never fails the check)");
        bool IsSummedUp(Finding finding) => brief && finding.Revert is { IsOnUntouchedTable: true };
        foreach (var finding in findings.Where(finding => !IsSummedUp(finding)))
        {
            WriteHistoricalFinding(printer, finding);
        }

        var unrelated = findings.FindAll(IsSummedUp);
        if (unrelated.Count > 0)
        {
            var tag = new Piece($"{unrelated[0].Severity.Label()}[{unrelated[0].Rule.Id}]", Style.Note);
            var summary = UnrelatedReverts(unrelated, finding => finding.Target.ToString());
            printer.Line("  ", tag, $": {summary}. --verbose says more.");
        }

        printer.Line();
    }

    private static void WriteHistoricalFinding(Printer printer, Finding finding)
    {
        var tag = new Piece($"{finding.Severity.Label()}[{finding.Rule.Id}]", Style.Note);
        printer.Line("  ", tag, $": {finding.Message}");

        var revert = finding.Revert;
        if (revert is not null)
        {
            printer.Line("    required in ", FileAndLine(revert.RequiredInFile, revert.RequiredAtLine));
        }

        var delay = revert is null ? "" : $" ({TimeUntilRevert(revert)} later)";
        printer.Line("    reverted in ", FileAndLine(finding.Location.File, finding.Location.Line), delay);
        if (finding.AcknowledgedBecause is { } reason)
        {
            printer.Line("    acknowledged: ", reason);
        }
    }

    /// <summary>Counts the findings of each rule, since a long report is easier to work through rule by rule.</summary>
    private static void WriteTally(Printer printer, IReadOnlyList<Finding> findings)
    {
        var countByRule = findings.Where(FindingGroups.IsOpen).CountBy(finding => finding.Rule).ToList();
        var total = countByRule.Sum(entry => entry.Value);
        if (countByRule.Count <= 1 || total <= MaxFindingsWithoutTally)
        {
            return;
        }

        var items = countByRule.Select(entry => $"{entry.Key.Id} {entry.Key.Name}: {entry.Value}");
        WriteList(printer, "Findings by rule", [.. items.Order(StringComparer.Ordinal)]);
    }

    private static void WriteCheckedHistories(Printer printer, IReadOnlyList<HistorySummary> histories)
    {
        foreach (var history in histories)
        {
            // Checked can exceed Migrations, because only Checked counts repeatable migrations.
            var share =
                history.Checked < history.Migrations
                    ? $"{history.Checked} of {Counted(history.Migrations, "migration")}"
                    : Counted(history.Checked, "migration");
            printer.Line($"Checked {share} in {TreePath.Display(history.Root)} ({history.Layout}).");
        }
    }

    private static void WriteTotals(Printer printer, Report report)
    {
        var errors = report.Count(Severity.Error);
        var warnings = report.Count(Severity.Warning);
        var acknowledged = report.Findings.Count(finding => finding.IsAcknowledged);
        var skipped = report.NotAnalyzed.Count(gap => gap.IsChecked);

        var nothingToCheck = report.Histories.Count == 0 && errors + warnings + skipped == 0;
        var totals = nothingToCheck
            ? "No migrations to check"
            : $"{Counted(errors, "error")}, {Counted(warnings, "warning")}";
        var acknowledgedNote = acknowledged > 0 ? $", {acknowledged} acknowledged" : "";
        var skippedNote = skipped > 0 ? $"; {Counted(skipped, "part")} not analyzed" : "";
        printer.Line(new Piece(totals, StyleOfTotals(errors, warnings, skipped)), acknowledgedNote, skippedNote, ".");
    }

    private static Style StyleOfTotals(int errors, int warnings, int skipped)
    {
        if (errors > 0)
        {
            return Style.Error;
        }

        return warnings > 0 || skipped > 0 ? Style.Warning : Style.Good;
    }
}
