using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>The PostgreSQL types behind Rails' names for them.</summary>
internal static class ColumnTypes
{
    private static readonly HashSet<string> SpatialTypes =
    [
        .. "geometry geography st_point st_polygon line_string multi_point multi_line_string multi_polygon".Split(' '),
        "geometry_collection",
    ];

    private static readonly HashSet<string> TypesWithLimit =
    [
        .. "string bit bit_varying vector halfvec sparsevec".Split(' '),
    ];

    private static readonly HashSet<string> OtherTypes =
    [
        .. "bigint binary blob boolean date datetime decimal numeric float integer json text time timestamp".Split(' '),
        .. "virtual bigserial cidr citext daterange hstore inet interval int4range int8range jsonb ltree".Split(' '),
        .. "macaddr money numrange oid point line lseg box path polygon circle serial tsrange tstzrange".Split(' '),
        .. "tsvector uuid xml timestamptz enum cube".Split(' '),
    ];

    /// <summary>Whether <c>t.NAME :column</c> makes a column of this type.</summary>
    public static bool IsMethod(string name) =>
        OtherTypes.Contains(name) || TypesWithLimit.Contains(name) || SpatialTypes.Contains(name);

    /// <summary>A size that is not known is left out. A type that Rails lacks is sent as it is written.</summary>
    public static string ToSql(string type, Command column)
    {
        var sql = ElementType(type == "virtual" ? Command.TextOf(column["type"]) : type, column);
        return column.IsOn("array") ? $"{sql}[]" : sql;
    }

    /// <summary>What <c>column.type</c> gives for a column of the database.</summary>
    public static string ToRails(TypeName type) =>
        type.Name.Name switch
        {
            "varchar" or "bpchar" => "string",
            "int2" or "int4" or "int8" or "serial" or "bigserial" or "smallserial" => "integer",
            "float4" or "float8" => "float",
            "numeric" => "decimal",
            "timestamp" => "datetime",
            "bool" => "boolean",
            "bytea" => "binary",
            var other => other,
        };

    private static string ElementType(string type, Command column)
    {
        var limit = column["limit"]?.AsInteger;
        var precision = column["precision"]?.AsInteger;
        return type switch
        {
            "string" => Sized("character varying", limit),
            "bit_varying" => Sized("bit varying", limit),
            "integer" when limit <= 2 => "smallint",
            "integer" when limit > 4 => "bigint",
            "binary" or "blob" => "bytea",
            "decimal" or "numeric" => Sized("decimal", precision, column["scale"]?.AsInteger),
            "datetime" when column.Version >= 7.0m && !column.Has("precision") => "timestamp(6)",
            "datetime" => Sized("timestamp", precision),
            "timestamp" or "timestamptz" or "time" or "interval" => Sized(type, precision),
            "float" => Sized(type, limit),
            "enum" => Command.TextOf(column["enum_type"]),
            _ when TypesWithLimit.Contains(type) => Sized(type, limit),
            _ when SpatialTypes.Contains(type) => Spatial(type, column),
            _ => type,
        };
    }

    private static string Sized(string type, int? size, int? scale = null) =>
        (size, scale) switch
        {
            (null, _) => type,
            (_, null) => $"{type}({size})",
            _ => $"{type}({size},{scale})",
        };

    // These are the types of the PostGIS adapter. A dump has their details in a hash under "limit".
    private static string Spatial(string type, Command column)
    {
        var details = column["limit"]?.AsMap is null ? column : column.WithOptions(column["limit"]);
        var family = type == "geography" || details.IsOn("geographic") ? "geography" : "geometry";
        var written = details.Text("type") ?? type;
        var shape = written == "geography" ? "geometry" : written.Replace("st_", "").Replace("_", "");
        var dimensions = (details.IsOn("has_z") ? "Z" : "") + (details.IsOn("has_m") ? "M" : "");
        var srid = details["srid"]?.AsInteger ?? (family == "geography" ? 4326 : 0);
        return $"{family}({shape}{dimensions},{srid})";
    }
}
