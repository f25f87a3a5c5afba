using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Files that hold both directions of a migration, divided by marker comments.</summary>
internal static class Directions
{
    /// <summary>Blanks out all but the forward parts, and gives those, each with its marker if it has one.</summary>
    public static List<(TextSpan Span, CommentLine? Marker)> KeepForward(
        ScriptBuilder script,
        List<CommentLine> lines,
        Predicate<CommentLine> isUp,
        Predicate<CommentLine> isDown
    )
    {
        var markers = lines.FindAll(line => isUp(line) || isDown(line));
        var parts = new List<(TextSpan, CommentLine?)>();
        var preamble = new TextSpan(0, markers.Count > 0 ? markers[0].Span.Start : script.Whole.End);
        if (markers.Exists(isUp))
        {
            script.BlankAllButComments(preamble);
        }
        else
        {
            parts.Add((preamble, null));
        }

        for (var i = 0; i < markers.Count; i++)
        {
            var span = new TextSpan(
                markers[i].Span.Start,
                i + 1 < markers.Count ? markers[i + 1].Span.Start : script.Whole.End
            );
            if (isUp(markers[i]))
            {
                parts.Add((span, markers[i]));
            }
            else
            {
                script.Blank(span);
            }
        }

        return parts;
    }

    /// <summary>Where and why the tool refuses or ignores SQL of a file, because no marker stands above it.</summary>
    public static (int Line, string Reason)? Unmarked(byte[] text, string up, string down, string tool)
    {
        var markers = CommentLine.Find(text, up[..2]).FindAll(line => line.Begins(up) || line.Begins(down));
        if (!markers.Exists(line => line.Begins(up)))
        {
            return (1, $"never run: {tool} needs a line -- {up} above the SQL");
        }

        var first = new SqlLexer(text).NextSignificant();
        return first.Kind != TokenKind.End && first.Span.Start < markers[0].Span.Start
            ? (
                text.AsSpan(0, first.Span.Start).Count((byte)'\n') + 1,
                $"never run: {tool} does not run SQL above -- {up}"
            )
            : null;
    }
}
