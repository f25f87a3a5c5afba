using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing;

/// <summary>Cuts an INSERT with a very long VALUES list into several with the same effect, to parse it in bounded memory.</summary>
internal static class LongInsert
{
    /// <summary>Null for any other statement.</summary>
    public static IEnumerable<SqlText>? Split(SqlText statement, int size)
    {
        var lexer = new SqlLexer(statement.AsSpan());
        return lexer.IsWord(lexer.NextSignificant(), "insert"u8) && statement.Find("values"u8) is { } keyword
            ? Pieces(statement.Until(keyword.End), statement.From(keyword.End), size)
            : null;
    }

    private static IEnumerable<SqlText> Pieces(SqlText head, SqlText rows, int size)
    {
        while (rows.Span.Length > 0)
        {
            var comma = CommaBetweenRows(rows, size);
            byte[] piece = [.. head.AsSpan(), .. rows.Until(comma).AsSpan()];
            yield return new SqlText(piece, new TextSpan(0, piece.Length));
            rows = rows.From(comma + 1);
        }
    }

    // A word outside parentheses starts ON CONFLICT or RETURNING, which stay with the last rows.
    private static int CommaBetweenRows(SqlText rows, int after)
    {
        var lexer = rows.Lexer;
        var depth = 0;
        while (
            lexer.NextSignificant() is { Kind: not TokenKind.End } token
            && (depth > 0 || token.Kind == TokenKind.Symbol)
        )
        {
            depth +=
                lexer.IsSymbol(token, '(') ? 1
                : lexer.IsSymbol(token, ')') ? -1
                : 0;
            if (
                depth == 0
                && lexer.IsSymbol(token, ',')
                && token.Start - rows.Span.Start > after
                && token.End < rows.Span.End
            )
            {
                return token.Start;
            }
        }

        return rows.Span.End;
    }
}
