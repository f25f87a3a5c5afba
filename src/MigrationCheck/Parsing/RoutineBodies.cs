namespace MigrationCheck.Parsing;

/// <summary>
/// Finds the bodies of functions and hides them from the parser. They are most of the text of many histories, and the
/// parser would only copy them into its JSON.
/// </summary>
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

    /// <summary>
    /// Empties the dollar-quoted body of each CREATE statement, in place and without moving anything else:
    /// <c>AS $f$ SELECT 1 $f$</c> becomes <c>AS $$$$</c> followed by spaces.
    /// </summary>
    public static void Blank(Span<byte> sql)
    {
        var lexer = new SqlLexer(sql);
        var startsStatement = true;
        var isInCreate = false;
        Token previous = default;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (startsStatement)
            {
                isInCreate = lexer.IsWord(token, "create"u8);
            }

            startsStatement = lexer.IsSymbol(token, ';');
            var isBody = isInCreate && token.Kind == TokenKind.DollarString && lexer.IsWord(previous, "as"u8);

            // A body that runs to the end of the text may lack its closing quote, which the parser must see.
            if (isBody && token.End < sql.Length)
            {
                sql[token.Start..token.End].Fill((byte)' ');
                "$$$$"u8.CopyTo(sql[token.Start..]);
            }

            previous = token;
        }
    }
}
