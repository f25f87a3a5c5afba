using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing;

/// <summary>
/// A piece of SQL as its author wrote it. The parse tree says where things start but not where they end, so this type
/// has the means to find their ends.
/// </summary>
internal readonly record struct SqlText(byte[] Source, TextSpan Span)
{
    /// <summary>A new lexer at its start; offsets are those of the source.</summary>
    public SqlLexer Lexer => new(Source.AsSpan(0, Span.End), Span.Start);

    public static SqlText Of(string sql)
    {
        var bytes = Encoding.UTF8.GetBytes(sql);
        return new SqlText(bytes, new TextSpan(0, bytes.Length));
    }

    public ReadOnlySpan<byte> AsSpan() => Span.Of(Source);

    public override string ToString() => Encoding.UTF8.GetString(AsSpan());

    /// <summary>The part from an offset in the source on.</summary>
    public SqlText From(int start) => new(Source, new TextSpan(Clamp(start), Span.End));

    /// <summary>The part before an offset in the source.</summary>
    public SqlText Until(int end) => new(Source, new TextSpan(Span.Start, Clamp(end)));

    /// <summary>The part before the first line break.</summary>
    public SqlText FirstLine()
    {
        var length = AsSpan().IndexOf((byte)'\n');
        return length < 0 ? this : Until(Span.Start + length);
    }

    /// <summary>
    /// Without the white space and comments at either end. A closing bracket that was never opened ends it too.
    /// </summary>
    public SqlText Trim() => BalancedPrefix(stopAtComma: false);

    /// <summary>Up to the comma or closing parenthesis that ends this item of a list.</summary>
    public SqlText ListItem() => BalancedPrefix(stopAtComma: true);

    /// <summary>What follows the first such keyword outside parentheses; null when there is none.</summary>
    public SqlText? After(ReadOnlySpan<byte> keyword) => Find(keyword) is { } found ? From(found.End).Trim() : null;

    /// <summary>What precedes the first such keyword outside parentheses; all of it when there is none.</summary>
    public SqlText Before(ReadOnlySpan<byte> keyword) => Find(keyword) is { } found ? Until(found.Start).Trim() : this;

    /// <summary>The inside of the first pair of parentheses.</summary>
    public SqlText Parenthesized()
    {
        var lexer = Lexer;
        var token = lexer.NextSignificant();
        while (token.Kind != TokenKind.End && !lexer.IsSymbol(token, '('))
        {
            token = lexer.NextSignificant();
        }

        return From(lexer.Position).Trim();
    }

    /// <summary>The content of a dollar-quoted string.</summary>
    public SqlText InsideDollarQuotes()
    {
        // The tag is a name, possibly empty, between two dollar signs.
        var tagNameLength = AsSpan()[1..].IndexOf((byte)'$');
        var tagLength = tagNameLength + "$$".Length;
        return From(Span.Start + tagLength).Until(Span.End - tagLength);
    }

    /// <summary>The items of a list. Commas inside brackets do not count.</summary>
    public SqlText[] SplitAtCommas()
    {
        var source = Source;
        var items = StatementSplitter.SplitAtCommas(source, Span);
        return [.. items.ConvertAll(item => new SqlText(source, item))];
    }

    /// <summary>The first such keyword outside parentheses, other than the FROM of IS DISTINCT FROM.</summary>
    public TextSpan? Find(ReadOnlySpan<byte> keyword)
    {
        var lexer = Lexer;
        var depth = 0;
        Token previous = default;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            depth += lexer.BracketDepthChange(token);
            if (depth == 0 && lexer.IsWord(token, keyword) && CanPrecedeKeyword(lexer, previous))
            {
                return token.Span;
            }

            previous = token;
        }

        return null;
    }

    /// <summary>The text with one part of it replaced.</summary>
    public string Replace(TextSpan part, string replacement) => $"{Until(part.Start)}{replacement}{From(part.End)}";

    // The FROM of "t.from" is a column's name, and that of "IS DISTINCT FROM" is part of an operator.
    private static bool CanPrecedeKeyword(in SqlLexer lexer, Token previous) =>
        !lexer.IsSymbol(previous, '.') && !lexer.IsWord(previous, "distinct"u8);

    private int Clamp(int offset) => Math.Clamp(offset, Span.Start, Span.End);

    /// <summary>From the first token to the last one before a closing bracket that was never opened.</summary>
    private SqlText BalancedPrefix(bool stopAtComma)
    {
        var lexer = Lexer;
        var token = lexer.NextSignificant();
        var start = token.Start;
        var end = token.Start;
        var depth = 0;
        while (token.Kind != TokenKind.End)
        {
            depth += lexer.BracketDepthChange(token);
            var endsListItem = stopAtComma && depth == 0 && lexer.IsSymbol(token, ',');
            if (depth < 0 || endsListItem)
            {
                break;
            }

            end = token.End;
            token = lexer.NextSignificant();
        }

        return new SqlText(Source, new TextSpan(start, end));
    }
}
