namespace MigrationCheck.Parsing.Translation;

/// <summary>Finds the statements of a PL/pgSQL body in its text. That parser gives only a line and a copy of each.</summary>
internal sealed class BodyCursor(SqlText body)
{
    private int _position = body.Span.Start;
    private int _line = 1;
    private int _lineStart = body.Span.Start;

    /// <summary>The rest of a line of the body, past the statements already found. Lines must be asked for in order.</summary>
    public SqlText Line(int line)
    {
        while (_line < line && body.From(_lineStart).AsSpan().IndexOf((byte)'\n') is >= 0 and var length)
        {
            (_line, _lineStart) = (_line + 1, _lineStart + length + 1);
        }

        var lexer = Lexer();
        Token token;
        do
        {
            _position = lexer.Position;
            token = lexer.NextSignificant();
        } while (token.Kind != TokenKind.End && (token.Start < _lineStart || lexer.IsSymbol(token, ';')));
        var rest = body.From(token.Start);
        return rest.AsSpan().IndexOf((byte)'\n') is >= 0 and var end ? rest.Until(token.Start + end) : rest;
    }

    /// <summary>Where a statement that starts on that line stands; null when the parser's copy differs from the text.</summary>
    public SqlText? Find(int line, ReadOnlySpan<byte> statement)
    {
        var lineEnd = Line(line).Span.End;
        var lexer = Lexer();
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token && token.Start < lineEnd)
        {
            if (Matches(body.From(token.Start).AsSpan(), statement))
            {
                _position = token.Start + statement.Length;
                return body.From(token.Start).Until(_position);
            }
        }

        return null;
    }

    // The copy has spaces in place of an INTO clause.
    private static bool Matches(ReadOnlySpan<byte> text, ReadOnlySpan<byte> copy)
    {
        for (var i = 0; i < copy.Length; i++)
        {
            if (i == text.Length || (text[i] != copy[i] && copy[i] != ' '))
            {
                return false;
            }
        }

        return true;
    }

    private SqlLexer Lexer() => new(body.Source.AsSpan(0, body.Span.End), _position);
}
