using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>The little that <see cref="ClientSyntax"/> needs to know about the statement it is in.</summary>
internal struct StatementContext
{
    private bool _isCopy;
    private int _openBrackets;
    private int _openJsonParentheses;

    public Token Previous { get; private set; }

    public Token BeforePrevious { get; private set; }

    /// <summary>The statement is a DO block.</summary>
    public bool IsDo { get; private set; }

    /// <summary>The statement is <c>COPY ... FROM stdin</c>, so rows of data follow it.</summary>
    public bool CopiesFromInput { get; private set; }

    public readonly bool IsAtStart => Previous.Kind == TokenKind.End;

    /// <summary>A colon is SQL here: in an array slice, or between a key and value in <c>JSON_OBJECT</c>.</summary>
    public readonly bool ExpectsColon => _openBrackets > 0 || _openJsonParentheses > 0;

    /// <summary>Takes note of the statement's next token.</summary>
    public void Advance(ReadOnlySpan<byte> text, Token token)
    {
        if (IsAtStart)
        {
            _isCopy = Utf8Text.IsWord(text, token, "copy"u8);
            IsDo = Utf8Text.IsWord(text, token, "do"u8);
        }
        else if (token.Kind == TokenKind.Symbol)
        {
            TrackNesting(text, (char)text[token.Start]);
        }
        else if (_isCopy && Utf8Text.IsWord(text, token, "stdin"u8) && Utf8Text.IsWord(text, Previous, "from"u8))
        {
            CopiesFromInput = true;
        }

        BeforePrevious = Previous;
        Previous = token;
    }

    private void TrackNesting(ReadOnlySpan<byte> text, char symbol)
    {
        switch (symbol)
        {
            case '[':
                _openBrackets++;
                break;
            case ']':
                _openBrackets--;
                break;
            case '(' when _openJsonParentheses > 0 || FollowsJsonConstructor(text):
                _openJsonParentheses++;
                break;
            case ')' when _openJsonParentheses > 0:
                _openJsonParentheses--;
                break;
        }
    }

    private readonly bool FollowsJsonConstructor(ReadOnlySpan<byte> text) =>
        Utf8Text.IsWord(text, Previous, "json_object"u8) || Utf8Text.IsWord(text, Previous, "json_objectagg"u8);
}
