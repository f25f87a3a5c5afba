using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>The comments that begin the two directions, such as <c>migrate:up</c> and <c>migrate:down</c>.</summary>
internal sealed record DirectionMarkers(string Up, string Down)
{
    public bool IsUp(CommentLine line) => line.Begins(Up);

    public bool IsDown(CommentLine line) => line.Begins(Down);
}

/// <summary>A part of a file that runs forward.</summary>
/// <param name="Marker">The comment that begins it. Null when the file has no up marker.</param>
internal readonly record struct ForwardPart(TextSpan Span, CommentLine? Marker);

/// <summary>Reads files that hold both directions of a migration, divided by marker comments.</summary>
internal static class Directions
{
    /// <summary>A tool's up and down markers have at least this many first characters in common.</summary>
    private const int SharedPrefixLength = 2;

    /// <summary>Blanks out all but the forward parts, and returns those.</summary>
    public static List<ForwardPart> KeepForward(
        ScriptBuilder script,
        List<CommentLine> lines,
        Predicate<CommentLine> isUp,
        Predicate<CommentLine> isDown
    )
    {
        var markers = lines.FindAll(line => isUp(line) || isDown(line));
        var parts = new List<ForwardPart>();

        // The text above the first marker runs only in a file that has no up marker.
        var preamble = new TextSpan(0, StartOfMarker(0));
        if (markers.Exists(isUp))
        {
            script.BlankAllButComments(preamble);
        }
        else
        {
            parts.Add(new ForwardPart(preamble, Marker: null));
        }

        foreach (var (index, marker) in markers.Index())
        {
            var span = new TextSpan(marker.Span.Start, StartOfMarker(index + 1));
            if (isUp(marker))
            {
                parts.Add(new ForwardPart(span, marker));
            }
            else
            {
                script.Blank(span);
            }
        }

        return parts;

        int StartOfMarker(int index) => index < markers.Count ? markers[index].Span.Start : script.Whole.End;
    }

    /// <summary>Finds SQL that the tool refuses or ignores because no marker stands above it.</summary>
    public static (int Line, string Reason)? FindUnmarkedSql(byte[] text, DirectionMarkers markers, string tool)
    {
        var markerLines = CommentLine
            .Find(text, markers.Up[..SharedPrefixLength])
            .FindAll(line => markers.IsUp(line) || markers.IsDown(line));
        if (!markerLines.Exists(markers.IsUp))
        {
            return (Line: 1, $"never run: {tool} needs a line -- {markers.Up} above the SQL");
        }

        var firstToken = new SqlLexer(text).NextSignificant();
        var hasSqlAboveMarkers = firstToken.Kind != TokenKind.End && firstToken.Start < markerLines[0].Span.Start;
        if (!hasSqlAboveMarkers)
        {
            return null;
        }

        return (Lines.NumberOf(text, firstToken.Start), $"never run: {tool} does not run SQL above -- {markers.Up}");
    }
}
