using System.Buffers;
using System.Globalization;
using System.Text;
using Wcwidth;

namespace MigrationCheck.Reporting.Text;

/// <summary>Makes text from a file safe to print, whether a terminal or a CI runner reads it.</summary>
internal static class DisplayText
{
    private const string Tab = "    ";

    /// <summary>Room for a few escapes, so that the builder seldom has to grow.</summary>
    private const int SpareCapacity = 8;

    /// <summary>All printable ASCII characters except <c>#</c>, which may start a runner command.</summary>
    private static readonly SearchValues<char> Harmless = SearchValues.Create(
        " !\"$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~"
    );

    /// <summary>One line: control and invisible characters are spelled out, and <c>##[</c> is broken up.</summary>
    public static string Escape(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAnyExcept(Harmless))
        {
            return text.ToString();
        }

        var escaped = new StringBuilder(text.Length + SpareCapacity);
        var hashesInRow = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            // GitHub's runner obeys "##[" and Azure's "##vso[" anywhere in a line.
            var mayStartCommand = hashesInRow >= 2 && rune.Value is '[' or 'v';
            if (mayStartCommand)
            {
                escaped.Append('\\');
            }

            escaped.Append(Spell(rune));

            // Only an ASCII character ends a row of hashes, because a runner may skip over others.
            if (rune.Value == '#')
            {
                hashesInRow++;
            }
            else if (rune.IsAscii)
            {
                hashesInRow = 0;
            }
        }

        return escaped.ToString();
    }

    /// <summary>How many terminal cells escaped text takes.</summary>
    private static int Width(string escaped)
    {
        if (Ascii.IsValid(escaped))
        {
            return escaped.Length;
        }

        var width = 0;
        foreach (var rune in escaped.EnumerateRunes())
        {
            width += Math.Max(0, UnicodeCalculator.GetWidth(rune));
        }

        return width;
    }

    /// <summary>How many terminal cells text will take once it is escaped.</summary>
    public static int WidthOnceEscaped(ReadOnlySpan<char> text) => Width(Escape(text));

    /// <summary>
    /// Whether a runner could take the line for a workflow command, such as <c>::error</c>. The runner skips spaces
    /// and some characters beyond ASCII, so the first visible ASCII character decides.
    /// </summary>
    public static bool BeginsLikeCommand(ReadOnlySpan<char> line)
    {
        var firstVisible = line.IndexOfAnyInRange('!', '~');
        return firstVisible >= 0 && line[firstVisible] == ':';
    }

    private static string Spell(Rune rune) =>
        rune.Value switch
        {
            '\t' => Tab,
            '\n' => "\\n",
            _ when IsInvisible(rune) => $"\\u{{{rune.Value:x}}}",
            _ => rune.ToString(),
        };

    private static bool IsInvisible(Rune rune) =>
        Rune.GetUnicodeCategory(rune)
            is UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator;
}
