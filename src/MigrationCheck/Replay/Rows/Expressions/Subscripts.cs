using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Rows.Expressions;

internal static class Subscripts
{
    /// <summary>Whether a subscript lies between 1 and the length: a number, or the usual random pick <c>floor(random() * n) + 1</c>.</summary>
    public static bool IsInRange(Expr subscript, int length) =>
        subscript.WithoutCasts switch
        {
            Literal number => int.TryParse(number.Value, out var position) && position >= 1 && position <= length,
            Call { Function.Name: "floor", Arguments: [var sum] } => OneMoreThan(sum) is { } scaled
                && IsRandomBelow(scaled, length),
            var sum => OneMoreThan(sum)?.WithoutCasts is Call { Function.Name: "floor", Arguments: [var scaled] }
                && IsRandomBelow(scaled, length),
        };

    private static Expr? OneMoreThan(Expr sum) =>
        sum switch
        {
            Operator { Symbol: "+", Operands: [var other, Literal { Value: "1" }] } => other,
            Operator { Symbol: "+", Operands: [Literal { Value: "1" }, var other] } => other,
            _ => null,
        };

    private static bool IsRandomBelow(Expr value, int length) =>
        value is Operator { Symbol: "*", Operands: [Call { Function.Name: "random", Arguments: [] }, Literal factor] }
        && IsInRange(factor, length);
}
