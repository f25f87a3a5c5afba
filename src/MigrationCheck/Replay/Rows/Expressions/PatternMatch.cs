using System.Text.RegularExpressions;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>
/// Tests a constant against a regular expression, where PostgreSQL and .NET surely agree on the answer.
/// </summary>
internal static class PatternMatch
{
    private const int MaxLength = 200;

    /// <summary>The two dialects differ in classes such as <c>[[:alpha:]]</c> and in options.</summary>
    private static readonly string[] UnsharedSyntax = ["[:", "[.", "[=", "-[", "[]", "[^]", "(?", "***", "{,"];

    /// <summary>The result of <c>text ~ pattern</c> or <c>text ~* pattern</c>; null when it is not known.</summary>
    public static Term? Of(string symbol, Term[] operands)
    {
        if (
            operands
            is not [
                Constant { Value: { Kind: LiteralKind.Text } text },
                Constant { Value: { Kind: LiteralKind.Text } pattern },
            ]
        )
        {
            return null;
        }

        if (symbol is not ("~" or "~*") || !IsPlain(text.Value) || !IsPlain(pattern.Value) || !IsShared(pattern.Value))
        {
            return null;
        }

        var casing = symbol == "~*" ? RegexOptions.IgnoreCase : RegexOptions.None;
        try
        {
            var options = RegexOptions.NonBacktracking | RegexOptions.CultureInvariant | casing;
            return Constant.Of(Regex.IsMatch(text.Value, pattern.Value, options));
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    private static bool IsPlain(string text) =>
        text.Length <= MaxLength && text.All(character => character is >= ' ' and <= '~');

    private static bool IsShared(string pattern)
    {
        var afterBackslashes = pattern.Split('\\').Skip(1);
        var hasOnlySharedEscapes = afterBackslashes.All(rest =>
            rest is [var escaped, ..] && (escaped is 'd' or 's' or 'w' || !char.IsAsciiLetterOrDigit(escaped))
        );
        return hasOnlySharedEscapes
            && !UnsharedSyntax.Any(syntax => pattern.Contains(syntax, StringComparison.Ordinal));
    }
}
