using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Text;

/// <summary>The part of a source line to show, and where to underline it, in terminal cells.</summary>
internal readonly record struct Excerpt(string Text, int CaretOffset, int CaretWidth)
{
    private const int MaxLength = 140;
    private const string Ellipsis = "...";

    /// <summary>How many characters to show before the underline when the start of a long line is cut off.</summary>
    private const int LeadingContext = 40;

    /// <summary>Null when the location has no text, or points past the part of the line that was kept.</summary>
    public static Excerpt? Of(Location location)
    {
        var line = location.SourceLine.TrimEnd('\r');
        var underlineStart = Math.Max(0, location.Column - 1 - location.SourceStart);
        if (line.Length == 0 || underlineStart > line.Length)
        {
            return null;
        }

        var shownStart = FirstShownIndex(line, underlineStart);
        var shownEnd = CharacterBoundary(line, shownStart + MaxLength);
        var opening = shownStart > 0 ? Ellipsis : "";
        var closing = shownEnd < line.Length ? Ellipsis : "";

        var underlineEnd = Math.Clamp(underlineStart + location.Length, underlineStart, shownEnd);
        var cellsToStart = DisplayText.WidthOnceEscaped(line.AsSpan(shownStart..underlineStart));
        var cellsToEnd = DisplayText.WidthOnceEscaped(line.AsSpan(shownStart..underlineEnd));
        return new Excerpt(
            Text: opening + line[shownStart..shownEnd] + closing,
            CaretOffset: opening.Length + cellsToStart,
            CaretWidth: Math.Max(1, cellsToEnd - cellsToStart)
        );
    }

    private static int FirstShownIndex(string line, int underlineStart)
    {
        var fitsWhole = line.Length <= MaxLength;
        var isNearStart = underlineStart <= LeadingContext + Ellipsis.Length;
        return fitsWhole || isNearStart ? 0 : CharacterBoundary(line, underlineStart - LeadingContext);
    }

    /// <summary>Moves an index back, if it lies past the end of the line or inside a surrogate pair.</summary>
    private static int CharacterBoundary(string line, int index)
    {
        if (index >= line.Length)
        {
            return line.Length;
        }

        return char.IsLowSurrogate(line[index]) ? index - 1 : index;
    }
}
