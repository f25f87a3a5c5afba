using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Postgres;

/// <summary>How large, how fine and how long the values of a type can be.</summary>
internal static class TypeCapacity
{
    private const int MaxDecimalDigits = 28;

    /// <summary>The largest magnitude of a number type, or null when it has no known limit.</summary>
    public static decimal? Magnitude(SqlType type) =>
        type.Name switch
        {
            "int2" => short.MaxValue,
            "int4" => int.MaxValue,
            "int8" => long.MaxValue,
            "numeric" => NumericMagnitude(type),
            _ => null,
        };

    /// <summary>How many decimal places a number type keeps, or null when that is not fixed.</summary>
    public static int? Scale(SqlType type) =>
        type switch
        {
            { IsInteger: true } => 0,
            { Name: "numeric", Modifiers.Count: > 0 } => type.Modifier(1) ?? 0,
            _ => null,
        };

    /// <summary>
    /// The most characters that a value takes when it is written as text, or null when that is not known.
    /// </summary>
    public static int? TextLength(SqlType type) =>
        type switch
        {
            { IsText: true } => type.Modifier(0) ?? int.MaxValue,
            { Enum: { } values } => values.Labels.Select(label => label.Length).DefaultIfEmpty().Max(),
            { IsArray: true } or { Name: "json" or "jsonb" } => int.MaxValue,
            { Name: "uuid" } => "00000000-0000-0000-0000-000000000000".Length,
            { Name: "bool" } => "false".Length,
            { Name: "int2" } => "-32768".Length,
            { Name: "int4" } => "-2147483648".Length,
            { Name: "int8" } => "-9223372036854775808".Length,
            _ => null,
        };

    private static decimal? NumericMagnitude(SqlType type)
    {
        if (type.Modifier(0) is not { } precision || Scale(type) is not { } scale)
        {
            return null;
        }

        var wholeDigits = precision - scale;
        if (wholeDigits > MaxDecimalDigits)
        {
            return decimal.MaxValue;
        }

        // For example, numeric(3) ends at 999, whereas numeric(5, 2) comes as close to 1000 as its fraction allows.
        var powerOfTen = (decimal)Math.Pow(10, wholeDigits);
        return scale > 0 ? powerOfTen : powerOfTen - 1;
    }
}
