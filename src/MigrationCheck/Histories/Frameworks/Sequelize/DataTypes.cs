using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>The PostgreSQL types behind Sequelize's <c>DataTypes</c>.</summary>
internal static class DataTypes
{
    private const int MaxDepth = 8;

    public static bool IsTypeName(string name) => name != "" && !name.Any(char.IsLower);

    /// <summary>The last name in <c>Sequelize.STRING</c> or <c>DataTypes.STRING(80)</c>.</summary>
    public static string? KeyOf(Value? type) =>
        type?.Resolved switch
        {
            Invocation call => call.Name,
            Reference reference => reference.Name,
            _ => null,
        };

    public static Value? ArgumentOf(Value? type, int position, string option)
    {
        var arguments = (type?.Resolved as Invocation)?.Arguments;
        return arguments?[0]?.AsMap is { } options ? options[option] : arguments?[position];
    }

    /// <summary>Null for a type that is not known.</summary>
    public static string? SqlOf(Value? type, int depth = 0)
    {
        if (type?.AsString is { } written)
        {
            return written;
        }

        if (depth == MaxDepth)
        {
            return null;
        }

        var key = KeyOf(type);
        return key switch
        {
            "STRING" or "CHAR" when (type?.Resolved as Invocation)?.Arguments[1]?.AsBool == true => "bytea",
            "STRING" => $"varchar{Modifiers(type, "length") ?? "(255)"}",
            "CHAR" => $"char{Modifiers(type, "length") ?? "(255)"}",
            "DECIMAL" or "NUMERIC" => $"decimal{Modifiers(type, "precision", "scale")}",
            "FLOAT" => ArgumentOf(type, 1, "decimals") is null ? $"float{Modifiers(type, "length")}" : "float",
            "GEOMETRY" or "GEOGRAPHY" => key + Modifiers(type, "type", "srid"),
            "VECTOR" or "HALFVEC" => key + Modifiers(type, "dimensions"),
            "DOUBLE" or "DOUBLE PRECISION" => "double precision",
            "DATE" => "timestamp with time zone",
            "DATEONLY" => "date",
            "BLOB" or "BINARY" => "bytea",
            "TEXT" or "CITEXT" or "TINYINT" or "SMALLINT" or "MEDIUMINT" or "INTEGER" or "BIGINT" or "REAL" => key,
            "BOOLEAN" or "TIME" or "UUID" or "JSON" or "JSONB" or "HSTORE" or "TSVECTOR" => key,
            "CIDR" or "INET" or "MACADDR" or "MACADDR8" => key,
            "UNSIGNED" or "ZEROFILL" => SqlOf((type?.Resolved as Reference)?.Target, depth + 1),
            "ARRAY" => SqlOf(ArgumentOf(type, 0, "type"), depth + 1) is { } item ? $"{item}[]" : null,
            "RANGE" => RangeOf(ArgumentOf(type, 0, "subtype")),
            _ => null,
        };
    }

    /// <summary>The labels of <c>ENUM("a", "b")</c>, <c>ENUM(["a", "b"])</c> or <c>ENUM({ values })</c>.</summary>
    public static Value LabelsOf(Value? type)
    {
        if (type?.Resolved is not Invocation call)
        {
            return Value.Unknown;
        }

        var first = ArgumentOf(type, 0, "values");
        return first?.AsList is null ? new ListValue(call.Arguments.Positional) : first;
    }

    private static string? Modifiers(Value? type, params string[] options)
    {
        var given = options
            .Select((option, position) => ArgumentOf(type, position, option))
            .TakeWhile(value => value is { IsNull: false });
        var list = string.Join(',', given.Select(ScriptLiterals.Text));
        return list == "" ? null : $"({list})";
    }

    private static string? RangeOf(Value? subtype) =>
        subtype is null
            ? "int4range"
            : KeyOf(subtype) switch
            {
                "INTEGER" => "int4range",
                "BIGINT" => "int8range",
                "DECIMAL" => "numrange",
                "DATE" => "tstzrange",
                "DATEONLY" => "daterange",
                _ => null,
            };
}
