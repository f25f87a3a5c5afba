namespace MigrationCheck.Parsing;

/// <summary>Function bodies are most of the text of many histories, and the parser would only copy them into its JSON.</summary>
internal static class RoutineBodies
{
    /// <summary>The body of a CREATE FUNCTION, if it is in dollar quotes.</summary>
    public static SqlText? Of(SqlText definition) =>
        definition.After("as"u8) is { } rest
        && new SqlLexer(rest.Source, rest.Span.Start).Next() is { Kind: TokenKind.DollarString } token
            ? rest.Until(token.End).InsideDollarQuotes()
            : null;

    /// <summary>Empties the dollar-quoted body of each CREATE statement, in place and without moving anything else.</summary>
    public static void Blank(Span<byte> sql)
    {
        var lexer = new SqlLexer(sql);
        var (isFirst, isCreate) = (true, false);
        Token previous = default;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            isCreate = isFirst ? lexer.IsWord(token, "create"u8) : isCreate;
            isFirst = lexer.IsSymbol(token, ';');
            if (
                isCreate
                && token.Kind == TokenKind.DollarString
                && lexer.IsWord(previous, "as"u8)
                && token.End < sql.Length
            )
            {
                sql[token.Start..token.End].Fill((byte)' ');
                "$$$$"u8.CopyTo(sql[token.Start..]);
            }

            previous = token;
        }
    }
}
