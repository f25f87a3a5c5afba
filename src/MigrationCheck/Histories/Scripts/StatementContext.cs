using System.Text;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>The little that <see cref="ClientSyntax"/> needs to know about the statement it is in.</summary>
internal struct StatementContext
{
    private bool _isCopy;
    private int _brackets;
    private int _jsonParentheses;

    public Token Previous { get; private set; }

    public Token BeforePrevious { get; private set; }

    public bool IsDo { get; private set; }

    public bool CopiesFromInput { get; private set; }

    public readonly bool IsAtStart => Previous.Kind == TokenKind.End;

    /// <summary>A colon is SQL here: an array slice, or a key and value in <c>JSON_OBJECT</c>.</summary>
    public readonly bool ExpectsColon => _brackets > 0 || _jsonParentheses > 0;

    public static bool Is(ReadOnlySpan<byte> text, Token token, ReadOnlySpan<byte> word) =>
        Ascii.EqualsIgnoreCase(token.Span.Of(text), word);

    public void Advance(ReadOnlySpan<byte> text, Token token)
    {
        if (IsAtStart)
        {
            _isCopy = Is(text, token, "copy"u8);
            IsDo = Is(text, token, "do"u8);
        }
        else if (token.Kind == TokenKind.Symbol)
        {
            var symbol = (char)text[token.Start];
            _brackets +=
                symbol == '[' ? 1
                : symbol == ']' ? -1
                : 0;
            if (
                symbol == '('
                && (
                    _jsonParentheses > 0
                    || Is(text, Previous, "json_object"u8)
                    || Is(text, Previous, "json_objectagg"u8)
                )
            )
            {
                _jsonParentheses++;
            }
            else if (symbol == ')' && _jsonParentheses > 0)
            {
                _jsonParentheses--;
            }
        }
        else if (_isCopy)
        {
            CopiesFromInput |= Is(text, token, "stdin"u8) && Is(text, Previous, "from"u8);
        }

        (BeforePrevious, Previous) = (Previous, token);
    }
}
