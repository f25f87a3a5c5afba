using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Scripts;

/// <summary>
/// A line that is one <c>--</c> comment. Tools look for their markers line by line, even inside a quoted string, so
/// these are found without the lexer.
/// </summary>
/// <param name="Span">From the dashes to the end of the line.</param>
/// <param name="Text">What follows the dashes, with single spaces between its words.</param>
internal readonly record struct CommentLine(TextSpan Span, string Text)
{
    private const int LongestMarker = 2048;

    private static ReadOnlySpan<byte> Dashes => "--"u8;

    /// <summary>The comment lines whose text begins with one of the prefixes, in any letter case.</summary>
    public static List<CommentLine> Find(ReadOnlySpan<byte> text, params ReadOnlySpan<string> prefixes)
    {
        var lines = new List<CommentLine>();
        var position = 0;
        while (true)
        {
            var distance = text[position..].IndexOf(Dashes);
            if (distance < 0)
            {
                return lines;
            }

            var start = position + distance;
            var end = Lines.EndOf(text, start);
            var content = text[(start + Dashes.Length)..end].TrimStart(Lines.Blanks);
            if (BeginsWithAny(content, prefixes) && Lines.IsBlankBefore(text, start))
            {
                lines.Add(new CommentLine(new TextSpan(start, end), WithSingleSpaces(content)));
            }

            position = end;
        }
    }

    /// <summary>Whether the comment is these words, alone or followed by more.</summary>
    public bool Begins(string words) =>
        Text.StartsWith(words, StringComparison.OrdinalIgnoreCase)
        && (Text.Length == words.Length || Text[words.Length] == ' ');

    public bool Is(string words) => Text.Equals(words, StringComparison.OrdinalIgnoreCase);

    public bool HasWord(string word) => Text.Split(' ').Contains(word, StringComparer.OrdinalIgnoreCase);

    /// <summary>The value of <c>name:value</c>, without quotes.</summary>
    public string? Option(string name)
    {
        var label = $" {name}:";
        var start = Text.IndexOf(label, StringComparison.OrdinalIgnoreCase);
        if (start < 0)
        {
            return null;
        }

        var afterLabel = Text[(start + label.Length)..].TrimStart();
        var isQuoted = afterLabel.StartsWith('"');
        return isQuoted ? afterLabel.Split('"')[1] : afterLabel.Split(' ')[0];
    }

    private static string WithSingleSpaces(ReadOnlySpan<byte> content)
    {
        var text = Encoding.UTF8.GetString(content[..Math.Min(content.Length, LongestMarker)]);
        var words = text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }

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
