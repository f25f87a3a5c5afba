using System.Globalization;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Text;

/// <summary>Writes findings as a compiler does: heading, place, source line, caret, help.</summary>
internal sealed class DiagnosticWriter(Printer printer)
{
    private readonly Dictionary<Advice, int> _adviceLines = [];
    private string _gutter = "";

    public static string Place(string file, int line) => line > 0 ? $"{file}:{line}" : file;

    public void Write(Finding finding)
    {
        var (label, style) = finding.IsAcknowledged
            ? ("acknowledged", Style.Note)
            : (finding.Severity.Label(), Printer.StyleOf(finding.Severity));
        printer.Line(new Piece($"{label}[{finding.Rule.Id}]", style), new Piece($": {finding.Message}", Style.Strong));
        WriteSource(finding.Location, finding.Rule.Name, style);
        if (finding.AcknowledgedBecause is { } reason)
        {
            WriteNote("reason", reason);
        }
        else
        {
            WriteAdvice(finding);
            WriteSql("preflight", finding.Preflight);
        }

        printer.Line();
    }

    public void Write(Proof proof)
    {
        printer.Line(new Piece($"safe[{proof.Rule.Id}]", Style.Good), new Piece($": {proof.Reason}", Style.Strong));
        WriteSource(proof.Location, proof.Target.ToString(), Style.Good);
        printer.Line();
    }

    private void WriteSource(Location location, string label, Style style)
    {
        var number = location.Line.ToString(CultureInfo.InvariantCulture);
        _gutter = new string(' ', number.Length);
        var column = location is { Line: > 0, Column: > 0 } ? $":{location.Column}" : "";
        printer.Line(new Piece($"{_gutter}--> ", Style.Frame), Place(location.File, location.Line), column);
        if (Excerpt.Of(location) is { } excerpt)
        {
            var bar = new Piece($"{_gutter} |", Style.Frame);
            printer.Line(bar);
            printer.Line(new Piece($"{number} | ", Style.Frame), excerpt.Text);
            printer.Line(
                bar,
                new string(' ', excerpt.CaretOffset + 1),
                new Piece($"{new string('^', excerpt.CaretWidth)} {label}".TrimEnd(), style)
            );
        }
    }

    // A fix replaces the whole statement, so the findings of one rule on it share one.
    private void WriteAdvice(Finding finding)
    {
        if (finding.Help is { } help)
        {
            WriteNote("help", help);
        }

        if (finding.Fix?.Text is not { } fix)
        {
            return;
        }

        var advice = new Advice(finding.Location.File, finding.Rule.Id, finding.Statement, fix);
        if (_adviceLines.TryAdd(advice, finding.Location.Line))
        {
            WriteSql("fix", fix);
        }
        else
        {
            WriteNote("fix", $"shown above, with the {finding.Rule.Id} finding on line {_adviceLines[advice]}");
        }
    }

    private void WriteSql(string title, string? sql)
    {
        if (sql is not null)
        {
            printer.Line(new Piece($"{_gutter} = ", Style.Frame), new Piece($"{title}:", Style.Strong));
            printer.Block($"{_gutter}     ", sql);
        }
    }

    private void WriteNote(string title, string text) =>
        printer.Line(new Piece($"{_gutter} = ", Style.Frame), new Piece($"{title}: ", Style.Strong), text);

    private sealed record Advice(string File, RuleId RuleId, TextSpan Statement, string Fix);
}
