using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>What built-in functions and operators give for their arguments.</summary>
internal static class Results
{
    /// <summary>No query is taken to read more rows than this, so <c>count(*) + 1</c> fits an integer.</summary>
    private const int MaxRows = 1_000_000_000;

    /// <summary>No value has more bytes than this.</summary>
    private const int MaxBytes = 1 << 30;

    private static readonly Value Now = Value.Of("timestamptz") with { IsLiteral = true };

    /// <returns>Null when nothing is known of the function.</returns>
    public static Value? Of(string name, Value[] arguments) =>
        Arithmetic.Of(name, arguments)
        ?? OfChoice(name, arguments)
        ?? OfJson(name, arguments)
        ?? OfArray(name, arguments)
        ?? OfBytes(name, arguments)
        ?? OfNumbers(name, arguments)
        ?? OfTime(name, arguments)
        ?? TextResults.Of(name, arguments);

    private static Value? OfChoice(string name, Value[] arguments) =>
        (name, arguments) switch
        {
            ("min" or "max" or "first_value" or "last_value" or "any_value" or "nth_value", [var only, ..]) => only with
            {
                Origin = null,
            },
            ("lag" or "lead", [var shifted, _, var otherwise]) => shifted.Or(otherwise),
            ("lag" or "lead", [var shifted, ..]) => shifted with { Origin = null },
            ("=>", [_, var named]) => named,
            _ => null,
        };

    private static Value? OfJson(string name, Value[] arguments)
    {
        var json = Value.Of(name.Contains("jsonb", StringComparison.Ordinal) ? "jsonb" : "json");
        return (name.Replace("jsonb", "json", StringComparison.Ordinal), arguments) switch
        {
            ("json_build_object" or "json_object_agg" or "json_object" or "row_to_json", _) => json with
            {
                Json = JsonKinds.Object,
            },
            ("json_build_array" or "json_agg" or "array_to_json" or "json_path_query_array", _) => json with
            {
                Json = JsonKinds.Array,
            },
            ("to_json", [var given]) => json with
            {
                Json = KindsOf(given),
                IsSmall = given.IsSmall || Converted.ShapeOf(given).MaxLength < 500,
            },
            ("json_set" or "json_set_lax" or "json_insert" or "json_strip_nulls", [var changed, ..]) => json with
            {
                Json = changed.Json,
            },
            ("json_array_elements" or "json_extract_path" or "json_path_query" or "json_path_query_first", _) => json,
            ("-" or "#-", [{ IsJson: true } changed, _]) => Value.Of(changed.Type) with { Json = changed.Json },
            ("->" or "#>", [{ IsJson: true } whole, _]) => Value.Of(whole.Type),
            ("||", [var left, var right]) when left.IsJson || right.IsJson => Merged(left, right),
            _ => null,
        };
    }

    /// <summary>Two objects make an object, and anything else makes an array.</summary>
    private static Value Merged(Value left, Value right)
    {
        var objects = left.Json & right.Json & JsonKinds.Object;
        var areObjects = (left.Json | right.Json) == JsonKinds.Object;
        return Value.Of("jsonb") with { Json = areObjects ? objects : objects | JsonKinds.Array };
    }

    private static JsonKinds KindsOf(Value value) =>
        value switch
        {
            { IsJson: true } => value.Json,
            { Type.IsArray: true } => JsonKinds.Array,
            { Type.IsText: true } => JsonKinds.String,
            { Type.IsInteger: true } => JsonKinds.Number,
            { Type.Name: "bool" } => JsonKinds.Boolean,
            _ => JsonKinds.Any,
        };

    private static Value? OfArray(string name, Value[] arguments) =>
        (name, arguments) switch
        {
            ("array", _) => ArrayOf(Value.AnyOf(arguments)) with
            {
                IsSmall = arguments.Sum(item => (long)Converted.ShapeOf(item).MaxLength + 1) < 500,
            },
            ("array_agg", [var item]) => ArrayOf(item),
            ("unnest" or "[]", [var array, ..]) when !array.IsJson => array.Element,
            ("array_remove", [var array, var removed]) => ArrayOf(Without(array.Element, removed)),
            ("array_replace", [var array, var removed, var added]) => ArrayOf(
                Without(array.Element, removed).Or(added)
            ),
            ("array_append", [var array, var added]) => ArrayOf(array.Element.Or(added)),
            ("string_to_array" or "regexp_split_to_array" or "regexp_match" or "regexp_matches", [var text, ..]) =>
                ArrayOf(Value.OfText(text.Shape.Part(TextShape.Unlimited))),
            ("||" or "array_cat", _)
                when Array.Find(arguments, side => side.Type is { IsArray: true }) is { Type: { } type } => Value.Of(
                type with
                {
                    Modifiers = [],
                }
            ) with
            {
                Elements = Value.AnyOf(arguments.Select(side => side.Type is { IsArray: false } ? side : side.Element)),
            },
            _ => null,
        };

    private static Value ArrayOf(Value elements) =>
        new()
        {
            Type = (elements.Type ?? SqlType.Builtin("text")) with { IsArray = true },
            Elements = elements,
            IsLiteral = elements.IsLiteral,
        };

    private static Value Without(Value value, Value removed) =>
        value.Labels is { } labels && removed.Text is { } label
            ? value with
            {
                Labels = [.. labels.Except([label])],
            }
            : value;

    /// <summary>For bytes, the shape tells only how many there are.</summary>
    private static Value? OfBytes(string name, Value[] arguments) =>
        (name, arguments) switch
        {
            ("digest", [_, { Text: { } hash }]) => Hash(hash),
            ("hmac", [_, _, { Text: { } hash }]) => Hash(hash),
            ("sha224" or "sha256" or "sha384" or "sha512", _) => Hash(name),
            ("uuid_send", _) => Bytes(16, 16),
            ("gen_random_bytes", [var count]) => Bytes(
                count.Range.Low.ToCount(),
                Math.Min(count.Range.High.ToCount(), 1024)
            ),
            ("decode", [var text, _]) => Bytes(0, text.Shape.MaxLength),
            ("convert_to", [var text, _]) => Bytes(0, TextShape.Capped(4L * text.Shape.MaxLength)),
            ("substr" or "substring", [{ Type.Name: "bytea" }, _, var count]) => Bytes(0, count.Range.High.ToCount()),
            ("||", _) when Array.Exists(arguments, side => side.Type?.Name == "bytea") => Value.Of("bytea"),
            _ => null,
        };

    private static Value Hash(string algorithm) =>
        algorithm switch
        {
            "md5" => Bytes(16, 16),
            "sha1" => Bytes(20, 20),
            "sha256" => Bytes(32, 32),
            _ => Bytes(0, 64),
        };

    private static Value Bytes(int least, int most) =>
        Value.Of("bytea") with
        {
            Shape = TextShape.Of(new Run(Characters: null, least, most)),
            IsSmall = most <= 1024,
        };

    private static Value? OfNumbers(string name, Value[] arguments) =>
        (name, arguments) switch
        {
            ("count", _) => Value.OfNumbers("int8", 0, MaxRows),
            ("row_number" or "rank" or "dense_rank" or "nextval" or "currval" or "lastval", _) => Value.OfNumbers(
                "int8",
                1,
                MaxRows
            ),
            (
                "length"
                    or "char_length"
                    or "character_length"
                    or "strpos"
                    or "position",
                [{ Type.IsText: true } text, ..]
            ) => Value.OfNumbers("int4", 0, Math.Min(text.Shape.MaxLength, MaxBytes)),
            (
                "length"
                    or "char_length"
                    or "strpos"
                    or "position"
                    or "octet_length"
                    or "cardinality"
                    or "jsonb_array_length"
                    or "json_array_length",
                _
            ) => Value.OfNumbers("int4", 0, MaxBytes),
            ("array_length" or "array_position" or "generate_subscripts", _) => Value.OfNumbers("int4", 1, MaxBytes),
            ("random", []) => Value.OfNumbers("float8", 0, 1 - Fraction.PowerOfTen(-16)),
            ("hashtext", _) => Value.Of("int4"),
            ("avg", [{ Type.IsNumeric: true } number]) => Value.Of("numeric") with { Range = number.Range },
            ("sum", [{ Type.IsNumeric: true } number]) => Sum(number),
            ("generate_series", [{ Type.IsNumeric: true } first, var last, ..]) => first.Or(last) with
            {
                IsLiteral = false,
                SkipsZero = false,
                Shape = TextShape.Any,
            },
            ("power" or "pow" or "^", [var number, _]) => Value.Of("numeric") with { SkipsZero = !number.MayBeZero },
            ("exp" or "to_number", _) => Value.Of("numeric"),
            _ => null,
        };

    private static Value Sum(Value number) =>
        Value.Of(number.Type?.Name is "int2" or "int4" ? "int8" : "numeric") with
        {
            Range = number.Range.Combine(new NumberRange(1, MaxRows), (each, count) => each * count),
        };

    private static Value? OfTime(string name, Value[] arguments) =>
        (name, arguments) switch
        {
            ("now" or "current_timestamp" or "clock_timestamp" or "localtimestamp", _) => Now,
            ("timezone", [_, var moment]) => Value.Of("timestamp") with { IsLiteral = moment.IsLiteral },
            ("extract" or "date_part", [{ Text: { } field }, var moment]) => Field(field.ToLowerInvariant(), moment),
            ("-", [{ Type.Name: "date" }, { Type.Name: "date" }]) => Value.Of("int4"),
            ("-", [{ Type.Name: "timestamp" or "timestamptz" }, { Type.Name: "timestamp" or "timestamptz" }]) =>
                Value.Of("interval"),
            ("+" or "-", [{ Type.Name: "timestamp" or "timestamptz" or "date" or "interval" } moment, var shift]) =>
                Value.Of(moment.Type) with
                {
                    IsLiteral = moment.IsLiteral && shift.IsLiteral,
                },
            ("date_trunc", [_, var moment, ..]) => Value.Of(moment.Type),
            _ => null,
        };

    private static Value Field(string field, Value moment)
    {
        var isInterval = moment.Type is null or { Name: "interval" };
        return field.TrimEnd('s') switch
        {
            "epoch" when moment.IsLiteral => Value.OfNumbers("numeric", 0, int.MaxValue),
            "epoch" when moment.Type?.Name is "time" => Value.OfNumbers("numeric", 0, 86_400),
            "epoch" => Value.Of("numeric") with
            {
                Range = NumberRange.Around(Fraction.PowerOfTen(isInterval ? 16 : 15)),
            },
            "minute" or "second" or "month" or "quarter" or "dow" or "isodow" => Value.OfNumbers(
                "numeric",
                isInterval ? -60 : 0,
                60
            ),
            "hour" or "day" or "doy" or "week" when !isInterval => Value.OfNumbers("numeric", 0, 366),
            "year" or "isoyear" when moment.IsLiteral => Value.OfNumbers("numeric", 1, 9999),
            "hour" => Value.Of("numeric") with { Range = NumberRange.Around(Fraction.PowerOfTen(10)) },
            _ => Value.OfNumbers("numeric", int.MinValue, int.MaxValue),
        };
    }
}
