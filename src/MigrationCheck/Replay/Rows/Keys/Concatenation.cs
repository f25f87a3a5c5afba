using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Keys;

internal static class Concatenation
{
    /// <summary>The number or UUID that can be read back from a text such as <c>title || '-' || id</c>, because a separator sets it off at one end.</summary>
    public static Expr? Key(Expr text, Func<Expr, SqlType?> typeOf)
    {
        bool IsKey(Expr part) => typeOf(part.WithoutCasts) is { IsInteger: true } or { Name: "uuid", IsArray: false };
        return Parts(text) switch
        {
            [.., Literal { Kind: LiteralKind.Text, Value: [.., var edge] }, var last]
                when !char.IsAsciiDigit(edge) && IsKey(last) => last,
            [var first, Literal { Kind: LiteralKind.Text, Value: [var edge, ..] }, ..]
                when !char.IsAsciiDigit(edge) && IsKey(first) => first,
            _ => null,
        };
    }

    private static List<Expr> Parts(Expr text) =>
        text switch
        {
            Operator { Symbol: "||", Operands: [var left, var right] } => [.. Parts(left), right],
            Call { Function.Name: "concat" } call => [.. call.Arguments],
            Call { Function.Name: "concat_ws", Arguments: [var separator, ..] } call =>
            [
                .. call.Arguments.Skip(1).SelectMany(part => new[] { separator, part }).Skip(1),
            ],
            Call
            {
                Function.Name: "format",
                Arguments: [Literal { Value: [.. var start, '%', 's'] } template, _, ..]
            } call when !start.Contains('$') => [template with { Value = start }, call.Arguments[^1]],
            _ => [text],
        };
}
