using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing;

/// <summary>A piece of SQL as its author wrote it. The parse tree says where things start but not where they end; this finds out.</summary>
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

    public SqlText From(int start) =>
        this with
        {
            Span = Span with { Start = Math.Clamp(start, Span.Start, Span.End) },
        };

    public SqlText Until(int end) => this with { Span = Span with { End = Math.Clamp(end, Span.Start, Span.End) } };

    /// <summary>Without the white space and comments at either end.</summary>
    public SqlText Trim() => Leading(stopAtComma: false);

    /// <summary>Up to the comma or closing parenthesis that ends this item of a list.</summary>
    public SqlText ListItem() => Leading(stopAtComma: true);

    /// <summary>What follows the first such keyword outside parentheses; null when there is none.</summary>
    public SqlText? After(ReadOnlySpan<byte> keyword) => Find(keyword) is { } found ? From(found.End).Trim() : null;

    /// <summary>What precedes the first such keyword outside parentheses; all of it when there is none.</summary>
    public SqlText Before(ReadOnlySpan<byte> keyword) => Find(keyword) is { } found ? Until(found.Start).Trim() : this;

    /// <summary>The inside of the first pair of parentheses.</summary>
    public SqlText Parenthesized()
    {
        var lexer = Lexer;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token && !lexer.IsSymbol(token, '(')) { }

        return From(lexer.Position).Trim();
    }

    /// <summary>The content of a dollar-quoted string.</summary>
    public SqlText InsideDollarQuotes()
    {
        var tag = AsSpan()[1..].IndexOf((byte)'$') + 2;
        return From(Span.Start + tag).Until(Span.End - tag);
    }

    public SqlText[] SplitAtCommas()
    {
        var source = Source;
        return [.. StatementSplitter.SplitAtCommas(source, Span).ConvertAll(span => new SqlText(source, span))];
    }

    /// <summary>The first such keyword outside parentheses, other than the FROM of IS DISTINCT FROM.</summary>
    public TextSpan? Find(ReadOnlySpan<byte> keyword)
    {
        var lexer = Lexer;
        var depth = 0;
        Token previous = default;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            depth += Nesting(lexer, token);
            if (
                depth == 0
                && lexer.IsWord(token, keyword)
                && !lexer.IsSymbol(previous, '.')
                && !lexer.IsWord(previous, "distinct"u8)
            )
            {
                return token.Span;
            }

            previous = token;
        }

        return null;
    }

    /// <summary>The text with one part of it replaced.</summary>
    public string Replace(TextSpan part, string replacement) => $"{Until(part.Start)}{replacement}{From(part.End)}";

    private static int Nesting(in SqlLexer lexer, Token token) =>
        lexer.IsSymbol(token, '(') || lexer.IsSymbol(token, '[') ? 1
        : lexer.IsSymbol(token, ')') || lexer.IsSymbol(token, ']') ? -1
        : 0;

    private SqlText Leading(bool stopAtComma)
    {
        var lexer = Lexer;
        var token = lexer.NextSignificant();
        var span = new TextSpan(token.Start, token.Start);
        for (var depth = 0; token.Kind != TokenKind.End; token = lexer.NextSignificant())
        {
            depth += Nesting(lexer, token);
            if (depth < 0 || (stopAtComma && depth == 0 && lexer.IsSymbol(token, ',')))
            {
                break;
            }

            span = span with { End = token.End };
        }

        return this with
        {
            Span = span,
        };
    }
}
