using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Postgres;

/// <summary>The numbers from one bound to another, both included.</summary>
internal sealed record NumberRange(Fraction Low, Fraction High)
{
    /// <summary>Wider than any type with a precision, so it stands for "no limit".</summary>
    public static NumberRange Any { get; } = Around(Fraction.PowerOfTen(2000));

    public Fraction Magnitude => Fraction.Max(-Low, High);

    public bool HasZero => Low <= 0 && High >= 0;

    public static NumberRange Around(Fraction magnitude) => new(-magnitude, magnitude);

    /// <summary>The values of a type: <c>numeric(5, 2)</c> reaches from -999.99 to 999.99.</summary>
    public static NumberRange Of(SqlType? type) =>
        type switch
        {
            { Name: "int2" } => new(short.MinValue, short.MaxValue),
            { Name: "int4" } => new(int.MinValue, int.MaxValue),
            { Name: "int8" } => new(long.MinValue, long.MaxValue),
            { Name: "numeric" } when type.Modifier(0) is { } precision => OfNumeric(precision, type.Modifier(1) ?? 0),
            _ => Any,
        };

    /// <summary>Whether the type takes every number. It rounds first, so 999.99 overflows numeric(4, 1).</summary>
    public bool Fits(SqlType type)
    {
        if (TypeCapacity.Scale(type) is not { } places)
        {
            return true;
        }

        var room = Of(type);
        var rounded = Round(places);
        return rounded.Low >= room.Low && rounded.High <= room.High;
    }

    public NumberRange Round(int places) => new(Low.Round(places), High.Round(places));

    public NumberRange Union(NumberRange other) => new(Fraction.Min(Low, other.Low), Fraction.Max(High, other.High));

    public NumberRange Intersect(NumberRange other) =>
        new(Fraction.Max(Low, other.Low), Fraction.Min(High, other.High));

    /// <summary>The results of an operation whose extremes lie at the bounds, as those of +, - and * do.</summary>
    public NumberRange Combine(NumberRange other, Func<Fraction, Fraction, Fraction> operation)
    {
        Fraction[] corners =
        [
            operation(Low, other.Low),
            operation(Low, other.High),
            operation(High, other.Low),
            operation(High, other.High),
        ];
        return new NumberRange(corners.Aggregate(Fraction.Min), corners.Aggregate(Fraction.Max)).Intersect(Any);
    }

    private static NumberRange OfNumeric(int precision, int scale) =>
        Around(Fraction.PowerOfTen(precision - scale) - Fraction.PowerOfTen(-scale));
}
