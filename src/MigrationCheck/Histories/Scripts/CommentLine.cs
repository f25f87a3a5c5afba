using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Scripts;

/// <summary>A line that is one <c>--</c> comment. Tools look for their markers line by line, whatever quotes are open.</summary>
/// <param name="Span">From the dashes to the end of the line.</param>
/// <param name="Text">What follows the dashes, with single spaces between its words.</param>
internal readonly record struct CommentLine(TextSpan Span, string Text)
{
    private const int LongestMarker = 2048;

    /// <summary>The comment lines whose text begins with one of the prefixes, in any letter case.</summary>
    public static List<CommentLine> Find(ReadOnlySpan<byte> text, params ReadOnlySpan<string> prefixes)
    {
        var lines = new List<CommentLine>();
        var position = 0;
        while (text[position..].IndexOf("--"u8) is >= 0 and var distance)
        {
            var start = position + distance;
            position = LineEnd(text, start);
            var content = text[(start + 2)..position].TrimStart(" \t"u8);
            if (BeginsWithAny(content, prefixes) && text[..start].TrimEnd(" \t"u8) is [] or [.., (byte)'\n'])
            {
                var words = Encoding
                    .UTF8.GetString(content[..Math.Min(content.Length, LongestMarker)])
                    .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
                lines.Add(new CommentLine(new TextSpan(start, position), string.Join(' ', words)));
            }
        }

        return lines;
    }

    /// <summary>The offset of the next line break, or the end of the text.</summary>
    public static int LineEnd(ReadOnlySpan<byte> text, int offset) =>
        text[offset..].IndexOf((byte)'\n') is >= 0 and var length ? offset + length : text.Length;

    /// <summary>Whether the comment is these words, alone or followed by more.</summary>
    public bool Begins(string words) =>
        Text.StartsWith(words, StringComparison.OrdinalIgnoreCase)
        && (Text.Length == words.Length || Text[words.Length] == ' ');

    public bool Is(string words) => Text.Equals(words, StringComparison.OrdinalIgnoreCase);

    public bool HasWord(string word) => Text.Split(' ').Contains(word, StringComparer.OrdinalIgnoreCase);

    /// <summary>The value of <c>name:value</c>, without quotes.</summary>
    public string? Option(string name) =>
        Text.IndexOf($" {name}:", StringComparison.OrdinalIgnoreCase) is >= 0 and var start
            ? Text[(start + name.Length + 2)..].TrimStart().Split(' ')[0].Trim('"')
            : null;

    private static bool BeginsWithAny(ReadOnlySpan<byte> content, ReadOnlySpan<string> prefixes)
    {
        foreach (var prefix in prefixes)
        {
            if (content.Length >= prefix.Length && Ascii.EqualsIgnoreCase(content[..prefix.Length], prefix))
            {
                return true;
            }
        }

        return false;
    }
}
