using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing;

/// <summary>Splits SQL at its top-level semicolons without parsing it, so that one bad statement hides no other.</summary>
internal static class StatementSplitter
{
    /// <summary>Each statement from its first token to its last, without the semicolon or the comments around it.</summary>
    public static List<TextSpan> Split(ReadOnlySpan<byte> sql, TextSpan range)
    {
        var statements = new List<TextSpan>();
        var lexer = new SqlLexer(sql[..range.End], range.Start);
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } first)
        {
            if (!lexer.IsSymbol(first, ';'))
            {
                statements.Add(new TextSpan(first.Start, SkipStatement(ref lexer, first)));
            }
        }

        return statements;
    }

    /// <summary>The statement that starts next after an offset; empty when there is none.</summary>
    public static TextSpan Next(ReadOnlySpan<byte> sql, int offset)
    {
        var lexer = new SqlLexer(sql, offset);
        var first = lexer.NextSignificant();
        while (lexer.IsSymbol(first, ';'))
        {
            first = lexer.NextSignificant();
        }

        return new TextSpan(first.Start, SkipStatement(ref lexer, first));
    }

    /// <summary>The top-level, comma-separated parts of a range, such as the subcommands of ALTER TABLE.</summary>
    public static List<TextSpan> SplitAtCommas(ReadOnlySpan<byte> sql, TextSpan range)
    {
        var parts = new List<TextSpan>();
        var lexer = new SqlLexer(sql[..range.End], range.Start);
        int start = -1,
            end = -1,
            depth = 0;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            depth += Nesting(lexer, token, '(', ')') + Nesting(lexer, token, '[', ']');
            if (depth == 0 && lexer.IsSymbol(token, ','))
            {
                parts.Add(new TextSpan(start, end));
                start = -1;
                continue;
            }

            start = start < 0 ? token.Start : start;
            end = token.End;
        }

        if (start >= 0)
        {
            parts.Add(new TextSpan(start, end));
        }

        return parts;
    }

    // Only CREATE RULE's action list and BEGIN ATOMIC bodies hold semicolons. Counting parentheses
    // anywhere else would let one unclosed parenthesis swallow the rest of the file.
    private static int SkipStatement(ref SqlLexer lexer, Token first)
    {
        var isCreate = lexer.IsWord(first, "create"u8);
        var isRule = false;
        var previous = first;
        int parentheses = 0,
            blocks = 0;
        for (var index = 1; lexer.NextSignificant() is { Kind: not TokenKind.End } token; index++)
        {
            if (lexer.IsSymbol(token, ';') && parentheses <= 0 && blocks <= 0)
            {
                break;
            }

            if (isCreate)
            {
                isRule |= lexer.IsWord(token, "rule"u8) && (index == 1 || lexer.IsWord(previous, "replace"u8));
                parentheses += isRule ? Nesting(lexer, token, '(', ')') : 0;
                blocks += BlockNesting(lexer, previous, token, blocks > 0);
            }

            previous = token;
        }

        return previous.End;
    }

    private static int Nesting(in SqlLexer lexer, Token token, char open, char close) =>
        lexer.IsSymbol(token, open) ? 1
        : lexer.IsSymbol(token, close) ? -1
        : 0;

    private static int BlockNesting(in SqlLexer lexer, Token previous, Token token, bool inBlock)
    {
        if (!inBlock)
        {
            return lexer.IsWord(token, "atomic"u8) && lexer.IsWord(previous, "begin"u8) ? 1 : 0;
        }

        // After a dot or AS, these keywords are column names.
        var isName = lexer.IsSymbol(previous, '.') || lexer.IsWord(previous, "as"u8);
        return isName ? 0
            : lexer.IsWord(token, "case"u8) ? 1
            : lexer.IsWord(token, "end"u8) ? -1
            : 0;
    }
}
