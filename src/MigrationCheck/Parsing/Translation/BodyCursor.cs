namespace MigrationCheck.Parsing.Translation;

/// <summary>
/// Finds the statements of a PL/pgSQL body in its text, since that parser gives only a line number and a copy of each.
/// The cursor only moves forward, so statements must be asked for in written order.
/// </summary>
internal sealed class BodyCursor(SqlText body)
{
    private int _position = body.Span.Start;
    private int _line = 1;
    private int _lineStart = body.Span.Start;

    /// <summary>
    /// Moves to a line of the body, and returns what is left of it after the statements found so far.
    /// </summary>
    public SqlText MoveToLine(int line)
    {
        FindStartOfLine(line);

        // The lexer goes through the lines between, since a string or a comment may reach into this one.
        var lexer = LexerAtPosition();
        var token = lexer.NextSignificant();
        while (token.Kind != TokenKind.End && (token.Start < _lineStart || lexer.IsSymbol(token, ';')))
        {
            _position = token.End;
            token = lexer.NextSignificant();
        }

        return body.From(token.Start).FirstLine();
    }

    /// <summary>
    /// Moves past a statement that starts on that line, and returns it as it is written. Null when the parser's copy
    /// differs from the text.
    /// </summary>
    public SqlText? MovePast(int line, ReadOnlySpan<byte> copy)
    {
        var lineEnd = MoveToLine(line).Span.End;
        var lexer = LexerAtPosition();
        var token = lexer.NextSignificant();
        while (token.Kind != TokenKind.End && token.Start < lineEnd)
        {
            var candidate = body.From(token.Start);
            if (StartsWithCopy(candidate.AsSpan(), copy))
            {
                _position = token.Start + copy.Length;
                return candidate.Until(_position);
            }

            token = lexer.NextSignificant();
        }

        return null;
    }

    // The copy has spaces in place of an INTO clause, so a space in it matches anything.
    private static bool StartsWithCopy(ReadOnlySpan<byte> text, ReadOnlySpan<byte> copy)
    {
        if (text.Length < copy.Length)
        {
            return false;
        }

        for (var i = 0; i < copy.Length; i++)
        {
            if (text[i] != copy[i] && copy[i] != ' ')
            {
                return false;
            }
        }

        return true;
    }

    private void FindStartOfLine(int line)
    {
        while (_line < line)
        {
            var length = body.From(_lineStart).AsSpan().IndexOf((byte)'\n');
            if (length < 0)
            {
                return;
            }

            _line++;
            _lineStart += length + 1;
        }
    }

    private SqlLexer LexerAtPosition() => new(body.Source.AsSpan(0, body.Span.End), _position);
}
