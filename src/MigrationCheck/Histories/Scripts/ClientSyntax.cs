using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>One pass over a script for what the client handles and the server never sees: psql commands, COPY data, placeholders.</summary>
internal static class ClientSyntax
{
    public static void Translate(ScriptBuilder script, IReadOnlyDictionary<string, string> configured)
    {
        if (script.Syntax == PlaceholderSyntax.Common && configured.Count == 0 && !MayOccur(script.Text))
        {
            return;
        }

        var placeholders = new Placeholders(script, configured);
        foreach (var section in script.Sections)
        {
            Translate(script, section.Span, placeholders);
        }
    }

    private static void Translate(ScriptBuilder script, TextSpan span, Placeholders placeholders)
    {
        var text = script.Text.AsSpan(0, span.End);
        var lexer = new SqlLexer(text, span.Start);
        var branches = new Branches(script, span);
        var commands = new PsqlCommands(script, span, placeholders, branches);
        var context = new StatementContext();
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (lexer.IsSymbol(token, ';'))
            {
                lexer.Position = context.CopiesFromInput ? commands.SkipCopyData(token.End) : token.End;
                context = new StatementContext();
            }
            else if (lexer.IsSymbol(token, '\\') && commands.Translate(token.Start, ref context) is { } afterCommand)
            {
                lexer.Position = afterCommand;
            }
            else
            {
                lexer.Position = placeholders.Translate(text, token, ref context, branches);
            }
        }

        branches.Finish();
    }

    // Most files hold none of this, and a few vectorized searches cost far less than lexing.
    private static bool MayOccur(ReadOnlySpan<byte> text)
    {
        for (var at = 0; text[at..].IndexOfAny("\\{:yY"u8) is >= 0 and var distance; at++)
        {
            at += distance;
            var before = at > 0 ? (char)text[at - 1] : ' ';
            var after = at + 1 < text.Length ? (char)text[at + 1] : ' ';
            var found = (char)text[at] switch
            {
                '\\' => true,
                '{' => before == '$' || after is '{' or '%',
                ':' => before != ':'
                    && !char.IsAsciiLetterOrDigit(before)
                    && (char.IsAsciiLetter(after) || after is '_' or '\'' or '"'),
                _ => at >= 3 && Ascii.EqualsIgnoreCase(text.Slice(at - 3, 3), "cop"u8),
            };
            if (found)
            {
                return true;
            }
        }

        return false;
    }
}
