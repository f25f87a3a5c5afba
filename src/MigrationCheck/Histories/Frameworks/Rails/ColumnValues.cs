using System.Globalization;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Writes a Ruby value as SQL. Rails first converts it to the type of its column, so 1 may be TRUE.</summary>
internal static class ColumnValues
{
    private const string Null = "NULL";

    /// <param name="type">Rails' name for the column's type. Null when it is not known.</param>
    /// <returns>A hole when the value is not known.</returns>
    public static string ToSql(Value value, string? type, bool isArray = false) =>
        value.Resolved switch
        {
            NullValue => Null,
            Invocation { Callee.Path: "Arel.sql" } sql => Command.TextOf(sql.Arguments[0]),
            Invocation call when IsPresentTime(call) => "CURRENT_TIMESTAMP",
            SymbolicValue or TextValue { IsWhole: false } => TextValue.Hole,
            ListValue list when isArray => ArrayOf(list),
            TextValue text when isArray => Identifier.QuoteLiteral(text.ToString()),
            var known => OfType(known, type),
        };

    public static string ToSql(Value value, KnownColumn? column) =>
        column?.Type is { } type ? ToSql(value, ColumnTypes.ToRails(type), type.IsArray) : ToSql(value, type: null);

    /// <summary>The SQL of a default that is a lambda, or a function for a uuid. Null for a plain value.</summary>
    public static string? Expression(Evaluator code, Value value, string? type)
    {
        if (value.Resolved is FunctionValue lambda)
        {
            return Command.TextOf(code.Call(lambda));
        }

        var isFunction = value.AsString is { } text && text.Contains("()", StringComparison.Ordinal);
        return isFunction && (type is "uuid" or null) ? value.AsString : null;
    }

    private static bool IsPresentTime(Invocation call) =>
        call.Callee.Path is "Time.now" or "Time.current" or "Time.zone().now" or "Time.now().utc"
        || call.Callee.Path is "DateTime.now" or "DateTime.current" or "Date.today" or "Date.current";

    private static string OfType(Value value, string? type)
    {
        var text = Command.TextOf(value);
        return type switch
        {
            "json" or "jsonb" => Quoted(JsonText.Of(value).AsString),
            "hstore" when value is MapValue map => HstoreOf(map),
            _ when TextValue.HasHole(text) => TextValue.Hole,
            "string" or "text" or "citext" when value.AsBool is { } truth => truth ? "'t'" : "'f'",
            "string" or "text" or "citext" => Quoted(text),
            "boolean" when text == "" => Null,
            "boolean" => text is "0" or "f" or "F" or "false" or "FALSE" or "off" or "OFF" ? "FALSE" : "TRUE",
            "integer" or "bigint" or "float" or "decimal" or "numeric" => NumberOf(value, text, type),
            "date" or "datetime" or "timestamp" or "time" or "uuid" when !text.Any(char.IsAsciiDigit) => TextValue.Hole,
            _ => value is TextValue ? Quoted(text) : text.ToUpperInvariant(),
        };
    }

    private static string NumberOf(Value value, string written, string type)
    {
        var text = value.AsBool is { } truth ? $"{Convert.ToInt32(truth)}" : written.Trim();
        if (!decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            // A word in a column of numbers may be a label of the model's enum.
            return text == "" ? Null : TextValue.Hole;
        }

        var isWhole = type is "integer" or "bigint";
        return isWhole
            ? decimal.Truncate(number).ToString(CultureInfo.InvariantCulture)
            : number.ToString("0.0###########################", CultureInfo.InvariantCulture);
    }

    private static string Quoted(string? text) =>
        text is null || TextValue.HasHole(text) ? TextValue.Hole : Identifier.QuoteLiteral(text);

    private static string ArrayOf(ListValue list) => Quoted($"{{{string.Join(',', list.Items.Select(ElementOf))}}}");

    private static string HstoreOf(MapValue map) =>
        Quoted(
            string.Join(
                ", ",
                map.Entries.Select(entry => $"{ElementOf(Value.Of(entry.Key))}=>{ElementOf(entry.Value)}")
            )
        );

    private static string ElementOf(Value item) =>
        item.IsNull ? Null : $"\"{Command.TextOf(item).Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";
}
