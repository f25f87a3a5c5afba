using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>The types that Knex gives columns on PostgreSQL.</summary>
internal static class ColumnTypes
{
    private static readonly Dictionary<string, string> Fixed = new(StringComparer.OrdinalIgnoreCase)
    {
        ["increments"] = "serial",
        ["bigIncrements"] = "bigserial",
        ["integer"] = "integer",
        ["mediumint"] = "integer",
        ["smallint"] = "smallint",
        ["tinyint"] = "smallint",
        ["bigint"] = "bigint",
        ["bigInteger"] = "bigint",
        ["float"] = "real",
        ["double"] = "double precision",
        ["boolean"] = "boolean",
        ["bool"] = "boolean",
        ["text"] = "text",
        ["binary"] = "bytea",
        ["date"] = "date",
        ["time"] = "time",
        ["uuid"] = "uuid",
        ["jsonb"] = "jsonb",
        ["geometry"] = "geometry",
        ["geography"] = "geography",
        ["point"] = "point",
    };

    public static bool IsMethod(string name) =>
        Fixed.ContainsKey(name)
        || name is "string" or "varchar" or "decimal" or "json" or "specificType" or "enu" or "enum"
        || name is "timestamp" or "datetime" or "dateTime";

    /// <param name="schema">That of the table.</param>
    public static string Of(KnexFrontEnd knex, ChainCall column, string? schema) =>
        column.Name switch
        {
            "string" or "varchar" => $"varchar({Number(column[1], "255")})",
            "decimal" when column[1] == Value.Null => "decimal",
            "decimal" => $"decimal({Number(column[1], "8")}, {Number(column[2], "2")})",
            "json" => Choose(column[1], fallback: false, "jsonb", "json"),
            "specificType" => column[1] is Thenable raw ? raw.AsPart() : Text(column[1]),
            "timestamp" or "datetime" or "dateTime" => Timestamp(column),
            "enu" or "enum" => Choose(
                Option(column[2], "useNative"),
                fallback: false,
                EnumName(column, schema),
                $"text check ({knex.Name(column[0])} in ({Labels(column)}))"
            ),
            _ => Fixed[column.Name],
        };

    /// <summary>The statement that makes the column's enum, if it needs one.</summary>
    public static string? CreateEnum(ChainCall column, string? schema)
    {
        var isNative = BuilderFrontEnd.Flag(Option(column[2], "useNative"), fallback: false) == true;
        if (column.Name is not ("enu" or "enum") || !isNative)
        {
            return null;
        }

        var create = $"create type {EnumName(column, schema)} as enum ({Labels(column)})";
        var exists = BuilderFrontEnd.Flag(Option(column[2], "existingType"), fallback: false);
        return exists == true ? null : Words(create, exists is null ? TextValue.Hole : null);
    }

    /// <summary>An entry of an object of options that may be left out.</summary>
    public static Value Option(Value options, string name) =>
        options.IsUnknown ? Value.Unknown : options.AsMap?.Read(name) ?? Value.Undefined;

    public static string Choose(Value flag, bool fallback, string ifTrue, string ifFalse) =>
        BuilderFrontEnd.Flag(flag, fallback) switch
        {
            true => ifTrue,
            false => ifFalse,
            null => TextValue.Hole,
        };

    private static string Number(Value given, string fallback)
    {
        var text = Text(given);
        var isNumber = int.TryParse(text, out _);
        return isNumber || given.IsUnknown ? text : fallback;
    }

    private static string Timestamp(ChainCall column)
    {
        var hasOptions = column[1].AsMap is not null;
        var type = hasOptions
            ? Choose(Option(column[1], "useTz"), fallback: true, "timestamptz", "timestamp")
            : Choose(column[1], fallback: false, "timestamp", "timestamptz");
        var precision = hasOptions ? Option(column[1], "precision") : column[2];
        return precision.IsNull ? type : $"{type}({Text(precision)})";
    }

    // No plugin maps this name, and Knex does not escape the labels.
    private static string EnumName(ChainCall column, string? tableSchema)
    {
        var given = Option(column[2], "schemaName");
        var schema = given.IsNull ? tableSchema : Text(given);
        var name = $"\"{Text(Option(column[2], "enumName"))}\"";
        return schema is null ? name : $"\"{schema}\".{name}";
    }

    private static string Labels(ChainCall column) => $"'{string.Join("', '", Items(column[1]).Select(Text))}'";
}
