using System.Text;

namespace MigrationCheck.Diagnostics;

/// <summary>A whole file as its author wrote it, in UTF-8. It turns byte offsets into lines and columns.</summary>
internal sealed class SourceText(byte[] utf8)
{
    public int Length => utf8.Length;

    // Most migrations have no finding, so their lines are never counted.
    private List<int> LineStarts => field ??= FindLineStarts(utf8);

    public ReadOnlySpan<byte> Bytes => utf8;

    public string Text(TextSpan span) => Encoding.UTF8.GetString(span.Of(utf8));

    public SourcePosition PositionOf(int offset)
    {
        var found = LineStarts.BinarySearch(offset);
        var lineIndex = found >= 0 ? found : ~found - 1;
        var charactersBefore = Encoding.UTF8.GetCharCount(utf8.AsSpan(LineStarts[lineIndex]..offset));
        return new SourcePosition(lineIndex + 1, charactersBefore + 1);
    }

    public int OffsetOf(SourcePosition position)
    {
        var before = LineText(position.Line).AsSpan(0, position.Column - 1);
        return LineStarts[position.Line - 1] + Encoding.UTF8.GetByteCount(before);
    }

    public SourceRange RangeOf(TextSpan span) => new(PositionOf(span.Start), PositionOf(span.End));

    /// <summary>One line, without its line break.</summary>
    public string LineText(int line)
    {
        var isLast = line == LineStarts.Count;
        var end = isLast ? utf8.Length : LineStarts[line] - 1;
        return Text(new TextSpan(LineStarts[line - 1], end));
    }

    private static List<int> FindLineStarts(ReadOnlySpan<byte> text)
    {
        List<int> starts = [0];
        while (text[starts[^1]..].IndexOf((byte)'\n') is >= 0 and var length)
        {
            starts.Add(starts[^1] + length + 1);
        }

        return starts;
    }
}
