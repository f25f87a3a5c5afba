using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing;

/// <summary>The kinds of token that <see cref="SqlLexer"/> tells apart.</summary>
internal enum TokenKind
{
    End,

    /// <summary>A keyword, an unquoted name or a number.</summary>
    Word,
    QuotedName,
    String,
    DollarString,
    Comment,

    /// <summary>Any other single byte: punctuation, one character of an operator, a backslash.</summary>
    Symbol,
}

/// <summary>A token, as byte offsets into the text that the lexer reads.</summary>
internal readonly record struct Token(TokenKind Kind, int Start, int End)
{
    public TextSpan Span => new(Start, End);
}
