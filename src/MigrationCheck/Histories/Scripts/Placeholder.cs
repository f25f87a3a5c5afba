using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Scripts;

/// <summary>The placeholders that a tool has beside <c>${name}</c>, <c>{{ name }}</c> and <c>:name</c>.</summary>
internal enum PlaceholderSyntax
{
    /// <summary>No others.</summary>
    Common,

    /// <summary>Graphile Migrate's <c>:NAME</c>, also inside quotes and bodies.</summary>
    ColonEverywhere,

    /// <summary>DbUp's <c>$name$</c>.</summary>
    BetweenDollars,

    /// <summary>goose's <c>$NAME</c>.</summary>
    AfterDollar,
}

/// <summary>One placeholder as written.</summary>
/// <param name="Opener">Its first character: <c>$</c>, <c>{</c> or <c>:</c>.</param>
/// <param name="Quote">The quote of psql's <c>:'name'</c> and <c>:"name"</c>.</param>
internal readonly record struct Placeholder(TextSpan Span, char Opener, string Name, char? Quote = null)
{
    private const int LongestName = 400;

    /// <summary>The placeholder that begins at this offset, judged by its form alone.</summary>
    public static Placeholder? At(ReadOnlySpan<byte> text, int start, PlaceholderSyntax syntax) =>
        text[start..] switch
        {
            [(byte)'$', (byte)'{', ..] => InBraces(text, start, closer: "}"u8),
            [(byte)'{', (byte)'{', ..] => InBraces(text, start, closer: "}}"u8),
            [(byte)'{', (byte)'%', ..] => InBraces(text, start, closer: "%}"u8),
            [(byte)':', ..] => AfterColon(text, start),
            [(byte)'$', ..] when syntax == PlaceholderSyntax.BetweenDollars => BetweenDollars(text, start),
            [(byte)'$', ..] when syntax == PlaceholderSyntax.AfterDollar => AfterDollar(text, start),
            _ => null,
        };

    private static Placeholder? InBraces(ReadOnlySpan<byte> text, int start, ReadOnlySpan<byte> closer)
    {
        const int OpenerLength = 2;
        var nameStart = start + OpenerLength;
        var rest = text[nameStart..];
        var nameLength = rest[..Math.Min(rest.Length, LongestName)].IndexOf(closer);
        if (nameLength <= 0 || rest[..nameLength].Contains((byte)'{'))
        {
            return null;
        }

        // Templates write {{- name -}} to swallow the white space around it.
        var name = Encoding.UTF8.GetString(rest[..nameLength]).Trim('-', ' ', '\t', '\n');
        var end = nameStart + nameLength + closer.Length;
        return new Placeholder(new TextSpan(start, end), (char)text[start], name);
    }

    private static Placeholder? AfterColon(ReadOnlySpan<byte> text, int start)
    {
        var isCast = start > 0 && text[start - 1] == ':';
        if (isCast)
        {
            return null;
        }

        var isQuoted = text[(start + 1)..] is [(byte)'\'' or (byte)'"', ..];
        if (!isQuoted)
        {
            return Identifier(text, start, openerLength: 1, closer: null);
        }

        var quote = text[start + 1];
        if (Identifier(text, start, openerLength: 2, closer: quote) is not { } quoted)
        {
            return null;
        }

        return quoted with
        {
            Quote = (char)quote,
        };
    }

    private static Placeholder? BetweenDollars(ReadOnlySpan<byte> text, int start) =>
        Identifier(text, start, openerLength: 1, closer: (byte)'$');

    private static Placeholder? AfterDollar(ReadOnlySpan<byte> text, int start)
    {
        var isDollarQuoteTag = BetweenDollars(text, start) is not null;
        return isDollarQuoteTag ? null : Identifier(text, start, openerLength: 1, closer: null);
    }

    /// <summary>Reads a placeholder whose name is made of letters, digits and underscores.</summary>
    private static Placeholder? Identifier(ReadOnlySpan<byte> text, int start, int openerLength, byte? closer)
    {
        var nameStart = start + openerLength;
        var nameEnd = nameStart;
        while (nameEnd < text.Length && IsNameCharacter((char)text[nameEnd], isFirst: nameEnd == nameStart))
        {
            nameEnd++;
        }

        var lacksCloser = closer is not null && (nameEnd == text.Length || text[nameEnd] != closer);
        if (nameEnd == nameStart || lacksCloser)
        {
            return null;
        }

        var end = closer is null ? nameEnd : nameEnd + 1;
        var name = Encoding.ASCII.GetString(text[nameStart..nameEnd]);
        return new Placeholder(new TextSpan(start, end), (char)text[start], name);
    }

    private static bool IsNameCharacter(char character, bool isFirst) =>
        char.IsAsciiLetter(character) || character == '_' || (!isFirst && char.IsAsciiDigit(character));
}
