using System.Text;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Small questions about UTF-8 text and its tokens.</summary>
internal static class Utf8Text
{
    public static bool Contains(ReadOnlySpan<byte> text, ReadOnlySpan<byte> part) => text.IndexOf(part) >= 0;

    /// <summary>Whether the token is this word, in any letter case.</summary>
    public static bool IsWord(ReadOnlySpan<byte> text, Token token, ReadOnlySpan<byte> word) =>
        Ascii.EqualsIgnoreCase(token.Span.Of(text), word);

    /// <summary>A word or symbol in lower case. Any other token, such as a string, gives the empty string.</summary>
    public static string LowercaseWord(ReadOnlySpan<byte> text, Token token) =>
        token.Kind is TokenKind.Word or TokenKind.Symbol
            ? Encoding.UTF8.GetString(token.Span.Of(text)).ToLowerInvariant()
            : "";
}
