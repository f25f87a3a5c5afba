using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

internal static class Delimiters
{
    /// <summary>Turns a delimiter of the author's choice, such as <c>/</c> or <c>GO</c>, into semicolons.</summary>
    /// <param name="written">As in the tool's setting, where <c>\n</c> stands for a line break.</param>
    public static void Apply(ScriptBuilder script, TextSpan span, string written)
    {
        var unescaped = written
            .Replace("\\n", "\n", StringComparison.Ordinal)
            .Replace("\\", "", StringComparison.Ordinal);
        var core =
            unescaped.Trim() is { Length: > 1 } pattern && pattern.Trim('$').Length > 0
                ? pattern.TrimStart('^').TrimEnd('$')
                : unescaped.Trim();
        var delimiter = Encoding.UTF8.GetBytes(core.Length > 0 ? core : unescaped);
        if (core == ";" || delimiter.Length == 0)
        {
            return;
        }

        // These could be an operator or a name, so they count only on a line of their own.
        var needsOwnLine = core == "/" || (core.Length > 0 && char.IsAsciiLetter(core[0]));
        var text = script.Text.AsSpan(0, span.End);
        var lexer = new SqlLexer(text, span.Start);
        var previousEnd = span.Start;
        while (lexer.Next() is { Kind: not TokenKind.End } token)
        {
            var end = token.Start + delimiter.Length;
            if (core.Length == 0 && text[previousEnd..token.Start].IndexOf(delimiter) >= 0)
            {
                script.EndStatement(new TextSpan(token.Start - 1, token.Start));
            }
            else if (
                end <= text.Length
                && Ascii.EqualsIgnoreCase(text[token.Start..end], delimiter)
                && text[end..].TrimStart(" \t"u8) is [] or [(byte)'\n', ..]
                && (!needsOwnLine || text[..token.Start].TrimEnd(" \t"u8) is [] or [.., (byte)'\n' or (byte)';'])
            )
            {
                script.EndStatement(new TextSpan(token.Start, end));
                lexer.Position = end;
            }

            previousEnd = lexer.Position;
        }
    }
}
