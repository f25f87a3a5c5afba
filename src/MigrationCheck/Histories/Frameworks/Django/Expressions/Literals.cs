using System.Globalization;
using System.Text;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Django.Expressions;

/// <summary>Writes a Python value as the SQL constant that a field of some type makes of it.</summary>
internal static class Literals
{
    /// <summary>Python calls <c>uuid4</c> once, so every row gets the same value.</summary>
    private const string SampleUuid = "'00000000-0000-4000-8000-000000000000'";

    private const int MaxDepth = 16;

    /// <summary>The value of a <c>default</c>, which Django calls if it can be called.</summary>
    public static string OfDefault(Value value, FieldType? type) =>
        OfCallable(value, type) ?? Of(value, type) ?? Computed(type);

    /// <summary>Null when the value is not a constant, or is not known.</summary>
    /// <param name="type">Null when no field says how to read the value.</param>
    public static string? Of(Value value, FieldType? type, int depth = 0) =>
        value.Resolved switch
        {
            NullValue => "NULL",
            _ when depth > MaxDepth => null,
            _ when type is { IsJson: true } => Quoted(JsonText.Of(value).AsString),
            BoolValue truth => OfTruth(truth.IsTrue, type),
            NumberValue number => OfNumber(number, type),
            TextValue { IsWhole: true } text when type?.Sql == "bytea" => OfBytes(text.ToString()),
            TextValue => Quoted(value.AsString),
            ListValue list when type?.Item is not null => OfArray(list, type, depth),
            MapValue { IsPartial: false } map when type?.Sql == "hstore" => OfHstore(map),
            Invocation call => OfObject(call, type),
            _ => null,
        };

    public static string Now(FieldType? type) =>
        type?.Sql switch
        {
            "date" => "CURRENT_DATE",
            "time" => "LOCALTIME",
            _ => "now()",
        };

    private static string? OfCallable(Value value, FieldType? type)
    {
        if (value is not Reference reference)
        {
            return null;
        }

        return reference.Path switch
        {
            "dict" or "builtins.dict" => Of(new MapValue(), type) ?? "'{}'",
            "list" or "builtins.list" or "tuple" => Of(new ListValue([]), type) ?? "'[]'",
            "str" or "bytes" => Of(Value.Of(""), type),
            "int" or "float" or "decimal.Decimal" => Of(Value.Of(0), type),
            "bool" => Of(Value.False, type),
            "uuid.uuid1" or "uuid.uuid4" or "uuid.uuid7" when type is not { IsJson: true } => SampleUuid,
            "django.utils.timezone.now" or "datetime.datetime.now" or "datetime.datetime.utcnow" => Now(type),
            "django.utils.timezone.localdate" or "datetime.date.today" => Now(type),
            _ => null,
        };
    }

    /// <summary>
    /// Stands for a value that only Python can compute. It is one value for all rows and is not NULL, but nothing else
    /// follows from it: the sample lets the statement run, and the array hides the sample from the rules.
    /// </summary>
    public static string Computed(FieldType? type)
    {
        if (type is not { IsKnown: true })
        {
            return "'1'";
        }

        var sample = type switch
        {
            { Item: not null } or { IsJson: true } => "'{}'",
            { Name: "uuid" } => SampleUuid,
            { Name: "date" or "time" or "timestamp with time zone" } => Now(type),
            { Name: "inet" or "cidr" } => "'127.0.0.1'",
            { Name: "hstore" } => "''",
            _ when type.Name.EndsWith("range", StringComparison.Ordinal) => "'empty'",
            _ => "'0'",
        };
        var hidden = type.Item is null
            ? $"(ARRAY[{sample}::{type.Sql}])[1]"
            : $"array_cat({sample}::{type.Sql}, '{{}}')";
        return $"coalesce(/* computed in Python */ {hidden}, {sample})";
    }

    private static string? Quoted(string? text) => text is null ? null : Identifier.QuoteLiteral(text);

    private static string OfBytes(string text) => $"'\\x{Convert.ToHexStringLower(Encoding.UTF8.GetBytes(text))}'";

    private static string OfTruth(bool isTrue, FieldType? type)
    {
        if (type is null or { Sql: "boolean" })
        {
            return isTrue ? "true" : "false";
        }

        var number = isTrue ? "1" : "0";
        return type.AllowsEmptyText ? $"'{isTrue}'" : number;
    }

    private static string OfNumber(NumberValue number, FieldType? type) =>
        type switch
        {
            { Sql: "boolean" } => OfTruth(number.Number != 0, type),
            { AllowsEmptyText: true } or { IsKnown: false } => $"'{number}'",
            _ => number.ToString(),
        };

    private static string? OfArray(ListValue list, FieldType type, int depth)
    {
        var items = list.Items.ConvertAll(item => Of(item, type.Item, depth + 1));
        if (items.Count == 0)
        {
            return "'{}'";
        }

        return items.Contains(null) || !type.IsKnown ? null : $"ARRAY[{string.Join(", ", items)}]::{type.Sql}";
    }

    private static string? OfHstore(MapValue map)
    {
        var pairs = map.Entries.Select(entry => (entry.Key, Text: entry.Value.AsString)).ToList();
        return pairs.Exists(pair => pair.Text is null)
            ? null
            : Quoted(string.Join(", ", pairs.Select(pair => $"{Escaped(pair.Key)}=>{Escaped(pair.Text!)}")));

        static string? Escaped(string text) => JsonText.Of(Value.Of(text)).AsString;
    }

    private static string? OfObject(Invocation call, FieldType? type)
    {
        var first = call.Arguments[0];
        return call.Callee.Path switch
        {
            "decimal.Decimal" => OfDecimal(first),
            "uuid.UUID" => Quoted(first?.AsString),
            "datetime.date" => OfParts(call.Arguments, count: 3, "'{0:0000}-{1:00}-{2:00}'"),
            "datetime.time" => OfParts(call.Arguments, count: 3, "'{0:00}:{1:00}:{2:00}'"),
            "datetime.datetime" => OfParts(call.Arguments, count: 6, "'{0:0000}-{1:00}-{2:00} {3:00}:{4:00}:{5:00}Z'"),
            "datetime.timedelta" => OfDuration(call.Arguments),
            "django.utils.timezone.now" => Now(type),
            _ => null,
        };
    }

    private static string? OfDecimal(Value? argument)
    {
        var text = argument is null ? "0" : MapValue.KeyOf(argument);
        return decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number.ToString(CultureInfo.InvariantCulture)
            : null;
    }

    private static string? OfParts(Arguments arguments, int count, string format)
    {
        var parts = Enumerable.Range(0, count).Select(i => arguments[i] is { } part ? part.AsInteger : 0).ToList();
        var hasNamedParts = arguments.Named.Entries.Keys.Any(name => name != "tzinfo");
        return parts.Contains(null) || hasNamedParts
            ? null
            : string.Format(CultureInfo.InvariantCulture, format, [.. parts.Cast<object>()]);
    }

    private static string? OfDuration(Arguments arguments)
    {
        string[] units = ["days", "seconds", "microseconds", "milliseconds", "minutes", "hours", "weeks"];
        var given = units
            .Select((unit, position) => (Unit: unit, Amount: arguments[position, unit]))
            .Where(part => part.Amount is not null)
            .ToList();
        if (given.Exists(part => part.Amount!.AsNumber is null))
        {
            return null;
        }

        var text = string.Join(' ', given.Select(part => $"{part.Amount!.Resolved} {part.Unit}"));
        return $"'{(text == "" ? "0" : text)}'::interval";
    }
}
