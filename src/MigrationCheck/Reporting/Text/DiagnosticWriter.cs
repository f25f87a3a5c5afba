using System.Globalization;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Text;

/// <summary>Writes findings as a compiler does: heading, place, source line, caret, help.</summary>
internal sealed class DiagnosticWriter(Printer printer)
{
    /// <summary>For each fix that has been printed, the line of the finding that it was printed with.</summary>
    private readonly Dictionary<SharedFix, int> _printedFixes = [];

    /// <summary>Spaces as wide as the line number of the diagnostic that is being written.</summary>
    private string _gutter = "";

    public void Write(Finding finding)
    {
        var label = finding.IsAcknowledged ? "acknowledged" : finding.Severity.Label();
        var style = finding.IsAcknowledged ? Style.Note : Printer.StyleOf(finding.Severity);
        _gutter = GutterFor(finding.Location);
        WriteHeading($"{label}[{finding.Rule.Id}]", style, finding.Message);
        WriteSource(finding.Location, finding.Rule.Name, style);
        if (finding.AcknowledgedBecause is { } reason)
        {
            WriteNote("reason", reason);
        }
        else
        {
            WriteAdvice(finding);
        }

        printer.Line();
    }

    public void Write(Proof proof)
    {
        _gutter = GutterFor(proof.Location);
        WriteHeading($"safe[{proof.Rule.Id}]", Style.Good, proof.Reason);
        WriteSource(proof.Location, proof.Target.ToString(), Style.Good);
        printer.Line();
    }

    private static string LineNumber(Location location) => location.Line.ToString(CultureInfo.InvariantCulture);

    private static string GutterFor(Location location) => new(' ', LineNumber(location).Length);

    private void WriteHeading(string tag, Style style, string message) =>
        printer.Line(new Piece(tag, style), new Piece($": {message}", Style.Strong));

    private void WriteSource(Location location, string label, Style style)
    {
        var column = location is { Line: > 0, Column: > 0 } ? $":{location.Column}" : "";
        var arrow = new Piece($"{_gutter}--> ", Style.Frame);
        printer.Line(arrow, Wording.FileAndLine(location.File, location.Line), column);
        if (Excerpt.Of(location) is not { } excerpt)
        {
            return;
        }

        var bar = new Piece($"{_gutter} |", Style.Frame);
        var caretIndent = new string(' ', excerpt.CaretOffset + 1);
        var carets = new string('^', excerpt.CaretWidth);
        printer.Line(bar);
        printer.Line(new Piece($"{LineNumber(location)} | ", Style.Frame), excerpt.Text);
        printer.Line(bar, caretIndent, new Piece($"{carets} {label}".TrimEnd(), style));
    }

    private void WriteAdvice(Finding finding)
    {
        if (finding.Help is { } help)
        {
            WriteNote("help", help);
        }

        if (finding.Fix?.Text is { } fix)
        {
            WriteFix(finding, fix);
        }

        if (finding.Preflight is { } preflight)
        {
            WriteSql("preflight", preflight);
        }
    }

    private void WriteFix(Finding finding, string sql)
    {
        var fix = new SharedFix(finding.Location.File, finding.Rule.Id, finding.Statement, sql);
        if (_printedFixes.TryGetValue(fix, out var earlierLine))
        {
            WriteNote("fix", $"shown above, with the {finding.Rule.Id} finding on line {earlierLine}");
            return;
        }

        _printedFixes.Add(fix, finding.Location.Line);
        WriteSql("fix", sql);
    }

    private void WriteSql(string title, string sql)
    {
        printer.Line(new Piece($"{_gutter} = ", Style.Frame), new Piece($"{title}:", Style.Strong));
        printer.Block($"{_gutter}     ", sql);
    }

    private void WriteNote(string title, string text) =>
        printer.Line(new Piece($"{_gutter} = ", Style.Frame), new Piece($"{title}: ", Style.Strong), text);

    /// <summary>A fix replaces a whole statement, so all findings of one rule on that statement share it.</summary>
    private sealed record SharedFix(string File, RuleId RuleId, TextSpan Statement, string Sql);
}
