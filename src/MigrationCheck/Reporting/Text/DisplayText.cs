using System.Buffers;
using System.Globalization;
using System.Text;
using Wcwidth;

namespace MigrationCheck.Reporting.Text;

/// <summary>Makes text from a file safe to print, whether a terminal or a CI runner reads it.</summary>
internal static class DisplayText
{
    private const string Tab = "    ";

    // Printable ASCII but for '#', which may start a runner command.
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

        var escaped = new StringBuilder(text.Length + 8);
        var hashes = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            // GitHub's runner obeys "##[" and Azure's "##vso[" anywhere in a line.
            escaped.Append(hashes >= 2 && rune.Value is '[' or 'v' ? "\\" : "").Append(Spell(rune));
            hashes =
                rune.Value == '#' ? hashes + 1
                : rune.IsAscii ? 0
                : hashes;
        }

        return escaped.ToString();
    }

    /// <summary>How many terminal cells escaped text takes.</summary>
    public static int Width(string escaped)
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

    /// <summary>Whether a runner could take a line that begins so for a workflow command. Its comparison skips some characters beyond ASCII.</summary>
    public static bool BeginsLikeCommand(ReadOnlySpan<char> line) =>
        line.IndexOfAnyInRange('!', '~') is >= 0 and var first && line[first] == ':';

    private static string Spell(Rune rune) =>
        Rune.GetUnicodeCategory(rune) switch
        {
            _ when rune.Value == '\t' => Tab,
            _ when rune.Value == '\n' => "\\n",
            UnicodeCategory.Control
            or UnicodeCategory.Format
            or UnicodeCategory.LineSeparator
            or UnicodeCategory.ParagraphSeparator => $"\\u{{{rune.Value:x}}}",
            _ => rune.ToString(),
        };
}
