using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Text;

/// <summary>The role of a piece of text, which decides its colour in a terminal.</summary>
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
    private const int SpacesBetweenColumns = 2;

    private const string Bold = "\e[1m";
    private const string BoldRed = "\e[1;31m";
    private const string BoldGreen = "\e[1;32m";
    private const string BoldYellow = "\e[1;33m";
    private const string BoldBlue = "\e[1;34m";
    private const string BoldCyan = "\e[1;36m";
    private const string Reset = "\e[0m";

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
        var line = colour ? JoinInColour(pieces) : JoinPlain(pieces);
        if (DisplayText.BeginsLikeCommand(line))
        {
            line = line.Insert(line.IndexOf(':'), "\\");
        }

        output.Write(line);
        output.Write('\n');
    }

    /// <summary>Writes text of several lines, and indents each one that is not empty.</summary>
    public void Block(string indent, string text)
    {
        foreach (var line in text.TrimEnd().Split('\n'))
        {
            var content = line.TrimEnd('\r');
            Line(content.Length > 0 ? indent + content : "");
        }
    }

    /// <summary>Writes rows whose cells line up.</summary>
    public void Table(string indent, IReadOnlyList<Piece[]> rows)
    {
        if (rows.Count == 0)
        {
            return;
        }

        var columns = Enumerable.Range(0, rows[0].Length);
        var widths = columns.Select(column => rows.Max(row => Width(row[column]))).ToArray();
        foreach (var row in rows)
        {
            TableRow(indent, row, widths);
        }
    }

    private static int Width(Piece piece) => DisplayText.WidthOnceEscaped(piece.Text);

    private static string EscapeAndPaint(Piece piece)
    {
        var text = DisplayText.Escape(piece.Text);
        return piece.Style switch
        {
            Style.Strong => Bold + text + Reset,
            Style.Frame => BoldBlue + text + Reset,
            Style.Error => BoldRed + text + Reset,
            Style.Warning => BoldYellow + text + Reset,
            Style.Note => BoldCyan + text + Reset,
            Style.Good => BoldGreen + text + Reset,
            _ => text,
        };
    }

    private void TableRow(string indent, Piece[] row, int[] widths)
    {
        // The row stops at its last cell with text, so that it does not end in spaces.
        var lastFilled = Array.FindLastIndex(row, cell => cell.Text.Length > 0);
        List<Piece> pieces = [indent];
        for (var column = 0; column <= lastFilled; column++)
        {
            pieces.Add(row[column]);
            if (column < lastFilled)
            {
                var padding = widths[column] - Width(row[column]) + SpacesBetweenColumns;
                pieces.Add(new string(' ', padding));
            }
        }

        Line([.. pieces]);
    }

    private string JoinInColour(ReadOnlySpan<Piece> pieces)
    {
        _line.Clear();
        foreach (var piece in pieces)
        {
            _line.Append(EscapeAndPaint(piece));
        }

        return _line.ToString();
    }

    /// <summary>Escapes after joining, because two pieces such as <c>##</c> and <c>[</c> can form a command.</summary>
    private string JoinPlain(ReadOnlySpan<Piece> pieces)
    {
        _line.Clear();
        foreach (var piece in pieces)
        {
            _line.Append(piece.Text);
        }

        return DisplayText.Escape(_line.ToString());
    }
}
