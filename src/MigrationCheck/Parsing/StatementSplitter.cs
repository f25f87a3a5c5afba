using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing;

/// <summary>
/// Splits SQL at its top-level semicolons without parsing it, so that one bad statement hides no other.
/// </summary>
internal static class StatementSplitter
{
    private const int NotStarted = -1;

    /// <summary>Each statement from its first token to its last, without its semicolon or outer comments.</summary>
    public static List<TextSpan> Split(ReadOnlySpan<byte> sql, TextSpan range)
    {
        var statements = new List<TextSpan>();
        var lexer = new SqlLexer(sql[..range.End], range.Start);
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } first)
        {
            if (!lexer.IsSymbol(first, ';'))
            {
                statements.Add(ReadStatement(ref lexer, first));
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

        return ReadStatement(ref lexer, first);
    }

    /// <summary>The top-level, comma-separated parts of a range, such as the subcommands of ALTER TABLE.</summary>
    public static List<TextSpan> SplitAtCommas(ReadOnlySpan<byte> sql, TextSpan range)
    {
        var parts = new List<TextSpan>();
        var lexer = new SqlLexer(sql[..range.End], range.Start);
        var start = NotStarted;
        var end = NotStarted;
        var depth = 0;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            depth += lexer.BracketDepthChange(token);
            if (depth == 0 && lexer.IsSymbol(token, ','))
            {
                parts.Add(new TextSpan(start, end));
                start = NotStarted;
                continue;
            }

            if (start == NotStarted)
            {
                start = token.Start;
            }

            end = token.End;
        }

        if (start != NotStarted)
        {
            parts.Add(new TextSpan(start, end));
        }

        return parts;
    }

    /// <summary>Moves the lexer past the statement whose first token it has just read.</summary>
    private static TextSpan ReadStatement(ref SqlLexer lexer, Token first)
    {
        var isCreate = lexer.IsWord(first, "create"u8);
        var end = isCreate ? ReadRestOfCreate(ref lexer, first) : ReadToSemicolon(ref lexer, first);
        return new TextSpan(first.Start, end);
    }

    /// <returns>The end of the last token before the semicolon.</returns>
    private static int ReadToSemicolon(ref SqlLexer lexer, Token first)
    {
        var end = first.End;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (lexer.IsSymbol(token, ';'))
            {
                break;
            }

            end = token.End;
        }

        return end;
    }

    // Only CREATE RULE's action list and BEGIN ATOMIC bodies hold semicolons. Counting parentheses
    // anywhere else would let one unclosed parenthesis swallow the rest of the file.
    private static int ReadRestOfCreate(ref SqlLexer lexer, Token create)
    {
        var isRule = false;
        var openParentheses = 0;
        var openBlocks = 0;
        var previous = create;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (lexer.IsSymbol(token, ';') && openParentheses <= 0 && openBlocks <= 0)
            {
                break;
            }

            // The statement starts with CREATE RULE or CREATE OR REPLACE RULE.
            if (lexer.IsWord(token, "rule"u8) && (previous == create || lexer.IsWord(previous, "replace"u8)))
            {
                isRule = true;
            }

            if (isRule)
            {
                openParentheses += lexer.ParenthesisDepthChange(token);
            }

            openBlocks += BlockDepthChange(lexer, previous, token, isInBlock: openBlocks > 0);
            previous = token;
        }

        return previous.End;
    }

    // BEGIN ATOMIC opens a block that END closes. Inside it, each CASE takes an END of its own.
    private static int BlockDepthChange(in SqlLexer lexer, Token previous, Token token, bool isInBlock)
    {
        if (!isInBlock)
        {
            var opensBody = lexer.IsWord(token, "atomic"u8) && lexer.IsWord(previous, "begin"u8);
            return opensBody ? 1 : 0;
        }

        // After a dot or AS, these keywords are column names.
        if (lexer.IsSymbol(previous, '.') || lexer.IsWord(previous, "as"u8))
        {
            return 0;
        }

        if (lexer.IsWord(token, "case"u8))
        {
            return 1;
        }

        return lexer.IsWord(token, "end"u8) ? -1 : 0;
    }
}
