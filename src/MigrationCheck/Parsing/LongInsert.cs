using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing;

/// <summary>
/// Cuts an INSERT with a very long VALUES list into several with the same effect, to parse it in bounded memory.
/// </summary>
internal static class LongInsert
{
    /// <summary>Pieces of about <paramref name="size"/> bytes each, or null for any other statement.</summary>
    public static IEnumerable<SqlText>? Split(SqlText statement, int size)
    {
        var lexer = new SqlLexer(statement.AsSpan());
        var firstToken = lexer.NextSignificant();
        if (!lexer.IsWord(firstToken, "insert"u8))
        {
            return null;
        }

        if (statement.Find("values"u8) is not { } valuesKeyword)
        {
            return null;
        }

        return Pieces(head: statement.Until(valuesKeyword.End), rows: statement.From(valuesKeyword.End), size);
    }

    private static IEnumerable<SqlText> Pieces(SqlText head, SqlText rows, int size)
    {
        while (rows.Span.Length > 0)
        {
            var end = EndOfPiece(rows, size);
            byte[] piece = [.. head.AsSpan(), .. rows.Until(end).AsSpan()];
            yield return new SqlText(piece, new TextSpan(0, piece.Length));
            rows = rows.From(end + 1);
        }
    }

    /// <summary>The offset of the first comma between two rows that lies past the size, or else the end.</summary>
    private static int EndOfPiece(SqlText rows, int size)
    {
        var lexer = rows.Lexer;
        var depth = 0;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            // A word outside parentheses starts ON CONFLICT or RETURNING, which stay with the last rows.
            if (depth <= 0 && token.Kind != TokenKind.Symbol)
            {
                break;
            }

            depth += lexer.ParenthesisDepthChange(token);
            var separatesRows = depth == 0 && lexer.IsSymbol(token, ',') && token.End < rows.Span.End;
            if (separatesRows && token.Start - rows.Span.Start > size)
            {
                return token.Start;
            }
        }

        return rows.Span.End;
    }
}
