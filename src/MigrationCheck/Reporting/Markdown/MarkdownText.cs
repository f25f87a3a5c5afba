using System.Buffers;
using System.Text;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>Turns text from a pull request into GitHub Markdown that shows that text and does nothing else.</summary>
internal static class MarkdownText
{
    private const int MaxTextLength = 600;
    private const char ReplacementCharacter = '\uFFFD';

    /// <summary>
    /// GitHub looks for mentions, references and emoji after it has rendered the Markdown, so escaping does not stop
    /// it. Only a character between their parts does, such as this one after the <c>@</c> of <c>@name</c>.
    /// </summary>
    private const string ZeroWidthSpace = "&#8203;";

    private static readonly SearchValues<char> UnsafeInCodeSpan = SearchValues.Create("`|\\<@]");

    /// <summary>Prose for the middle of a line or a table cell.</summary>
    public static string Prose(string text)
    {
        var line = OneLine(text);
        var output = new StringBuilder(line.Length);
        for (var index = 0; index < line.Length; index++)
        {
            if (EscapeAt(line, index) is { } escaped)
            {
                output.Append(escaped);
            }
            else
            {
                output.Append(line[index]);
            }
        }

        return output.ToString();
    }

    /// <summary>Prose with the first occurrence of a name in code type, unless it is part of a longer name.</summary>
    public static string ProseWithName(string text, string name)
    {
        var start = text.IndexOf(name, StringComparison.Ordinal);
        if (name.Length == 0 || start < 0)
        {
            return Prose(text);
        }

        var before = text[..start];
        var after = text[(start + name.Length)..];
        var startsWord = before is "" or [.., ' '];
        var endsWord = after is "" or [' ' or ',' or ':', ..];
        var endsSentence = after is "." or ['.', ' ', ..];
        var standsAlone = startsWord && (endsWord || endsSentence);
        return standsAlone ? Prose(before) + Code(name) + Prose(after) : Prose(text);
    }

    /// <summary>A name or path in code type.</summary>
    public static string Code(string text)
    {
        var line = OneLine(text);
        var fitsInBackticks = line.Length > 0 && !line.AsSpan().ContainsAny(UnsafeInCodeSpan);
        return fitsInBackticks ? $"`{line}`" : $"<code>{Prose(line)}</code>";
    }

    /// <summary>A code block with a fence longer than any run of backticks inside.</summary>
    public static string Block(string language, string code)
    {
        var fence = "```";
        while (code.Contains(fence, StringComparison.Ordinal))
        {
            fence += '`';
        }

        var lines = code.ReplaceLineEndings("\n").TrimEnd('\n');
        var body = string.Concat(lines.Select(ShownInBlock));
        return $"{fence}{language}\n{body}\n{fence}";
    }

    /// <summary>Shortens text that is too long and adds an ellipsis. It never splits a surrogate pair.</summary>
    public static string Cut(string text, int length)
    {
        if (text.Length <= length)
        {
            return text;
        }

        var end = char.IsHighSurrogate(text[length - 1]) ? length - 1 : length;
        return text[..end] + "…";
    }

    /// <summary>What to write in place of the character at the index; null when it can stay as it is.</summary>
    private static string? EscapeAt(string line, int index)
    {
        var before = line.AsSpan(0, index);
        var next = index + 1 < line.Length ? line[index + 1] : ' ';
        return line[index] switch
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
            '_' when !IsUnderscoreInsideWord(line, index) => "\\_",

            // These break up @name, #12, :emoji:, www.example.com and GH-12.
            '@' or '#' or ':' when next != ' ' => line[index] + ZeroWidthSpace,
            '.' when EndsWithIgnoringCase(before, "www") => ZeroWidthSpace + ".",
            '-' when EndsWithIgnoringCase(before, "gh") && char.IsAsciiDigit(next) => "-" + ZeroWidthSpace,
            _ => null,
        };
    }

    private static bool EndsWithIgnoringCase(ReadOnlySpan<char> text, string ending) =>
        text.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Underscores between letters or digits never mean emphasis. Leaving them unescaped keeps a name such as
    /// <c>first_name</c> searchable.
    /// </summary>
    private static bool IsUnderscoreInsideWord(string line, int index)
    {
        var before = line.AsSpan(0, index).TrimEnd('_');
        var after = line.AsSpan(index).TrimStart('_');
        if (before.IsEmpty || after.IsEmpty)
        {
            return false;
        }

        return char.IsLetterOrDigit(before[^1]) && char.IsLetterOrDigit(after[0]);
    }

    private static string OneLine(string text) => string.Concat(Cut(text, MaxTextLength).Select(ShownInLine));

    private static char ShownInLine(char character) => char.IsWhiteSpace(character) ? ' ' : MakeVisible(character);

    private static char ShownInBlock(char character) => character is '\n' or '\t' ? character : MakeVisible(character);

    private static char MakeVisible(char character)
    {
        var changesTextDirection = character is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        return char.IsControl(character) || changesTextDirection ? ReplacementCharacter : character;
    }
}
