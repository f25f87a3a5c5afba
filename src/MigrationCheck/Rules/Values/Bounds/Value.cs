using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>The kinds of value that <c>jsonb_typeof</c> tells apart.</summary>
[Flags]
internal enum JsonKinds
{
    None = 0,
    Object = 1,
    Array = 2,
    String = 4,
    Number = 8,
    Boolean = 16,
    Null = 32,
    Any = Object | Array | String | Number | Boolean | Null,
}

/// <summary>What is known about the values of an expression, apart from NULL. A new one may be anything.</summary>
internal sealed record Value
{
    public static Value Unknown { get; } = new();

    public static Value Null { get; } = new() { IsNull = true };

    /// <summary>
    /// Its type without domains. Null when that is not known, or is still open, as for a quoted literal.
    /// </summary>
    public SqlType? Type { get; init; }

    /// <summary>It is NULL in every row, so nothing fails on it.</summary>
    public bool IsNull { get; init; }

    /// <summary>It is written in the statement, so it does not depend on the rows.</summary>
    public bool IsLiteral { get; init; }

    public NumberRange Range { get; init; } = NumberRange.Any;

    /// <summary>It is not zero, even if its range includes zero.</summary>
    public bool SkipsZero { get; init; }

    /// <summary>What it looks like as text.</summary>
    public TextShape Shape { get; init; } = TextShape.Any;

    /// <summary>The only texts that it can be.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    public JsonKinds Json { get; init; } = JsonKinds.Any;

    /// <summary>The value that this text spells, as <c>id::text</c> spells <c>id</c>.</summary>
    public Value? Spells { get; init; }

    /// <summary>For an array, its elements, if more is known of them than their type.</summary>
    public Value? Elements { get; init; }

    /// <summary>For an array, JSON or bytes, whether it is known to take no more than a few hundred bytes.</summary>
    public bool IsSmall { get; init; }

    /// <summary>The column that it is read from unchanged.</summary>
    public Column? Origin { get; init; }

    public bool MayBeZero => !IsNull && !SkipsZero && Range.HasZero;

    public bool IsJson => Type is { Name: "json" or "jsonb", IsArray: false };

    /// <summary>Its text, if it has only one.</summary>
    public string? Text => Labels is [var only] ? only : null;

    public Value Element => Elements ?? Of(Type is { IsArray: true } ? Type.Element : null);

    public static Value Of(string builtinType) => Of(SqlType.Builtin(builtinType));

    /// <summary>Any value of a type.</summary>
    public static Value Of(SqlType? declared)
    {
        if (declared?.Base is not { } type)
        {
            return Unknown;
        }

        var value = new Value { Type = type };
        return type switch
        {
            { IsArray: true } => value,
            { IsNumeric: true } => value with { Range = NumberRange.Of(type) },
            { Enum: { } labelled } => OfLabels(labelled.Labels) with { Type = type },
            { Name: "uuid" } => value with { Shape = TextShape.Uuid },
            { Name: "bool" } => value with { Shape = TextShape.Of("true").Or(TextShape.Of("false")) },
            { Name: "name" } => value with { Shape = TextShape.UpTo(63) },
            { Name: "date" } => value with { Shape = TextShape.UpTo("4713-01-01 BC".Length) },
            { Name: "timestamp" or "timestamptz" or "time" or "timetz" or "inet" or "cidr" } => value with
            {
                Shape = TextShape.UpTo(43),
            },
            { IsText: true } => value with { Shape = TextShape.UpTo(type.Modifier(0) ?? TextShape.Unlimited) },
            _ => value,
        };
    }

    public static Value Of(Literal literal) =>
        literal.Kind switch
        {
            LiteralKind.Null => Null,
            LiteralKind.Boolean => Of("bool") with { IsLiteral = true },
            LiteralKind.Number => OfNumber(literal.Value),
            _ => OfQuoted(literal.Value),
        };

    public static Value OfText(TextShape shape) => Of("text") with { Shape = shape };

    public static Value OfNumbers(string type, Fraction low, Fraction high) => Of(type) with { Range = new(low, high) };

    public static Value OfLabels(IReadOnlyList<string> labels) =>
        new()
        {
            Labels = labels,
            Shape = labels.Select(TextShape.Of).Aggregate(new TextShape([]), (all, one) => all.Or(one)),
        };

    public static Value AnyOf(IEnumerable<Value> values) => values.Aggregate(Null, (all, one) => all.Or(one));

    /// <summary>The type in which PostgreSQL combines two values.</summary>
    public static SqlType? CommonType(Value one, Value other)
    {
        if (one.Type is not { } first || other.Type is not { } second)
        {
            return one.Type ?? other.Type;
        }

        string[] byWidth = ["int2", "int4", "int8", "numeric", "float4", "float8"];
        var wider = byWidth.IndexOf(second.Name) > byWidth.IndexOf(first.Name) ? second : first;
        return first.Modifiers.SequenceEqual(second.Modifiers) ? wider : wider with { Modifiers = [] };
    }

    /// <summary>A value that is this one in some rows, and the other in the rest.</summary>
    public Value Or(Value other)
    {
        if (IsNull || other.IsNull)
        {
            var present = IsNull ? other : this;
            return present with { Type = present.Type ?? Type ?? other.Type, Origin = null };
        }

        var type = CommonType(this, other);
        var first = WithinType(type);
        var second = other.WithinType(type);
        return new Value
        {
            Type = type,
            IsLiteral = IsLiteral && other.IsLiteral,
            Range = first.Range.Union(second.Range),
            SkipsZero = !MayBeZero && !other.MayBeZero,
            Shape = first.Shape.Or(second.Shape),
            Labels = first.Labels is null || second.Labels is null ? null : [.. first.Labels.Union(second.Labels)],
            Json = Json | other.Json,
            Spells = SpelledByBoth(this, other),
            Elements = Elements is null || other.Elements is null ? null : Elements.Or(other.Elements),
            IsSmall = IsSmall && other.IsSmall,
        };
    }

    /// <summary>This value, of which another description is true as well.</summary>
    public Value And(Value other)
    {
        var prefersOtherShape =
            other.Shape.IsSpelledOut && (!Shape.IsSpelledOut || other.Shape.MaxLength < Shape.MaxLength);
        var shape = prefersOtherShape ? other.Shape : Shape;
        return this with
        {
            IsNull = IsNull || other.IsNull,
            Range = Range.Intersect(other.Range),
            SkipsZero = SkipsZero || other.SkipsZero,
            Shape = shape.NoLongerThan(Math.Min(Shape.MaxLength, other.Shape.MaxLength)),
            Labels = Labels is null ? other.Labels : [.. Labels.Intersect(other.Labels ?? Labels)],
            Json = Json & other.Json,
            Spells = Spells ?? other.Spells,
            IsSmall = IsSmall || other.IsSmall,
        };
    }

    private static Value? SpelledByBoth(Value one, Value other)
    {
        if (one.Spells is { Type: { } type } spelled)
        {
            if (other.Spells is { Type: { } otherType })
            {
                return type.IsSameAs(otherType) ? spelled.Or(other.Spells) : null;
            }

            // In coalesce(id::text, '0'), the literal spells an integer too.
            var spellsSameType = other.Labels is { } labels && labels.All(label => Spellings.IsValid(label, type));
            return spellsSameType ? Of(type) : null;
        }

        return other.Spells?.Type is null ? null : SpelledByBoth(other, one);
    }

    private static Value OfNumber(string digits)
    {
        if (Fraction.Parse(digits.Replace("_", "", StringComparison.Ordinal)) is not { } number)
        {
            // Hexadecimal and binary literals beyond 32 bits come as they are written.
            return Of("int8") with { IsLiteral = true };
        }

        var range = new NumberRange(number, number);
        string[] integerTypes = digits.AsSpan().ContainsAny('.', 'e', 'E') ? [] : ["int4", "int8"];
        var type = Array.Find(integerTypes, name => range.Fits(SqlType.Builtin(name))) ?? "numeric";
        return Of(type) with { Range = range, Shape = TextShape.Of(digits), IsLiteral = true };
    }

    private static Value OfQuoted(string text) =>
        OfLabels([text]) with
        {
            IsLiteral = true,
            IsSmall = text.Length < 500,
            Range = Fraction.Parse(text) is { } number ? new(number, number) : NumberRange.Any,
            Json = text.AsSpan().TrimStart() switch
            {
                ['{', ..] => JsonKinds.Object,
                ['[', ..] => JsonKinds.Array,
                ['"', ..] => JsonKinds.String,
                ['t' or 'f', ..] => JsonKinds.Boolean,
                ['n', ..] => JsonKinds.Null,
                _ => JsonKinds.Number,
            },
        };

    /// <summary>A value of unknown type is taken to have the type of those that it is listed with.</summary>
    private Value WithinType(SqlType? type) =>
        Type is null && !IsLiteral && type is not null ? And(Of(type with { Modifiers = [] })) : this;
}
