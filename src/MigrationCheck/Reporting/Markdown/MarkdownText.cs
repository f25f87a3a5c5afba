using System.Buffers;
using System.Globalization;
using System.Text;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>Turns text from a pull request into GitHub Markdown that shows that text and does nothing else.</summary>
internal static class MarkdownText
{
    private const int LongestText = 600;

    /// <summary>GitHub finds mentions, references and emoji after rendering, so only a character between their parts stops it.</summary>
    private const string ZeroWidthSpace = "&#8203;";

    private static readonly SearchValues<char> UnsafeInCodeSpan = SearchValues.Create("`|\\<@");

    /// <summary>Prose for the middle of a line or a table cell.</summary>
    public static string Prose(string text)
    {
        var line = OneLine(text);
        var output = new StringBuilder(line.Length);
        for (var i = 0; i < line.Length; i++)
        {
            _ = Escape(line, i) is { } escaped ? output.Append(escaped) : output.Append(line[i]);
        }

        return output.ToString();
    }

    /// <summary>A name or path in code type.</summary>
    public static string Code(string text)
    {
        var line = OneLine(text);
        return line.Length == 0 || line.AsSpan().ContainsAny(UnsafeInCodeSpan) || line.Contains(']')
            ? $"<code>{Prose(line)}</code>"
            : $"`{line}`";
    }

    /// <summary>A name in code type for a line of HTML, where Markdown's escapes would show.</summary>
    public static string HtmlCode(string text) =>
        $"<code>{string.Concat(OneLine(text).Select(c => char.IsAscii(c) && !char.IsAsciiLetterOrDigit(c) && c is not ('_' or '.' or ' ') ? $"&#{(int)c};" : c.ToString()))}</code>";

    /// <summary>A code block with a fence longer than any run of backticks inside.</summary>
    public static string Block(string language, string code)
    {
        var fence = "```";
        while (code.Contains(fence, StringComparison.Ordinal))
        {
            fence += '`';
        }

        var lines = code.ReplaceLineEndings("\n")
            .TrimEnd('\n')
            .Select(c => c is not ('\n' or '\t') && IsInvisible(c) ? '\uFFFD' : c);
        return $"{fence}{language}\n{string.Concat(lines)}\n{fence}";
    }

    public static string Cut(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)] + "…";

    public static string Number(int count) => count.ToString("N0", CultureInfo.InvariantCulture);

    private static string? Escape(string line, int i)
    {
        var before = line.AsSpan(0, i);
        var next = i + 1 < line.Length ? line[i + 1] : ' ';
        return line[i] switch
        {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' => "&gt;",
            '|' => "&#124;",
            '`' => "&#96;",
            '\\' => "&#92;",
            '*' => "\\*",
            '~' => "\\~",
            '[' => "\\[",
            ']' => "\\]",
            '$' => "<span>$</span>",
            '_' when !IsInsideWord(line, i) => "\\_",
            '@' or '#' or ':' when next != ' ' => line[i] + ZeroWidthSpace,
            '.' when before.EndsWith("www", StringComparison.OrdinalIgnoreCase) => ZeroWidthSpace + ".",
            '-' when before.EndsWith("gh", StringComparison.OrdinalIgnoreCase) && char.IsAsciiDigit(next) => "-"
                + ZeroWidthSpace,
            _ => null,
        };
    }

    /// <summary>Underscores between letters or digits are never emphasis, and names stay searchable without backslashes.</summary>
    private static bool IsInsideWord(string line, int i) =>
        line.AsSpan(0, i).TrimEnd('_') is [.., var before]
        && char.IsLetterOrDigit(before)
        && line.AsSpan(i).TrimStart('_') is [var after, ..]
        && char.IsLetterOrDigit(after);

    private static string OneLine(string text) =>
        string.Concat(
            Cut(text, LongestText)
                .Select(c =>
                    char.IsWhiteSpace(c) ? ' '
                    : IsInvisible(c) ? '\uFFFD'
                    : c
                )
        );

    /// <summary>Control characters, and those that reverse the direction of the text around them.</summary>
    private static bool IsInvisible(char c) =>
        char.IsControl(c) || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
