using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>Recognizes the array subscripts that cannot give NULL, as one that is out of range would.</summary>
internal static class Subscripts
{
    /// <summary>
    /// Whether a subscript surely picks one of a list of literals that are not NULL, as in
    /// <c>(ARRAY['red', 'blue'])[floor(random() * 2) + 1]</c>.
    /// </summary>
    public static bool PicksLiteral(Operator access)
    {
        if (access.Operands is not [{ WithoutCasts: Call { Function.Name: "array" } array }, var subscript])
        {
            return false;
        }

        var items = array.Arguments;
        return items.All(item => item is Literal { Kind: not LiteralKind.Null }) && IsInRange(subscript, items.Count);
    }

    /// <summary>Whether a subscript lies between 1 and the length: a number, or the usual random pick.</summary>
    private static bool IsInRange(Expr subscript, int length)
    {
        var value = subscript.WithoutCasts;
        if (value is Literal number)
        {
            return int.TryParse(number.Value, out var position) && position >= 1 && position <= length;
        }

        // The pick is written either floor(random() * n + 1) or floor(random() * n) + 1.
        var scaledRandom = InsideFloor(value) is { } sum
            ? WithoutPlusOne(sum)
            : InsideFloor(WithoutPlusOne(value)?.WithoutCasts);
        return scaledRandom is Operator { Symbol: "*", Operands: [var random, Literal factor] }
            && random is Call { Function.Name: "random", Arguments: [] }
            && IsInRange(factor, length);
    }

    private static Expr? InsideFloor(Expr? value) =>
        value is Call { Function.Name: "floor", Arguments: [var argument] } ? argument : null;

    private static Expr? WithoutPlusOne(Expr sum) =>
        sum switch
        {
            Operator { Symbol: "+", Operands: [var other, Literal { Value: "1" }] } => other,
            Operator { Symbol: "+", Operands: [Literal { Value: "1" }, var other] } => other,
            _ => null,
        };
}
