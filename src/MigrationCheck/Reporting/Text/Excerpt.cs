using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Text;

/// <summary>The part of a source line to show, and where to underline it, in terminal cells.</summary>
internal readonly record struct Excerpt(string Text, int CaretOffset, int CaretWidth)
{
    private const int MaxLength = 140;
    private const int Lead = 40;
    private const string Ellipsis = "...";

    /// <summary>Null when the location has no text, or points past the part of the line that was kept.</summary>
    public static Excerpt? Of(Location location)
    {
        var line = location.SourceLine.TrimEnd('\r');
        var start = Math.Max(0, location.Column - 1 - location.SourceStart);
        if (line.Length == 0 || start > line.Length)
        {
            return null;
        }

        var from = line.Length <= MaxLength || start <= Lead + Ellipsis.Length ? 0 : WholeCharacter(line, start - Lead);
        var to = WholeCharacter(line, from + MaxLength);
        var end = Math.Clamp(start + location.Length, start, to);
        var opening = from > 0 ? Ellipsis : "";
        var offset = Cells(line.AsSpan(from..start));
        return new Excerpt(
            opening + line[from..to] + (to < line.Length ? Ellipsis : ""),
            opening.Length + offset,
            Math.Max(1, Cells(line.AsSpan(from..end)) - offset)
        );
    }

    private static int Cells(ReadOnlySpan<char> text) => DisplayText.Width(DisplayText.Escape(text));

    private static int WholeCharacter(string line, int index) =>
        index >= line.Length ? line.Length
        : char.IsLowSurrogate(line[index]) ? index - 1
        : index;
}
