using System.Buffers;
using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing;

internal enum TokenKind
{
    End,
    Word,
    QuotedName,
    String,
    DollarString,
    Comment,

    /// <summary>Any other single byte: punctuation, one character of an operator, a backslash.</summary>
    Symbol,
}

internal readonly record struct Token(TokenKind Kind, int Start, int End)
{
    public TextSpan Span => new(Start, End);
}

/// <summary>
/// Finds where words, quotes and comments begin and end, as psql does before it sends anything to the server.
/// PostgreSQL's scanner gives up on text that is not SQL (psql commands, COPY data, an open quote); this never does.
/// </summary>
internal ref struct SqlLexer(ReadOnlySpan<byte> text, int position = 0)
{
    private static readonly SearchValues<byte> StringStops = SearchValues.Create("'\\"u8);
    private readonly ReadOnlySpan<byte> _text = text;

    /// <summary>Where the next token is looked for. Set it to step over text that is not SQL.</summary>
    public int Position { get; set; } = position;

    /// <summary>The next token. An unterminated quote or comment runs to the end of the text.</summary>
    public Token Next()
    {
        var start = Position;
        while (start < _text.Length && _text[start] is (byte)' ' or (>= 9 and <= 13))
        {
            start++;
        }

        var (kind, end) = start < _text.Length ? Read(start) : (TokenKind.End, start);
        Position = end;
        return new Token(kind, start, end);
    }

    public Token NextSignificant()
    {
        Token token;
        do
        {
            token = Next();
        } while (token.Kind == TokenKind.Comment);
        return token;
    }

    public readonly bool IsWord(Token token, ReadOnlySpan<byte> keyword) =>
        token.Kind == TokenKind.Word && Ascii.EqualsIgnoreCase(token.Span.Of(_text), keyword);

    public readonly bool IsSymbol(Token token, char symbol) =>
        token.Kind == TokenKind.Symbol && _text[token.Start] == symbol;

    private static bool IsWordStart(byte c) => (uint)((c | 0x20) - 'a') < 26 || c == '_' || c >= 0x80;

    private static bool IsDigit(byte c) => (uint)(c - '0') < 10;

    private readonly byte At(int index) => index < _text.Length ? _text[index] : (byte)0;

    private readonly (TokenKind Kind, int End) Read(int start) =>
        (char)_text[start] switch
        {
            '-' when At(start + 1) == '-' => (TokenKind.Comment, LineEnd(start)),
            '/' when At(start + 1) == '*' => (TokenKind.Comment, BlockCommentEnd(start)),
            '\'' => (TokenKind.String, QuoteEnd(start)),
            '"' => (TokenKind.QuotedName, QuoteEnd(start)),
            'e' or 'E' when At(start + 1) == '\'' => (TokenKind.String, EscapeStringEnd(start + 2)),
            '$' when DollarTagEnd(start) is > 0 and var tagEnd => (
                TokenKind.DollarString,
                DollarStringEnd(start, tagEnd)
            ),
            _ when IsWordStart(_text[start]) || IsDigit(_text[start]) => (TokenKind.Word, WordEnd(start)),
            _ => (TokenKind.Symbol, start + 1),
        };

    private readonly int WordEnd(int start)
    {
        var dollarContinues = !IsDigit(_text[start]);
        var end = start + 1;
        while (At(end) is var c && (IsWordStart(c) || IsDigit(c) || (c == '$' && dollarContinues)))
        {
            end++;
        }

        return end;
    }

    private readonly int LineEnd(int start) =>
        _text[start..].IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var length ? start + length : _text.Length;

    private readonly int BlockCommentEnd(int start)
    {
        var depth = 0;
        for (var i = start; i < _text.Length - 1; i++)
        {
            if (_text[i] == '/' && _text[i + 1] == '*')
            {
                depth++;
                i++;
            }
            else if (_text[i] == '*' && _text[i + 1] == '/')
            {
                i++;
                if (--depth == 0)
                {
                    return i + 1;
                }
            }
        }

        return _text.Length;
    }

    private readonly int QuoteEnd(int start)
    {
        var quote = _text[start];
        var end = start;
        do
        {
            var length = _text[(end + 1)..].IndexOf(quote);
            if (length < 0)
            {
                return _text.Length;
            }

            end += length + 2;
        } while (At(end) == quote);
        return end;
    }

    private readonly int EscapeStringEnd(int position)
    {
        while (position < _text.Length && _text[position..].IndexOfAny(StringStops) is >= 0 and var length)
        {
            position += length;
            if (_text[position] == '\'' && At(position + 1) != '\'')
            {
                return position + 1;
            }

            position += 2;
        }

        return _text.Length;
    }

    private readonly int DollarTagEnd(int start)
    {
        var end = start + 1;
        while (IsWordStart(At(end)) || (end > start + 1 && IsDigit(At(end))))
        {
            end++;
        }

        return At(end) == '$' ? end + 1 : 0;
    }

    private readonly int DollarStringEnd(int start, int tagEnd) =>
        _text[tagEnd..].IndexOf(_text[start..tagEnd]) is >= 0 and var length
            ? tagEnd + length + (tagEnd - start)
            : _text.Length;
}
