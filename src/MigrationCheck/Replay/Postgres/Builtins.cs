using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Postgres;

/// <summary>What is known about a function's result.</summary>
internal enum Yield
{
    /// <summary>It may be NULL for any arguments.</summary>
    Unknown,

    /// <summary>NULL exactly when an argument is.</summary>
    Strict,

    /// <summary>NULL when an argument is, and for some other arguments too.</summary>
    Partial,
    NeverNull,

    /// <summary>Never NULL, and never the same twice.</summary>
    Fresh,

    /// <summary>An aggregate that is NULL over no rows.</summary>
    Aggregate,
}

/// <summary>
/// Vetted facts about what PostgreSQL and its common extensions bring. Tests hold them against a real server.
/// </summary>
internal static class Builtins
{
    public static Yield YieldOf(string function) =>
        function switch
        {
            "gen_random_uuid"
            or "uuidv4"
            or "uuidv7"
            or "uuid_generate_v1"
            or "uuid_generate_v1mc"
            or "uuid_generate_v4"
            or "nextval"
            or "random"
            or "gen_random_bytes" => Yield.Fresh,
            "now"
            or "clock_timestamp"
            or "statement_timestamp"
            or "transaction_timestamp"
            or "timeofday"
            or "current_date"
            or "current_time"
            or "current_timestamp"
            or "localtime"
            or "localtimestamp"
            or "current_user"
            or "current_role"
            or "session_user"
            or "user"
            or "current_catalog"
            or "current_database"
            or "txid_current"
            or "pg_current_xact_id"
            or "pi"
            or "concat"
            or "array"
            or "row"
            or "json_build_object"
            or "jsonb_build_object"
            or "json_build_array"
            or "jsonb_build_array"
            or "quote_nullable"
            or "num_nulls"
            or "num_nonnulls"
            or "count"
            or "row_number"
            or "rank"
            or "dense_rank"
            or "array_append"
            or "array_prepend"
            or "int4range"
            or "int8range"
            or "numrange"
            or "tsrange"
            or "tstzrange"
            or "daterange"
            or "uuid_nil" => Yield.NeverNull,
            "lower"
            or "upper"
            or "initcap"
            or "btrim"
            or "ltrim"
            or "rtrim"
            or "lpad"
            or "rpad"
            or "left"
            or "right"
            or "substr"
            or "replace"
            or "regexp_replace"
            or "translate"
            or "split_part"
            or "repeat"
            or "reverse"
            or "length"
            or "char_length"
            or "character_length"
            or "octet_length"
            or "strpos"
            or "position"
            or "overlay"
            or "starts_with"
            or "chr"
            or "ascii"
            or "md5"
            or "sha256"
            or "sha512"
            or "digest"
            or "crypt"
            or "gen_salt"
            or "encode"
            or "decode"
            or "convert_to"
            or "convert_from"
            or "to_hex"
            or "quote_ident"
            or "quote_literal"
            or "abs"
            or "round"
            or "floor"
            or "ceil"
            or "ceiling"
            or "trunc"
            or "mod"
            or "power"
            or "sqrt"
            or "sign"
            or "ln"
            or "log"
            or "exp"
            or "date_trunc"
            or "timezone"
            or "to_timestamp"
            or "to_date"
            or "make_date"
            or "make_timestamp"
            or "make_interval"
            or "age"
            or "date"
            or "text"
            or "to_json"
            or "to_jsonb"
            or "row_to_json"
            or "array_to_json"
            or "jsonb_set"
            or "jsonb_strip_nulls"
            or "jsonb_typeof"
            or "json_typeof"
            or "jsonb_array_length"
            or "json_array_length"
            or "cardinality"
            or "array_to_string"
            or "regexp_split_to_array"
            or "to_tsvector"
            or "setweight"
            or "hashtext"
            or "uuid_generate_v5"
            or "unaccent"
            or "st_geomfromtext"
            or "st_geomfromgeojson"
            or "st_makepoint"
            or "st_point"
            or "st_setsrid"
            or "st_transform"
            // These three are NULL for infinite dates, which columns that are backfilled from do not hold.
            or "extract"
            or "date_part"
            or "to_char" => Yield.Strict,
            "substring"
            or "array_length"
            or "array_upper"
            or "array_lower"
            or "regexp_match"
            or "json_extract_path_text"
            or "jsonb_extract_path_text"
            or "json_extract_path"
            or "jsonb_extract_path"
            or "current_setting" => Yield.Partial,
            "min"
            or "max"
            or "sum"
            or "avg"
            or "string_agg"
            or "array_agg"
            or "json_agg"
            or "jsonb_agg"
            or "json_object_agg"
            or "jsonb_object_agg"
            or "bool_and"
            or "bool_or"
            or "every" => Yield.Aggregate,
            _ => Yield.Unknown,
        };

    public static Yield YieldOfOperator(string symbol) =>
        symbol switch
        {
            "+"
            or "-"
            or "*"
            or "/"
            or "%"
            or "^"
            or "||"
            or "&"
            or "|"
            or "="
            or "<>"
            or "<"
            or "<="
            or ">"
            or ">="
            or "~"
            or "~*"
            or "!~"
            or "!~*"
            or "~~"
            or "~~*"
            or "!~~"
            or "!~~*"
            or "@>"
            or "<@"
            or "&&"
            or "?"
            or "#-" => Yield.Strict,
            "->" or "->>" or "#>" or "#>>" => Yield.Partial,
            _ => Yield.Unknown,
        };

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
