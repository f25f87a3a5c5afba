using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Postgres;

/// <summary>
/// Quick answers, by name alone, about what PostgreSQL and its common extensions bring. They come from
/// <see cref="SystemCatalog"/> where a server's catalogs can tell. The rest is vetted, and tests hold it to a server.
/// </summary>
internal static partial class Builtins
{
    public static bool ReturnsSet(string function) => AllOverloads(function, overload => overload.ReturnsSet);

    public static bool MayReturnSet(string function)
    {
        if (SystemCatalog.Functions(function) is { Count: > 0 } overloads)
        {
            return overloads.Any(overload => overload.ReturnsSet);
        }

        return YieldOf(function) == Yield.Unknown && function is not ("coalesce" or "nullif" or "greatest" or "least");
    }

    public static bool IsVolatile(string function) =>
        AllOverloads(function, overload => overload.Volatility == Volatility.Volatile);

    /// <summary>
    /// Whether calling the function on its own leaves the history's own tables and their rows as they are.
    /// </summary>
    public static bool IsHarmless(QualifiedName function) =>
        YieldOf(function.Name) != Yield.Unknown
        || function.Schema is "pg_catalog" or "cron" or "net" or "vault" or "pgmq" or "graphile_worker"
        || function.Name.StartsWith("pg_", StringComparison.Ordinal)
        || function.Name
            is "setval"
                or "currval"
                or "set_config"
                or "format"
                or "concat_ws"
                or "version"
                or "unnest"
                or "generate_series"
                or "to_regclass"
                or "postgis_extensions_upgrade";

    /// <summary>Null for a function whose result type depends on its arguments, or is not listed.</summary>
    public static string? ResultType(string function) =>
        function switch
        {
            // These two are keywords and not functions.
            "current_timestamp" => "timestamptz",
            "current_date" => "date",

            // TRIM is written for text. Its overload for bytea is left aside.
            "btrim" => "text",
            _ => SharedResultType(function),
        };

    /// <summary>Whether every database has a type of this internal name, such as <c>int4</c>.</summary>
    public static bool IsType(string name) => SystemCatalog.Type(name) is { Extension: null };

    public static string? SerialBase(TypeName type) =>
        type.Name.Schema is not (null or "pg_catalog")
            ? null
            : type.Name.Name switch
            {
                "smallserial" or "serial2" => "int2",
                "serial" or "serial4" => "int4",
                "bigserial" or "serial8" => "int8",
                _ => null,
            };

    public static bool IsSystemColumn(string name) =>
        name is "ctid" or "xmin" or "xmax" or "cmin" or "cmax" or "tableoid";

    /// <summary>The system catalogs, and the tables in which migration tools keep their own records.</summary>
    public static bool IsSystemOrBookkeeping(string relation) =>
        relation.StartsWith("pg_", StringComparison.Ordinal)
        || relation.Contains("migration", StringComparison.OrdinalIgnoreCase)
        || relation
            is "flyway_schema_history"
                or "schema_version"
                or "schemaversions"
                or "goose_db_version"
                or "databasechangelog"
                or "databasechangeloglock"
                or "alembic_version"
                or "atlas_schema_revisions"
                or "spatial_ref_sys";

    /// <summary>The types an extension brings, if it is known to bring no tables of note; otherwise null.</summary>
    public static IReadOnlyList<string>? ExtensionTypes(string extension) =>
        SystemCatalog.Extension(extension)?.Types ?? TypesOfVettedExtension(extension);

    private static string[]? TypesOfVettedExtension(string extension) =>
        extension switch
        {
            "vector" => ["vector", "halfvec", "sparsevec"],
            "postgis" => ["geometry", "geography", "box2d", "box3d"],
            "pgjwt"
            or "http"
            or "pg_net"
            or "pg_cron"
            or "pg_graphql"
            or "pgsodium"
            or "supabase_vault"
            or "hypopg"
            or "pgaudit"
            or "plpgsql_check"
            or "pg_jsonschema" => [],
            _ => null,
        };

    private static bool AllOverloads(string function, Func<SystemFunction, bool> holds) =>
        SystemCatalog.Functions(function) is { Count: > 0 } overloads && overloads.All(holds);

    private static string? SharedResultType(string function)
    {
        if (SystemCatalog.Functions(function) is not [var first, ..])
        {
            return null;
        }

        var isPlainType = SystemCatalog.Type(first.Result) is { Kind: TypeKind.Base, Extension: null };
        return isPlainType && AllOverloads(function, overload => overload.Result == first.Result) ? first.Result : null;
    }
}
