using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Turns a delimiter of the author's choice, such as <c>/</c> or <c>GO</c>, into semicolons.</summary>
internal static class Delimiters
{
    /// <param name="written">As in the tool's setting, where <c>\n</c> stands for a line break.</param>
    public static void Apply(ScriptBuilder script, TextSpan span, string written)
    {
        var unescaped = Unescape(written);
        var visiblePart = WithoutAnchors(unescaped.Trim());
        var isWhiteSpace = visiblePart.Length == 0;
        var delimiter = Encoding.UTF8.GetBytes(isWhiteSpace ? unescaped : visiblePart);
        if (visiblePart == ";" || delimiter.Length == 0)
        {
            return;
        }

        // These could be an operator or a name, so they count only where a statement cannot go on.
        var mustStandAlone = visiblePart == "/" || (!isWhiteSpace && char.IsAsciiLetter(visiblePart[0]));
        var text = script.Text.AsSpan(0, span.End);
        var lexer = new SqlLexer(text, span.Start);
        var previousEnd = span.Start;
        while (lexer.Next() is { Kind: not TokenKind.End } token)
        {
            if (isWhiteSpace && Utf8Text.Contains(text[previousEnd..token.Start], delimiter))
            {
                script.EndStatement(new TextSpan(token.Start - 1, token.Start));
            }
            else if (EndsLineAt(text, token.Start, delimiter) && (!mustStandAlone || StandsAlone(text, token.Start)))
            {
                var end = token.Start + delimiter.Length;
                script.EndStatement(new TextSpan(token.Start, end));
                lexer.Position = end;
            }

            previousEnd = lexer.Position;
        }
    }

    private static string Unescape(string written) =>
        written.Replace("\\n", "\n", StringComparison.Ordinal).Replace("\\", "", StringComparison.Ordinal);

    // The setting may be a pattern such as ^GO$. But $$ is a delimiter in its own right.
    private static string WithoutAnchors(string pattern)
    {
        var isLiteral = pattern.Length <= 1 || pattern.Trim('$').Length == 0;
        return isLiteral ? pattern : pattern.TrimStart('^').TrimEnd('$');
    }

    /// <summary>Whether the delimiter begins at the offset and is the last thing on its line.</summary>
    private static bool EndsLineAt(ReadOnlySpan<byte> text, int start, ReadOnlySpan<byte> delimiter)
    {
        var end = start + delimiter.Length;
        return end <= text.Length
            && Ascii.EqualsIgnoreCase(text[start..end], delimiter)
            && Lines.IsBlankAfter(text, end);
    }

    private static bool StandsAlone(ReadOnlySpan<byte> text, int start) =>
        Lines.IsBlankBefore(text, start) || text[..start].TrimEnd(Lines.Blanks).EndsWith((byte)';');
}
