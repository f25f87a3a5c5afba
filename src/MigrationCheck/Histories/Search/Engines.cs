namespace MigrationCheck.Histories.Search;

/// <summary>The names of database engines, as messages spell them.</summary>
internal static class Engines
{
    public const string Postgres = "PostgreSQL";
    public const string ClickHouse = "ClickHouse";
    public const string Cockroach = "CockroachDB";
    public const string MySql = "MySQL";
    public const string Oracle = "Oracle";
    public const string Sqlite = "SQLite";
    public const string SqlServer = "SQL Server";

    /// <summary>The engine that a folder name or a tool's setting stands for.</summary>
    public static string? Named(string word) =>
        word.ToLowerInvariant() switch
        {
            "postgres" or "postgresql" or "pg" or "pgsql" or "psql" => Postgres,
            "mysql" or "mariadb" or "singlestore" or "tidb" => MySql,
            "sqlite" or "sqlite3" or "turso" or "libsql" => Sqlite,
            "clickhouse" => ClickHouse,
            "mssql" or "sqlserver" or "sql-server" or "sql_server" => SqlServer,
            "oracle" => Oracle,
            "cockroach" or "cockroachdb" => Cockroach,

            // These are shown as the project spells them.
            "h2" or "hsqldb" or "db2" or "cassandra" or "spanner" or "duckdb" => word,
            "snowflake" or "bigquery" or "redshift" or "firebird" or "vertica" or "exasol" => word,
            _ => null,
        };

    /// <summary>Whether the engine is known, and is not PostgreSQL.</summary>
    public static bool IsForeign(string? engine) => engine is not (null or Postgres);

    public static bool NamesForeign(string word) => IsForeign(Named(word));
}
