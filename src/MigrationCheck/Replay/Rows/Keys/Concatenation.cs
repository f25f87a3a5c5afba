using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>Finds the part of a concatenated text that makes the whole text unique.</summary>
internal static class Concatenation
{
    /// <summary>
    /// The number or UUID that can be read back from a text such as <c>title || '-' || id</c>, because a separator sets
    /// it off at one end. <c>title || id</c> has none: <c>'a1' || 2</c> and <c>'a' || 12</c> are the same text.
    /// </summary>
    public static Expr? Key(Expr text, Func<Expr, SqlType?> typeOf)
    {
        var parts = PartsOf(text);
        if (parts is [.., var beforeLast, var last] && EndsWithSeparator(beforeLast) && IsNumberOrUuid(last, typeOf))
        {
            return last;
        }

        if (parts is [var first, var second, ..] && StartsWithSeparator(second) && IsNumberOrUuid(first, typeOf))
        {
            return first;
        }

        return null;
    }

    public static bool IsCounter(Expr part) => part.WithoutCasts is Call { Function.Name: "nextval" or "row_number" };

    private static bool EndsWithSeparator(Expr part) =>
        part is Literal { Kind: LiteralKind.Text, Value: [.., var last] } && !char.IsAsciiDigit(last);

    private static bool StartsWithSeparator(Expr part) =>
        part is Literal { Kind: LiteralKind.Text, Value: [var first, ..] } && !char.IsAsciiDigit(first);

    private static bool IsNumberOrUuid(Expr part, Func<Expr, SqlType?> typeOf) =>
        IsCounter(part) || typeOf(part.WithoutCasts) is { IsInteger: true } or { Name: "uuid", IsArray: false };

    /// <summary>The expressions that a text is put together from, in order.</summary>
    private static List<Expr> PartsOf(Expr text) =>
        text switch
        {
            Operator { Symbol: "||", Operands: [var left, var right] } => [.. PartsOf(left), .. PartsOf(right)],
            Call { Function.Name: "concat" } call => [.. call.Arguments],
            Call { Function.Name: "concat_ws", Arguments.Count: > 0 } call => PartsOfConcatWs(call),
            Call { Function.Name: "format" } call => PartsOfFormat(call),
            _ => [text],
        };

    /// <summary>The parts of <c>concat_ws('-', a, b)</c> are a, '-' and b.</summary>
    private static List<Expr> PartsOfConcatWs(Call call)
    {
        var separator = call.Arguments[0];
        var eachAfterSeparator = call.Arguments.Skip(1).SelectMany(part => new[] { separator, part });
        return [.. eachAfterSeparator.Skip(1)];
    }

    /// <summary>Only a template's end is read: <c>format('user-%s', id)</c> has the parts 'user-' and id.</summary>
    private static List<Expr> PartsOfFormat(Call call)
    {
        if (call.Arguments is not [Literal { Value: [.. var start, '%', 's'] } template, .., var lastArgument])
        {
            return [call];
        }

        // The final %s takes the last argument only if each placeholder before it takes just one. A numbered one such
        // as %2$s, a width or a %% would upset the count.
        var pieces = start.Split('%');
        var afterPlaceholders = pieces[1..];
        var arePlain = Array.TrueForAll(afterPlaceholders, piece => piece is ['s' or 'I' or 'L', ..]);
        if (!arePlain || afterPlaceholders.Length != call.Arguments.Count - 2)
        {
            return [call];
        }

        var separator = afterPlaceholders is [.., var last] ? last[1..] : start;
        return [template with { Value = separator }, lastArgument];
    }
}
