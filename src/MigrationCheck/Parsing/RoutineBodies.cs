namespace MigrationCheck.Parsing;

/// <summary>Finds the bodies of functions without the parser.</summary>
internal static class RoutineBodies
{
    /// <summary>The body of a CREATE FUNCTION, if it is in dollar quotes.</summary>
    public static SqlText? Of(SqlText definition)
    {
        if (definition.After("as"u8) is not { } afterAs)
        {
            return null;
        }

        var body = new SqlLexer(afterAs.Source, afterAs.Span.Start).Next();
        return body.Kind == TokenKind.DollarString ? afterAs.Until(body.End).InsideDollarQuotes() : null;
    }

    /// <summary>The same for any statement, but only if the closing quote is surely there.</summary>
    /// <param name="endOfText">Where a quote ends that is never closed.</param>
    public static SqlText? ClosedOne(SqlText statement, int endOfText)
    {
        var lexer = statement.Lexer;
        var previous = lexer.NextSignificant();
        if (!lexer.IsWord(previous, "create"u8) || !statement.AsSpan().Contains((byte)'$'))
        {
            return null;
        }

        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (token.Kind == TokenKind.DollarString && lexer.IsWord(previous, "as"u8) && token.End < endOfText)
            {
                return (statement with { Span = token.Span }).InsideDollarQuotes();
            }

            previous = token;
        }

        return null;
    }
}
