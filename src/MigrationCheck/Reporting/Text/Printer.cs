using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Text;

internal enum Style
{
    Plain,
    Strong,
    Frame,
    Error,
    Warning,
    Note,
    Good,
}

/// <summary>A piece of a line. Its text may come from a file.</summary>
internal readonly record struct Piece(string Text, Style Style = Style.Plain)
{
    public static implicit operator Piece(string text) => new(text);
}

/// <summary>Writes whole lines in which no piece can act on a terminal or a CI runner.</summary>
internal sealed class Printer(TextWriter output, bool colour = false)
{
    private readonly StringBuilder _line = new();

    public static Style StyleOf(Severity severity) =>
        severity switch
        {
            Severity.Error => Style.Error,
            Severity.Warning => Style.Warning,
            _ => Style.Note,
        };

    public void Line(params ReadOnlySpan<Piece> pieces)
    {
        // Without colour the pieces touch, so they are escaped as one.
        _line.Clear();
        foreach (var piece in pieces)
        {
            _line.Append(colour ? Paint(piece) : piece.Text);
        }

        var line = colour ? _line.ToString() : DisplayText.Escape(_line.ToString());
        output.Write(DisplayText.BeginsLikeCommand(line) ? line.Insert(line.IndexOf(':'), "\\") : line);
        output.Write('\n');
    }

    /// <summary>Text of several lines, each behind the indent.</summary>
    public void Block(string indent, string text)
    {
        foreach (var line in text.TrimEnd().Split('\n'))
        {
            Line(line.TrimEnd('\r') is { Length: > 0 } content ? indent + content : "");
        }
    }

    /// <summary>Rows whose cells line up.</summary>
    public void Table(string indent, IReadOnlyList<Piece[]> rows)
    {
        var widths = Enumerable
            .Range(0, rows.Count == 0 ? 0 : rows[0].Length)
            .Select(column => rows.Max(row => Width(row[column])))
            .ToArray();
        foreach (var row in rows)
        {
            var last = Array.FindLastIndex(row, cell => cell.Text.Length > 0);
            List<Piece> pieces = [indent];
            for (var column = 0; column <= last; column++)
            {
                pieces.Add(row[column]);
                pieces.Add(column < last ? new string(' ', widths[column] - Width(row[column]) + 2) : "");
            }

            Line([.. pieces]);
        }
    }

    private static int Width(Piece piece) => DisplayText.Width(DisplayText.Escape(piece.Text));

    private static string Paint(Piece piece)
    {
        var text = DisplayText.Escape(piece.Text);
        return piece.Style switch
        {
            Style.Strong => $"\e[1m{text}\e[0m",
            Style.Frame => $"\e[1;34m{text}\e[0m",
            Style.Error => $"\e[1;31m{text}\e[0m",
            Style.Warning => $"\e[1;33m{text}\e[0m",
            Style.Note => $"\e[1;36m{text}\e[0m",
            Style.Good => $"\e[1;32m{text}\e[0m",
            _ => text,
        };
    }
}
