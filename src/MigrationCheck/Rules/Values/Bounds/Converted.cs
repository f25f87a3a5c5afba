using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>What a value is after a cast or an assignment that succeeded.</summary>
internal static class Converted
{
    public static Value To(Value value, SqlType declared)
    {
        var target = declared.Base;
        var any = Value.Of(target);
        if (value.IsNull)
        {
            return Value.Null with { Type = target };
        }

        var result = target switch
        {
            { IsArray: true } => ToArray(value, target),
            { IsText: true } => ToText(value, target),
            { IsNumeric: true } => ToNumber(value, target),
            { Enum: not null } => any.And(value.Labels is null ? Value.Unknown : Value.OfLabels(value.Labels)),
            { Name: "json" or "jsonb" } => any with
            {
                Json = (value.Spells ?? value).Json,
                Shape = value.IsLiteral ? value.Shape : any.Shape,
            },
            _ => any,
        };
        return result with { IsLiteral = value.IsLiteral, IsSmall = value.IsSmall || ShapeOf(value).MaxLength < 500 };
    }

    /// <summary>What a value looks like once it is written as text.</summary>
    public static TextShape ShapeOf(Value value)
    {
        if (value.Type is not { IsNumeric: true } type || value.Shape.IsSpelledOut)
        {
            return value.Shape;
        }

        if (type.Name != "numeric" && !type.IsInteger)
        {
            return TextShape.UpTo("-1.7976931348623157e+308".Length);
        }

        if (TypeCapacity.Scale(type) is not { } places)
        {
            return TextShape.Any;
        }

        var sign = value.Range.Low < 0 ? TextShape.Of(new Run("-", 0, 1)) : TextShape.Empty;
        var whole = sign.Then(TextShape.Of(new Run(Run.Digits, 1, value.Range.Magnitude.WholeDigits())));
        return places <= 0
            ? whole
            : whole.Then(TextShape.Of(".")).Then(TextShape.Of(new Run(Run.Digits, places, places)));
    }

    /// <summary>The numbers that a value stands for, whether it is a number, a text or a boolean.</summary>
    public static NumberRange NumbersOf(Value value)
    {
        if (value.Type is { IsNumeric: true } || value.IsLiteral)
        {
            return value.Type?.Name == "bool" ? new(0, 1) : value.Range;
        }

        if (value.Labels is [_, ..] labels)
        {
            return Value.AnyOf(labels.Select(label => Value.Of(new Literal(LiteralKind.Text, label)))).Range;
        }

        if (value.Spells is { Type.IsNumeric: true } spelled)
        {
            return spelled.Range;
        }

        return value.Type?.Name == "bool"
            ? new(0, 1)
            : Spellings.NumbersIn(value.Shape, onlyWhole: false) ?? NumberRange.Any;
    }

    private static Value ToArray(Value value, SqlType target)
    {
        var array = value.Spells ?? value;
        var elements =
            array.Type is { IsArray: true } || array.Elements is not null ? To(array.Element, target.Element) : null;
        return Value.Of(target) with { Elements = value.Text == "{}" ? Value.Null : elements };
    }

    private static Value ToText(Value value, SqlType target)
    {
        var shape = ShapeOf(value);
        if (target.Modifier(0) is { } room && shape.MaxLength > room)
        {
            return Value.OfText(shape.Part(room)) with { Type = target };
        }

        var spells = value.Type is { IsText: false } ? value : value.Spells;
        return new Value
        {
            Type = target,
            Shape = shape,
            Labels = value.Labels,
            Spells = spells,
            Json = value.Json,
            Range = value.Range,
        };
    }

    private static Value ToNumber(Value value, SqlType target)
    {
        var range = NumbersOf(value);
        var places = TypeCapacity.Scale(target);
        var keepsValue = value.Type is { IsInteger: true } ? places is null or >= 0 : places is null;
        return Value.Of(target) with
        {
            Range = (places is null ? range : range.Round(places.Value)).Intersect(NumberRange.Of(target)),
            SkipsZero = keepsValue && value.SkipsZero,
        };
    }
}
