using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The term for a cast.</summary>
internal static class CastValue
{
    private const int UuidLength = 36;

    /// <summary>The length of the longest integer, -9223372036854775808.</summary>
    private const int MaxIntegerLength = 20;

    public static Term Of(Evaluator evaluator, Cast cast, SqlType target)
    {
        var sourceType = evaluator.TypeOf(cast.Value);
        var value = evaluator.Evaluate(cast.Value);

        // Spelling the two numbers out lets (a IS NULL)::int + (b IS NULL)::int be read as a count.
        if (target.IsInteger && sourceType?.Name == "bool")
        {
            return Terms.UnlessNull(value, Terms.If(value, Constant.Of(1), Constant.Of(0)));
        }

        // In (data -> 'age')::int, JSON's null may become NULL although the argument is not NULL.
        if (sourceType is { Name: "jsonb", IsArray: false } && target is { IsNumeric: true } or { Name: "bool" })
        {
            return evaluator.Functions.Strict($"::{cast.Type.Name.Name}", [value], ownNull: true);
        }

        // random()::int is 0 or 1.
        if (
            cast.Value is Call { Function.Name: "random", Arguments: [] }
            && target is { IsInteger: true } or { Modifiers: [_, ..] }
        )
        {
            return Terms.NonNull();
        }

        return ChangesNothing(value, target) ? value : Convert(evaluator.Functions, value, target);
    }

    /// <summary>Whether the value can stand for the result, so that what is known of it carries over.</summary>
    private static bool ChangesNothing(Term value, SqlType target)
    {
        // Between text and enums, labels keep their spelling, as in status::text::new_status.
        if (target.Base is { Modifiers: [] } and ({ IsText: true } or { Enum: not null }))
        {
            return true;
        }

        return value switch
        {
            Constant { Value.Kind: not LiteralKind.Number } => true,

            // A fraction may be rounded, as in 1.5::int.
            Constant { Number: { } number } => IsWhole(number) || target is { Name: "numeric", Modifiers: [] },
            Unknown { Type.IsInteger: true } => target.IsInteger,
            _ => false,
        };
    }

    private static bool IsWhole(decimal number) => number == Math.Floor(number);

    private static Term Convert(FunctionTerms functions, Term value, SqlType target)
    {
        var baseType = target.Base;
        var cutsShort = baseType.IsText && baseType.Modifier(0) < MaxIntegerLength;
        var keepsApart = (Uniqueness.IsFresh(value) && !cutsShort) || KeepsApart((value as Unknown)?.Type, baseType);
        return functions.Strict(
            $"::{target}",
            [value],
            preserves: keepsApart ? value : null,
            type: baseType,
            maxLength: baseType.IsText ? baseType.Modifier(0) : null
        );
    }

    /// <summary>
    /// Whether different values stay different. A cast may drop the end of a text, a fraction, a time of day or a date:
    /// <c>created_at::date</c> is the same for all rows of one day.
    /// </summary>
    private static bool KeepsApart(SqlType? source, SqlType target)
    {
        if (target.IsText)
        {
            return target.Modifier(0) is { } room && MaxLengthAsText(source) is { } needed && room >= needed;
        }

        if (target.IsNumeric)
        {
            var mayHaveFraction = source is { IsNumeric: true, IsInteger: false };
            var keepsFraction = target is { Name: "numeric" or "float8", Modifiers: [] };
            return !mayHaveFraction || keepsFraction;
        }

        var isCoarse = target.Name is "date" or "time" or "timetz" or "bool";
        return !isCoarse || source?.Name == target.Name;
    }

    private static int? MaxLengthAsText(SqlType? type) =>
        type switch
        {
            { Name: "uuid" } => UuidLength,
            { IsInteger: true } => MaxIntegerLength,
            { IsText: true } => type.Modifier(0),
            _ => null,
        };
}
