using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>
/// Writes a type as PostgreSQL's <c>format_type</c> does, so that <c>int4</c> becomes <c>integer</c>.
/// </summary>
internal static class SqlTypeFormatter
{
    private const int AllIntervalFields = 0x7FFF;

    // The first modifier of an interval is a mask of these bits. They are listed from the largest unit down.
    private static readonly (int Bit, string Name)[] IntervalFields =
    [
        (1 << 2, "year"),
        (1 << 1, "month"),
        (1 << 3, "day"),
        (1 << 10, "hour"),
        (1 << 11, "minute"),
        (1 << 12, "second"),
    ];

    public static string Format(SqlType type, bool qualified)
    {
        var element = FormatElement(type, qualified);
        return type.IsArray ? $"{element}[]" : element;
    }

    private static string FormatElement(SqlType type, bool qualified)
    {
        var modifiers = type.Modifiers.Count == 0 ? "" : $"({string.Join(',', type.Modifiers)})";
        if (type.Definition is { } definition)
        {
            var showsSchema = qualified || !definition.Schema.IsImplied;
            var schema = showsSchema ? definition.Schema.Name : null;
            return Identifier.Quote(new QualifiedName(schema, definition.Name)) + modifiers;
        }

        if (type.OutsideSchema is not null)
        {
            return Identifier.Quote(new QualifiedName(type.OutsideSchema, type.Name)) + modifiers;
        }

        return FormatBuiltin(type, modifiers);
    }

    private static string FormatBuiltin(SqlType type, string modifiers) =>
        type.Name switch
        {
            "int2" => "smallint",
            "int4" => "integer",
            "int8" => "bigint",
            "float4" => "real",
            "float8" => "double precision",
            "bool" => "boolean",
            "char" => "\"char\"",
            "varchar" => $"character varying{modifiers}",
            "bpchar" when modifiers != "" => $"character{modifiers}",
            "varbit" => $"bit varying{modifiers}",
            "bit" => $"bit{modifiers}",
            "numeric" when type.Modifiers is [var precision] => $"numeric({precision},0)",
            "numeric" => $"numeric{modifiers}",
            "timestamp" => $"timestamp{modifiers} without time zone",
            "timestamptz" => $"timestamp{modifiers} with time zone",
            "time" => $"time{modifiers} without time zone",
            "timetz" => $"time{modifiers} with time zone",
            "interval" => FormatInterval(type),
            "json" => "json",
            _ => Identifier.Quote(type.Name) + modifiers,
        };

    /// <summary>Writes, for example, <c>interval day to second(3)</c>.</summary>
    private static string FormatInterval(SqlType type)
    {
        var fields = FieldsIn(type.Modifier(0)) switch
        {
            [] => "",
            [var only] => $" {only}",
            [var first, .., var last] => $" {first} to {last}",
        };
        var precision = type.Modifier(1) is { } digits ? $"({digits})" : "";
        return $"interval{fields}{precision}";
    }

    private static List<string> FieldsIn(int? mask)
    {
        if (mask is null or AllIntervalFields)
        {
            return [];
        }

        return [.. IntervalFields.Where(field => (mask.Value & field.Bit) != 0).Select(field => field.Name)];
    }
}
