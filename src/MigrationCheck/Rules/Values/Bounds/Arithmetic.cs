using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>The results of arithmetic, before they are held to the range of their type.</summary>
internal static class Arithmetic
{
    /// <returns>Null when this is not arithmetic on numbers.</returns>
    public static Value? Of(string name, Value[] operands)
    {
        if (!Array.Exists(operands, operand => operand.Type is { IsNumeric: true }))
        {
            return null;
        }

        return operands switch
        {
            [var only] => OfOne(name, only),
            [var number, var places] when name is "round" or "trunc" => ToPlaces(number, places),
            [var left, var right] when IsNumber(left) && IsNumber(right) => OfTwo(name, left, right),
            _ => null,
        };
    }

    private static bool IsNumber(Value value) =>
        value.Type is { IsNumeric: true } || value is { Type: null, IsLiteral: true };

    private static Value? OfOne(string name, Value number)
    {
        var (low, high) = number.Range;
        var type = number.Type is { } given ? given with { Modifiers = [] } : null;
        var same = new Value { Type = type, SkipsZero = number.SkipsZero };
        return name switch
        {
            "+" => number,
            "-" => same with { Range = new(-high, -low) },
            "abs" or "@" => same with { Range = new(Fraction.Max(low, 0), number.Range.Magnitude) },
            "floor" => Whole(low.Floor(), high.Floor()),
            "ceil" or "ceiling" => Whole(low.Ceiling(), high.Ceiling()),
            "round" or "trunc" => Whole(low.Floor(), high.Ceiling()),
            "sign" => Whole(-1, 1),
            "sqrt" => Value.OfNumbers("float8", Fraction.Min(Fraction.Max(low, 0), 1), Fraction.Max(high, 1)),
            "ln" or "log" or "log10" => Value.OfNumbers("float8", low >= 1 ? 0 : -40_000, 310_000),
            _ => null,
        };
    }

    /// <summary>A number without a fraction, and with as many digits as it likes.</summary>
    private static Value Whole(Fraction low, Fraction high) =>
        new() { Type = new SqlType("numeric", ["1000", "0"]), Range = new(low, high) };

    private static Value ToPlaces(Value number, Value places)
    {
        var (low, high) = number.Range;
        return places.Range.Low >= 0 ? Value.OfNumbers("numeric", low.Floor(), high.Ceiling()) : Value.Of("numeric");
    }

    private static Value? OfTwo(string name, Value left, Value right)
    {
        var type = Value.CommonType(left, right) is { } common ? common with { Modifiers = [] } : null;
        var isWhole = type is { IsInteger: true };
        var range = name switch
        {
            "+" => left.Range.Combine(right.Range, (one, other) => one + other),
            "-" => left.Range.Combine(right.Range, (one, other) => one - other),
            "*" => left.Range.Combine(right.Range, (one, other) => one * other),
            "/" or "div" => Quotient(left.Range, right, isWhole),
            "%" or "mod" => Remainder(left.Range, right.Range, isWhole),
            "&" when right.Range.Low >= 0 => new NumberRange(0, right.Range.High),
            "&" or "|" or "#" or "<<" or ">>" => NumberRange.Of(type),
            _ => null,
        };
        var skipsZero = name == "*" && !left.MayBeZero && !right.MayBeZero;
        return range is null
            ? null
            : new Value
            {
                Type = type,
                Range = range,
                SkipsZero = skipsZero,
            };
    }

    private static NumberRange Quotient(NumberRange dividend, Value divisor, bool isWhole)
    {
        var (low, high) = divisor.Range;
        if (divisor.Range.HasZero && divisor.Type is not { IsInteger: true })
        {
            return NumberRange.Any;
        }

        if (divisor.Range.HasZero || low > high)
        {
            // A whole divisor is at least 1 or at most -1, so the quotient is no larger than the dividend.
            return low >= 0 ? dividend.Union(new(0, 0)) : NumberRange.Around(dividend.Magnitude);
        }

        var exact = dividend.Combine(divisor.Range, (one, other) => one / other);
        return isWhole ? new(exact.Low.Floor(), exact.High.Ceiling()) : exact;
    }

    private static NumberRange Remainder(NumberRange dividend, NumberRange divisor, bool isWhole)
    {
        var largest = isWhole ? divisor.Magnitude - 1 : divisor.Magnitude;
        return NumberRange.Around(largest).Intersect(dividend.Union(new(0, 0)));
    }
}
