using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>
/// Makes one pass over a script for what the client handles and the server never sees: psql commands, COPY data and
/// placeholders.
/// </summary>
internal static class ClientSyntax
{
    /// <summary>All client syntax holds one of these. The y is that of COPY, and the rarest of its letters.</summary>
    private static ReadOnlySpan<byte> TelltaleBytes => "\\{:yY"u8;

    public static void Translate(ScriptBuilder script, IReadOnlyDictionary<string, string> configured)
    {
        var hasOnlyUsualPlaceholders = script.Syntax == PlaceholderSyntax.Common && configured.Count == 0;
        if (hasOnlyUsualPlaceholders && !MayOccurIn(script.Text))
        {
            return;
        }

        var placeholders = new Placeholders(script, configured);
        foreach (var section in script.Sections)
        {
            TranslateSection(script, section.Span, placeholders);
        }
    }

    private static void TranslateSection(ScriptBuilder script, TextSpan section, Placeholders placeholders)
    {
        var text = script.Text.AsSpan(0, section.End);
        var lexer = new SqlLexer(text, section.Start);
        var branches = new Branches(script, section);
        var commands = new PsqlCommands(script, section, placeholders, branches);
        var context = new StatementContext();
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (lexer.IsSymbol(token, ';'))
            {
                lexer.Position = context.CopiesFromInput ? commands.SkipCopyData(token.End) : token.End;
                context = new StatementContext();
                continue;
            }

            var afterCommand = lexer.IsSymbol(token, '\\') ? commands.Translate(token.Start, ref context) : null;
            lexer.Position = afterCommand ?? placeholders.Translate(text, token, ref context, branches);
        }

        branches.Finish();
    }

    // Most files hold no client syntax, and a few vectorized searches cost far less than lexing.
    private static bool MayOccurIn(ReadOnlySpan<byte> text)
    {
        var position = 0;
        while (true)
        {
            var distance = text[position..].IndexOfAny(TelltaleBytes);
            if (distance < 0)
            {
                return false;
            }

            if (MayOccurAt(text, position + distance))
            {
                return true;
            }

            position += distance + 1;
        }
    }

    private static bool MayOccurAt(ReadOnlySpan<byte> text, int offset)
    {
        var before = offset > 0 ? (char)text[offset - 1] : ' ';
        var after = offset + 1 < text.Length ? (char)text[offset + 1] : ' ';
        return (char)text[offset] switch
        {
            '\\' => true,
            '{' => before == '$' || after is '{' or '%',
            ':' => MayBeginPsqlVariable(before, after),
            _ => IsLastLetterOfCopy(text, offset),
        };
    }

    // The colon of :name or :'name' does, but not those of value::text or items[1:n].
    private static bool MayBeginPsqlVariable(char beforeColon, char afterColon)
    {
        var continuesValue = beforeColon == ':' || char.IsAsciiLetterOrDigit(beforeColon);
        return !continuesValue && (char.IsAsciiLetter(afterColon) || afterColon is '_' or '\'' or '"');
    }

    private static bool IsLastLetterOfCopy(ReadOnlySpan<byte> text, int offset)
    {
        var firstLetters = "cop"u8;
        var start = offset - firstLetters.Length;
        return start >= 0 && Ascii.EqualsIgnoreCase(text[start..offset], firstLetters);
    }
}
