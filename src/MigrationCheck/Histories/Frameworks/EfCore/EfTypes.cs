namespace MigrationCheck.Histories.Frameworks.EfCore;

internal sealed record TypeFacets(string? MaxLength, bool IsFixedLength, string? Precision, string? Scale);

/// <summary>The types that Npgsql gives to columns whose operation names none.</summary>
internal static class EfTypes
{
    private const int MaxVarcharLength = 10_485_760;

    public static string Of(string clrType, TypeFacets? facets = null)
    {
        var name = clrType.TrimEnd('?');
        if (name != "byte[]" && ElementOf(name) is { } element)
        {
            return $"{Of(element)}[]";
        }

        var precision = facets?.Precision is { } digits ? $"({digits})" : "";
        return name.Split('.')[^1] switch
        {
            "string" or "String" => OfString(facets),
            "char" => "character(1)",
            "bool" or "Boolean" => "boolean",
            "byte" or "sbyte" or "short" or "Int16" => "smallint",
            "int" or "ushort" or "Int32" => "integer",
            "long" or "uint" or "Int64" => "bigint",
            "ulong" => "numeric(20,0)",
            "float" => "real",
            "double" or "Double" => "double precision",
            "decimal" or "Decimal" when facets?.Scale is { } scale => $"numeric({facets.Precision},{scale})",
            "decimal" or "Decimal" => $"numeric{precision}",
            "Guid" => "uuid",
            "byte[]" => "bytea",
            "DateTime" or "DateTimeOffset" or "Instant" => $"timestamp{precision} with time zone",
            "LocalDateTime" => $"timestamp{precision} without time zone",
            "DateOnly" or "LocalDate" => "date",
            "TimeOnly" or "LocalTime" => $"time{precision} without time zone",
            "TimeSpan" or "Duration" or "Period" => "interval",
            "JsonDocument" or "JsonElement" => "jsonb",
            "IPAddress" => "inet",
            "NpgsqlTsVector" => "tsvector",
            _ => MigrationScript.UnknownType,
        };
    }

    /// <summary>Any type but an integer stays as it is.</summary>
    public static string SerialFor(string type) =>
        type switch
        {
            "int" or "int4" or "integer" => "serial",
            "bigint" or "int8" => "bigserial",
            "smallint" or "int2" => "smallserial",
            _ => type,
        };

    private static string? ElementOf(string type)
    {
        if (type.EndsWith("[]", StringComparison.Ordinal))
        {
            return type[..type.IndexOf('[')];
        }

        return type.Split('<', '>') is ["List", var element, ""] ? element : null;
    }

    private static string OfString(TypeFacets? facets)
    {
        var isTooLong = long.TryParse(facets?.MaxLength, out var number) && number is > MaxVarcharLength or < 1;
        if (facets?.MaxLength is not { } length || isTooLong)
        {
            return "text";
        }

        return facets.IsFixedLength ? $"character({length})" : $"character varying({length})";
    }
}
