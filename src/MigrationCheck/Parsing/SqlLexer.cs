using System.Buffers;
using System.Text;

namespace MigrationCheck.Parsing;

/// <summary>
/// Finds where words, quotes and comments begin and end, as psql does before it sends anything to the server.
/// PostgreSQL's scanner gives up on text that is not SQL (psql commands, COPY data, an open quote); this never does.
/// </summary>
internal ref struct SqlLexer(ReadOnlySpan<byte> text, int position = 0)
{
    private const int AsciiLowerCaseBit = 0x20;
    private const int FirstNonAsciiByte = 0x80;
    private static readonly SearchValues<byte> QuoteOrBackslash = SearchValues.Create("'\\"u8);
    private readonly ReadOnlySpan<byte> _text = text;

    /// <summary>Where the next token is looked for. Set it to step over text that is not SQL.</summary>
    public int Position { get; set; } = position;

    /// <summary>The next token. An unterminated quote or comment runs to the end of the text.</summary>
    public Token Next()
    {
        var start = Position;
        while (start < _text.Length && IsWhiteSpace(_text[start]))
        {
            start++;
        }

        var token = start < _text.Length ? TokenAt(start) : new Token(TokenKind.End, start, start);
        Position = token.End;
        return token;
    }

    /// <summary>The next token that is not a comment.</summary>
    public Token NextSignificant()
    {
        var token = Next();
        while (token.Kind == TokenKind.Comment)
        {
            token = Next();
        }

        return token;
    }

    public readonly bool IsWord(Token token, ReadOnlySpan<byte> keyword) =>
        token.Kind == TokenKind.Word && Ascii.EqualsIgnoreCase(token.Span.Of(_text), keyword);

    public readonly bool IsSymbol(Token token, char symbol) =>
        token.Kind == TokenKind.Symbol && _text[token.Start] == symbol;

    /// <summary>1 for an opening parenthesis, -1 for a closing one, and 0 for any other token.</summary>
    public readonly int ParenthesisDepthChange(Token token) =>
        SymbolOf(token) switch
        {
            '(' => 1,
            ')' => -1,
            _ => 0,
        };

    /// <summary>As <see cref="ParenthesisDepthChange"/>, but square brackets count too.</summary>
    public readonly int BracketDepthChange(Token token) =>
        SymbolOf(token) switch
        {
            '(' or '[' => 1,
            ')' or ']' => -1,
            _ => 0,
        };

    private static bool IsWhiteSpace(byte character) => character is (byte)' ' or (>= (byte)'\t' and <= (byte)'\r');

    private static bool IsLetter(byte character) => (character | AsciiLowerCaseBit) is >= 'a' and <= 'z';

    private static bool IsDigit(byte character) => char.IsAsciiDigit((char)character);

    private static bool IsNameStart(byte character) =>
        IsLetter(character) || character == '_' || character >= FirstNonAsciiByte;

    // A name may hold a dollar sign, as in price$usd, but a number ends before one.
    private static bool ContinuesWord(byte character, bool isNumber) =>
        IsNameStart(character) || IsDigit(character) || (character == '$' && !isNumber);

    private readonly char SymbolOf(Token token) => token.Kind == TokenKind.Symbol ? (char)_text[token.Start] : '\0';

    /// <summary>The byte at an index, or zero past the end of the text.</summary>
    private readonly byte At(int index) => index < _text.Length ? _text[index] : (byte)0;

    private readonly Token TokenAt(int start)
    {
        var first = _text[start];
        return (char)first switch
        {
            '-' when At(start + 1) == '-' => new Token(TokenKind.Comment, start, LineEnd(start)),
            '/' when At(start + 1) == '*' => new Token(TokenKind.Comment, start, BlockCommentEnd(start)),
            '\'' => new Token(TokenKind.String, start, QuoteEnd(start)),
            '"' => new Token(TokenKind.QuotedName, start, QuoteEnd(start)),
            'e' or 'E' when At(start + 1) == '\'' => new Token(TokenKind.String, start, EscapeStringEnd(start)),
            '$' => DollarStringOrSymbolAt(start),
            _ when IsNameStart(first) || IsDigit(first) => new Token(TokenKind.Word, start, WordEnd(start)),
            _ => new Token(TokenKind.Symbol, start, start + 1),
        };
    }

    private readonly int WordEnd(int start)
    {
        var isNumber = IsDigit(_text[start]);
        var end = start + 1;
        while (ContinuesWord(At(end), isNumber))
        {
            end++;
        }

        return end;
    }

    private readonly int LineEnd(int start)
    {
        var length = _text[start..].IndexOfAny((byte)'\n', (byte)'\r');
        return length < 0 ? _text.Length : start + length;
    }

    // Block comments nest: /* a /* b */ c */ is one comment.
    private readonly int BlockCommentEnd(int start)
    {
        var depth = 0;
        var index = start;
        while (index < _text.Length - 1)
        {
            if (_text[index] == '/' && _text[index + 1] == '*')
            {
                depth++;
                index += 2;
            }
            else if (_text[index] == '*' && _text[index + 1] == '/')
            {
                depth--;
                index += 2;
                if (depth == 0)
                {
                    return index;
                }
            }
            else
            {
                index++;
            }
        }

        return _text.Length;
    }

    // A doubled quote, as in 'it''s', is read as one quoted part that directly follows another.
    private readonly int QuoteEnd(int start)
    {
        var quote = _text[start];
        var end = start;
        while (At(end) == quote)
        {
            var contentStart = end + 1;
            var contentLength = _text[contentStart..].IndexOf(quote);
            if (contentLength < 0)
            {
                return _text.Length;
            }

            end = contentStart + contentLength + 1;
        }

        return end;
    }

    // In a string such as E'it\'s', a backslash escapes the next byte.
    private readonly int EscapeStringEnd(int start)
    {
        var index = start + "E'".Length;
        while (index < _text.Length)
        {
            var distance = _text[index..].IndexOfAny(QuoteOrBackslash);
            if (distance < 0)
            {
                break;
            }

            index += distance;
            var isClosingQuote = _text[index] == '\'' && At(index + 1) != '\'';
            if (isClosingQuote)
            {
                return index + 1;
            }

            // An escape and a doubled quote are both two bytes long.
            index += 2;
        }

        return _text.Length;
    }

    // A tag such as $$ or $body$ opens a string. Any other dollar sign, as in $1, is a symbol.
    private readonly Token DollarStringOrSymbolAt(int start)
    {
        var closingDollar = TagNameEnd(start + 1);
        if (At(closingDollar) != '$')
        {
            return new Token(TokenKind.Symbol, start, start + 1);
        }

        var contentStart = closingDollar + 1;
        var tag = _text[start..contentStart];
        var contentLength = _text[contentStart..].IndexOf(tag);
        var end = contentLength < 0 ? _text.Length : contentStart + contentLength + tag.Length;
        return new Token(TokenKind.DollarString, start, end);
    }

    private readonly int TagNameEnd(int nameStart)
    {
        if (!IsNameStart(At(nameStart)))
        {
            return nameStart;
        }

        var end = nameStart + 1;
        while (IsNameStart(At(end)) || IsDigit(At(end)))
        {
            end++;
        }

        return end;
    }
}
