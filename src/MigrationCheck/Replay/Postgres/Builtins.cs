using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Postgres;

/// <summary>
/// Vetted facts about what PostgreSQL and its common extensions bring. Tests hold them against a real server.
/// </summary>
internal static partial class Builtins
{
    public static bool ReturnsSet(string function) =>
        function
            is "unnest"
                or "generate_series"
                or "generate_subscripts"
                or "regexp_matches"
                or "regexp_split_to_table"
                or "string_to_table"
                or "json_array_elements"
                or "jsonb_array_elements"
                or "json_array_elements_text"
                or "jsonb_array_elements_text"
                or "json_each"
                or "jsonb_each"
                or "json_each_text"
                or "jsonb_each_text"
                or "json_object_keys"
                or "jsonb_object_keys"
                or "jsonb_path_query";

    public static bool MayReturnSet(string function) =>
        YieldOf(function) == Yield.Unknown
        && function is not ("coalesce" or "nullif" or "greatest" or "least" or "format" or "concat_ws");

    public static bool IsVolatile(string function) =>
        YieldOf(function) == Yield.Fresh
        || function is "clock_timestamp" or "timeofday" or "gen_salt" or "random_normal";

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
            "count" or "row_number" or "rank" or "dense_rank" or "nextval" => "int8",
            "now" or "current_timestamp" or "clock_timestamp" or "to_timestamp" => "timestamptz",
            "current_date" or "to_date" or "date" => "date",
            "gen_random_uuid" or "uuid_generate_v4" or "uuidv4" or "uuidv7" => "uuid",
            "concat"
            or "concat_ws"
            or "format"
            or "md5"
            or "replace"
            or "regexp_replace"
            or "btrim"
            or "left"
            or "split_part"
            or "to_char"
            or "encode" => "text",
            "jsonb_build_object" or "jsonb_agg" or "to_jsonb" => "jsonb",
            _ => null,
        };

    public static bool IsType(string name) =>
        name
            is "text"
                or "uuid"
                or "jsonb"
                or "json"
                or "date"
                or "bytea"
                or "timestamptz"
                or "timetz"
                or "int2"
                or "int4"
                or "int8"
                or "float4"
                or "float8"
                or "bool"
                or "inet"
                or "cidr"
                or "macaddr"
                or "money"
                or "name"
                or "oid"
                or "xml"
                or "tsvector"
                or "point"
                or "path"
                or "line"
                or "box"
                or "circle"
                or "polygon";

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
    public static string[]? ExtensionTypes(string extension) =>
        extension switch
        {
            "citext" or "hstore" or "ltree" or "cube" => [extension],
            "vector" => ["vector", "halfvec", "sparsevec"],
            "postgis" => ["geometry", "geography", "box2d", "box3d"],
            "pgcrypto"
            or "uuid-ossp"
            or "pg_trgm"
            or "btree_gin"
            or "btree_gist"
            or "unaccent"
            or "fuzzystrmatch"
            or "intarray"
            or "tablefunc"
            or "plpgsql"
            or "moddatetime"
            or "pg_stat_statements"
            or "earthdistance"
            or "pgjwt"
            or "http"
            or "pg_net"
            or "pg_cron"
            or "pg_graphql"
            or "pgsodium"
            or "supabase_vault"
            or "hypopg"
            or "pgaudit"
            or "plpgsql_check"
            or "pg_jsonschema"
            or "dblink"
            or "postgres_fdw" => [],
            _ => null,
        };
}
