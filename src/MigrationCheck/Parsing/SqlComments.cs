namespace MigrationCheck.Parsing;

/// <summary>Finds comments, and is not misled by text in a string that looks like one.</summary>
internal static class SqlComments
{
    /// <summary>The comments of a script, those in the bodies of its DO blocks included.</summary>
    public static List<SqlText> In(SqlText sql)
    {
        var comments = new List<SqlText>();
        var lexer = sql.Lexer;
        var startsStatement = true;
        var isInDoStatement = false;
        while (lexer.Next() is { Kind: not TokenKind.End } token)
        {
            var text = sql with { Span = token.Span };
            if (token.Kind == TokenKind.Comment)
            {
                comments.Add(text);
                continue;
            }

            if (startsStatement)
            {
                isInDoStatement = lexer.IsWord(token, "do"u8);
            }

            startsStatement = lexer.IsSymbol(token, ';');
            if (isInDoStatement && token.Kind == TokenKind.DollarString)
            {
                comments.AddRange(In(text.InsideDollarQuotes()));
            }
        }

        return comments;
    }
}
