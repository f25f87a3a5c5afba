using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Scripts;

/// <summary>The placeholders that a tool has beside <c>${name}</c>, <c>{{ name }}</c> and psql's <c>:name</c>.</summary>
internal enum PlaceholderSyntax
{
    Common,

    /// <summary>Graphile Migrate's <c>:NAME</c>, also inside quotes and bodies.</summary>
    ColonEverywhere,

    /// <summary>DbUp's <c>$name$</c>.</summary>
    BetweenDollars,

    /// <summary>goose's <c>$NAME</c>.</summary>
    AfterDollar,
}

/// <summary>One placeholder as written.</summary>
/// <param name="Opener">The first of <c>$</c>, <c>{</c> or <c>:</c> in it.</param>
/// <param name="Quote">The quote of psql's <c>:'name'</c> and <c>:"name"</c>.</param>
internal readonly record struct Placeholder(TextSpan Span, char Opener, string Name, char? Quote = null)
{
    private const int LongestName = 400;

    /// <summary>The placeholder that begins at this offset, judged by its form alone.</summary>
    public static Placeholder? At(ReadOnlySpan<byte> text, int start, PlaceholderSyntax syntax) =>
        text[start..] switch
        {
            [(byte)'$', (byte)'{', ..] => Enclosed(text, start, 2, "}"u8),
            [(byte)'{', (byte)'{', ..] => Enclosed(text, start, 2, "}}"u8),
            [(byte)'{', (byte)'%', ..] => Enclosed(text, start, 2, "%}"u8),
            [(byte)':', ..] when start > 0 && text[start - 1] == ':' => null,
            [(byte)':', (byte)'\'' or (byte)'"', ..] => Word(text, start, 2, text[start + 1]) is { } quoted
                ? quoted with
                {
                    Quote = (char)text[start + 1],
                }
                : null,
            [(byte)':', ..] => Word(text, start, 1, closer: null),
            [(byte)'$', ..] when syntax == PlaceholderSyntax.BetweenDollars => Word(text, start, 1, (byte)'$'),
            [(byte)'$', ..] when syntax == PlaceholderSyntax.AfterDollar => Word(text, start, 1, (byte)'$') is null
                ? Word(text, start, 1, closer: null)
                : null,
            _ => null,
        };

    private static Placeholder? Enclosed(
        ReadOnlySpan<byte> text,
        int start,
        int openerLength,
        ReadOnlySpan<byte> closer
    )
    {
        var rest = text[(start + openerLength)..];
        var length = rest[..Math.Min(rest.Length, LongestName)].IndexOf(closer);
        return length <= 0 || rest[..length].Contains((byte)'{')
            ? null
            : new Placeholder(
                new TextSpan(start, start + openerLength + length + closer.Length),
                (char)text[start],
                Encoding.UTF8.GetString(rest[..length]).Trim('-', ' ', '\t', '\n')
            );
    }

    private static Placeholder? Word(ReadOnlySpan<byte> text, int start, int openerLength, byte? closer)
    {
        int nameStart = start + openerLength,
            end = nameStart;
        while (
            end < text.Length
            && (
                char.IsAsciiLetter((char)text[end])
                || text[end] == '_'
                || (end > nameStart && char.IsAsciiDigit((char)text[end]))
            )
        )
        {
            end++;
        }

        return end == nameStart || (closer is not null && (end == text.Length || text[end] != closer))
            ? null
            : new Placeholder(
                new TextSpan(start, closer is null ? end : end + 1),
                (char)text[start],
                Encoding.ASCII.GetString(text[nameStart..end])
            );
    }
}
