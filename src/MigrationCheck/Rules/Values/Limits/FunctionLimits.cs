using MigrationCheck.Diagnostics;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.Values.Bounds;

namespace MigrationCheck.Rules.Values.Limits;

/// <summary>Which arguments the built-in functions and operators refuse.</summary>
internal static class FunctionLimits
{
    /// <summary>The seconds from 1970 back to the first timestamp, and on to the last.</summary>
    private static readonly NumberRange Epochs = new(-210_866_803_200, 9_224_318_015_999);

    /// <summary>
    /// Every name for which <see cref="Of"/> may give a refusal, with <c>jsonb</c> written as <c>json</c>.
    /// </summary>
    private static readonly HashSet<string> LimitedNames =
    [
        .. "+ - * / % ^ & | # << >> @ abs div mod sqrt ln log log10 power pow".Split(' '),
        .. "make_date make_time make_timestamp make_timestamptz to_date to_timestamp timezone".Split(' '),
        .. "json_array_elements json_array_elements_text json_array_length json_each json_each_text".Split(' '),
        .. "json_object_keys json_to_record json_to_recordset json_populate_record json_populate_recordset".Split(' '),
        .. "json_set json_set_lax json_insert #-".Split(' '),
        .. "substr substring to_number decode convert_from".Split(' '),
        .. "~ ~* !~ !~* regexp_replace regexp_match regexp_matches".Split(' '),
    ];

    /// <summary>Whether the function or operator refuses any arguments at all.</summary>
    public static bool HasLimit(string name) =>
        LimitedNames.Contains(name.Replace("jsonb", "json", StringComparison.Ordinal));

    public static Refusal? Of(string name, Value[] arguments) =>
        OfNumbers(name, arguments) ?? Overflow(name, arguments) ?? OfJson(name, arguments) ?? OfTexts(name, arguments);

    private static Refusal? Overflow(string name, Value[] arguments)
    {
        if (Arithmetic.Of(name, arguments) is not { Type: { IsInteger: true } type } result || result.Range.Fits(type))
        {
            return null;
        }

        return new Refusal(SqlStates.OutOfRange, $"the result is out of range for {type}");
    }

    private static Refusal? OfNumbers(string name, Value[] arguments) =>
        (name, arguments) switch
        {
            ("/" or "%" or "div" or "mod", [_, { MayBeZero: true, Type: null or { IsNumeric: true } }]) => new(
                SqlStates.DivisionByZero,
                "the divisor is zero"
            ),
            ("sqrt", [var number]) when number.Range.Low < 0 => new(SqlStates.InvalidPower, "the number is negative"),
            ("ln" or "log" or "log10", [.., var number]) when number.Range.Low < 0 || number.MayBeZero => new(
                SqlStates.InvalidLogarithm,
                "the number is zero or negative"
            ),
            ("power" or "pow" or "^", [var number, var exponent]) when number.Range.Low < 0 && !IsWhole(exponent) =>
                new(SqlStates.InvalidPower, "a negative number is raised to a fraction"),
            ("power" or "pow" or "^", [{ MayBeZero: true }, var exponent]) when exponent.Range.Low < 0 => new(
                SqlStates.InvalidPower,
                "zero is raised to a negative power"
            ),
            ("to_timestamp", [var seconds]) when seconds.Range.Union(Epochs) != Epochs => new(
                SqlStates.DateTimeOverflow,
                "the number is out of range for a timestamp"
            ),
            ("make_date" or "make_time" or "make_timestamp" or "make_timestamptz", _)
                when !Array.TrueForAll(arguments, part => part.IsLiteral) => new(
                SqlStates.DateTimeOverflow,
                "a field is out of range"
            ),
            ("substr" or "substring", [_, _, { Type.IsNumeric: true } length]) when length.Range.Low < 0 => new(
                SqlStates.SubstringError,
                "the length is negative"
            ),
            _ => null,
        };

    private static bool IsWhole(Value number) =>
        number.Type is { IsInteger: true } || (number.Range.Low == number.Range.High && number.Range.Low.IsWhole);

    private static Refusal? OfJson(string name, Value[] arguments) =>
        (name.Replace("jsonb", "json", StringComparison.Ordinal), arguments) switch
        {
            (
                "json_array_elements"
                    or "json_array_elements_text"
                    or "json_array_length"
                    or "json_to_recordset",
                [var json]
            ) => Needs(json, JsonKinds.Array, "array"),
            ("json_each" or "json_each_text" or "json_object_keys" or "json_to_record", [var json]) => Needs(
                json,
                JsonKinds.Object,
                "object"
            ),
            ("json_populate_record", [_, var json]) => Needs(json, JsonKinds.Object, "object"),
            ("json_populate_recordset", [_, var json]) => Needs(json, JsonKinds.Array, "array"),
            ("json_set" or "json_set_lax" or "json_insert" or "#-", [var json, var path, ..]) => OfPath(json, path),
            ("-", [{ IsJson: true } json, { Type.IsInteger: true }]) => Needs(json, JsonKinds.Array, "array"),
            ("-", [{ IsJson: true } json, _]) => Needs(json, JsonKinds.Object | JsonKinds.Array, "object or array"),
            _ => null,
        };

    /// <summary>No path leads into a scalar, and only a number leads into an array.</summary>
    private static Refusal? OfPath(Value json, Value path)
    {
        var firstStep = path.Text?.Trim('{', '}').Split(',')[0];
        var startsWithNumber = firstStep is not null && Fraction.Parse(firstStep) is not null;
        if (json.Json.HasFlag(JsonKinds.Array) && !startsWithNumber)
        {
            return new Refusal(SqlStates.InvalidText, "a value is not a JSON object");
        }

        return Needs(json, JsonKinds.Object | JsonKinds.Array, "object or array");
    }

    private static Refusal? Needs(Value json, JsonKinds accepted, string noun) =>
        (json.Json & ~accepted) == JsonKinds.None
            ? null
            : new(SqlStates.InvalidParameterValue, $"a value is not a JSON {noun}");

    private static Refusal? OfTexts(string name, Value[] arguments) =>
        (name, arguments) switch
        {
            ("to_date" or "to_timestamp", [{ IsLiteral: false } text, _]) => new(
                text.Shape.IsSpelledOut ? SqlStates.DateTimeOverflow : SqlStates.InvalidDateTime,
                "a value is no date in that format"
            ),
            ("to_number", [{ IsLiteral: false } text, _])
                when Spellings.NumbersIn(text.Shape, onlyWhole: false) is null => new(
                SqlStates.InvalidText,
                "a value is no number"
            ),
            ("decode", [{ IsLiteral: false } text, { Text: "hex" or "base64" } format]) when !IsEvenHex(text.Shape) =>
                new(SqlStates.InvalidParameterValue, $"a value is not valid {format.Text}"),
            ("convert_from", [{ IsLiteral: false }, _]) => new(
                SqlStates.InvalidCharacter,
                "the bytes are not valid in that encoding"
            ),
            ("timezone", [{ IsLiteral: false, Labels: null, Type.IsText: true }, _]) => new(
                SqlStates.InvalidParameterValue,
                "a value names no time zone"
            ),
            (
                "~"
                    or "~*"
                    or "!~"
                    or "!~*"
                    or "regexp_replace"
                    or "regexp_match"
                    or "regexp_matches",
                [_, { Type.IsText: true, Origin: not null, Labels: null }, ..]
            ) => new(SqlStates.InvalidPattern, "a value is no valid regular expression"),
            _ => null,
        };

    /// <summary>Whole groups of four hexadecimal digits are valid both as hex and as base64.</summary>
    private static bool IsEvenHex(TextShape shape) =>
        shape.Forms.All(form =>
            form is [var only] && only.IsAmong(Run.HexDigits) && only.Min == only.Max && only.Min % 4 == 0
        );
}
