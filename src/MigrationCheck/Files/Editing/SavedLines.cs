using System.Text;

namespace MigrationCheck.Files.Editing;

/// <summary>One line of a file.</summary>
/// <param name="Ending">Its line break as saved; empty for the last line.</param>
/// <param name="Origin">Its index in the file as saved; null once an edit has written it.</param>
internal readonly record struct FileLine(string Text, string Ending, int? Origin);

/// <summary>A file as it is on disk, cut into lines, so that each line that no edit touches keeps its bytes.</summary>
internal sealed class SavedLines
{
    private static readonly string[] LineBreaks = ["\r\n", "\n", "\r"];

    private readonly Encoding _encoding;
    private readonly int _unitLength;
    private readonly Range _content;
    private readonly List<Range> _lineBytes = [];

    /// <exception cref="InputException">The file is not text.</exception>
    public SavedLines(byte[] saved, string path)
    {
        Bytes = saved;
        var wide = WideEncoding.Detect(saved);
        var start = LengthOfMarks(saved, (wide ?? Encoding.UTF8).GetBytes("\uFEFF"));
        _encoding = wide ?? Windows1252.OrUtf8(saved.AsSpan(start));
        _unitLength = _encoding.GetByteCount(" ");
        _content = start..EndBeforeDosMarks(start);
        FindLines(TextDecoder.ToText(saved, path).Split('\n'));
    }

    public byte[] Bytes { get; }

    public List<FileLine> Lines { get; } = [];

    /// <summary>The byte-order mark; empty if there is none.</summary>
    public ReadOnlySpan<byte> Mark => Bytes.AsSpan(.._content.Start);

    /// <summary>Whether tools that split bytes at <c>\n</c>, as git and patch do, find these same lines.</summary>
    public bool SplitsAsBytes =>
        _unitLength == 1 && _content.End.Value == Bytes.Length && !Lines.Exists(line => line.Ending == "\r");

    /// <summary>A line as this file saves it, with its break.</summary>
    public byte[] BytesOf(FileLine line)
    {
        var text = line.Origin is { } index ? Bytes[_lineBytes[index]] : _encoding.GetBytes(line.Text);
        return [.. text, .. _encoding.GetBytes(line.Ending)];
    }

    /// <summary>The bytes of a file that has these lines, and is otherwise saved as this one is.</summary>
    public byte[] With(IEnumerable<FileLine> lines)
    {
        using var result = new MemoryStream();
        result.Write(Mark);
        foreach (var line in lines)
        {
            result.Write(BytesOf(line));
        }

        result.Write(Bytes.AsSpan(_content.End..));
        return result.ToArray();
    }

    private static int LengthOfMarks(ReadOnlySpan<byte> saved, ReadOnlySpan<byte> byteOrderMark)
    {
        var length = 0;
        while (saved[length..].StartsWith(byteOrderMark))
        {
            length += byteOrderMark.Length;
        }

        return length;
    }

    private int EndBeforeDosMarks(int start)
    {
        var mark = _encoding.GetBytes("\u001A");
        var end = Bytes.Length;
        while (Bytes.AsSpan(start..end).EndsWith(mark))
        {
            end -= mark.Length;
        }

        return end;
    }

    private void FindLines(string[] texts)
    {
        var breaks = Array.ConvertAll(LineBreaks, _encoding.GetBytes);
        var start = _content.Start.Value;
        foreach (var (index, text) in texts.Index())
        {
            var (end, kind) = NextBreak(start, breaks);
            _lineBytes.Add(start..end);
            Lines.Add(new FileLine(text, kind is null ? "" : LineBreaks[kind.Value], index));
            start = kind is null ? end : end + breaks[kind.Value].Length;
        }
    }

    /// <summary>Where the line ends, and with which of the breaks; with none at the end of the file.</summary>
    private (int End, int? Kind) NextBreak(int start, byte[][] breaks)
    {
        var contentEnd = _content.End.Value;
        for (var position = start; position < contentEnd; position += _unitLength)
        {
            for (var kind = 0; kind < breaks.Length; kind++)
            {
                if (Bytes.AsSpan(position..contentEnd).StartsWith(breaks[kind]))
                {
                    return (position, kind);
                }
            }
        }

        return (contentEnd, null);
    }
}
