using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Search;

/// <summary>Tells a history that is meant for another database.</summary>
internal static class Dialects
{
    private const string Postgres = "PostgreSQL";
    private const string Cockroach = "CockroachDB";

    /// <summary>The database that a folder name or a tool's setting stands for.</summary>
    public static string? EngineNamed(string word) =>
        word.ToLowerInvariant() switch
        {
            "postgres" or "postgresql" or "pg" or "pgsql" or "psql" => Postgres,
            "mysql" or "mariadb" or "singlestore" or "tidb" => "MySQL",
            "sqlite" or "sqlite3" or "turso" or "libsql" => "SQLite",
            "clickhouse" => "ClickHouse",
            "mssql" or "sqlserver" or "sql-server" or "sql_server" => "SQL Server",
            "oracle" => "Oracle",
            "cockroach" or "cockroachdb" => Cockroach,
            "h2"
            or "hsqldb"
            or "db2"
            or "cassandra"
            or "spanner"
            or "duckdb"
            or "snowflake"
            or "bigquery"
            or "redshift"
            or "firebird"
            or "vertica"
            or "exasol" => word,
            _ => null,
        };

    public static bool IsForeign(string? engine) => engine is not (null or Postgres);

    /// <summary>The other database that the history is for, or null when it may be for PostgreSQL.</summary>
    /// <param name="oldest">Its first migrations. A slip into MySQL in a later one is a syntax error, and must not hide the history.</param>
    public static string? OtherEngine(Layout layout, Folder root, IEnumerable<Step> oldest)
    {
        var engine = EngineNamed(layout.DeclaredEngine(root) ?? "");
        if (engine is null)
        {
            var named = EngineInPath(root);
            var written = named is Postgres or Cockroach ? null : EngineInText(root.Index, oldest);
            engine = IsForeign(written) && IsForeign(named) ? named : written ?? named;
        }

        return IsForeign(engine) ? engine : null;
    }

    private static string? EngineInPath(Folder root)
    {
        var folders = root.Upwards(8)
            .TakeWhile(
                (folder, index) => index == 0 || TreePath.IsWithin(folder.Parent?.Path ?? "", root.Index.Scope.Path)
            );
        foreach (var folder in folders)
        {
            var words = folder == root || FileNames.Has(folder.Name, "migrat") ? folder.Name.Split('-', '_', '.') : [];
            var engines = words.Append(folder.Name).Select(EngineNamed).OfType<string>().ToList();
            if (engines.Contains(Postgres))
            {
                return Postgres;
            }

            if (engines.Count > 0 && NamesDatabase(folder, root))
            {
                return engines[0];
            }
        }

        return null;
    }

    // A service may be called oracle or spanner. Its neighbours tell: other databases, or other services.
    private static bool NamesDatabase(Folder folder, Folder root)
    {
        var below = TreePath.Below(folder.Path, root.Path);
        var twins = folder.Parent?.Folders.FindAll(other =>
            other != folder && root.Index.FolderAt(TreePath.Join(other.Path, below)) is not null
        )
            ?? [];
        if (twins.Exists(twin => EngineNamed(twin.Name) is not null) || FileNames.Has(folder.Name, "migrat"))
        {
            return true;
        }

        var isService =
            Signs.IsProject(folder)
            || folder.Parent?.Name.ToLowerInvariant()
                is "services"
                    or "microservices"
                    or "apps"
                    or "packages"
                    or "modules"
                    or "crates"
                    or "projects";
        return !isService && (folder == root || (folder == root.Parent && twins.Count == 0));
    }

    // The first migration that creates a table decides.
    private static string? EngineInText(FileIndex files, IEnumerable<Step> oldest)
    {
        foreach (var step in oldest.Where(step => step.IsSql).Take(3))
        {
            var text = files.Peek(step.Path);
            var lexer = new SqlLexer(text);
            string? engine = null;
            var (before, previous, createsTable) = ("", "", false);
            while (engine != Postgres && lexer.NextSignificant() is { Kind: not TokenKind.End } token)
            {
                var word = token.Kind is TokenKind.Word or TokenKind.Symbol
                    ? Encoding.UTF8.GetString(token.Span.Of(text)).ToLowerInvariant()
                    : "";
                var sign = SignOf(before, previous, word);
                engine = sign == Postgres || engine is null || sign == "ClickHouse" ? sign : engine;
                createsTable |= (previous, word) is ("create", "table");
                (before, previous) = (previous, word);
            }

            if (engine is not null || createsTable)
            {
                return engine;
            }
        }

        return null;
    }

    // Any of another database's words may be a name in PostgreSQL, so each counts only in its place.
    private static string? SignOf(string before, string previous, string word) =>
        (before, previous, word) switch
        {

            (
                _,
                _,
                "bigserial"
                    or "jsonb"
                    or "timestamptz"
                    or "plpgsql"
                    or "bytea"
                    or "gen_random_uuid"
                    or "uuid_generate_v4"
                    or "tsvector"
            )
            or
            (_, "create", "extension")
            or
            (_, "id", "serial")
            or (_, "index", "concurrently") => Postgres,
            ("engine", "=", _) or (")", "engine", _) when word.EndsWith("mergetree", StringComparison.Ordinal) =>
                "ClickHouse",

            (
                _,
                "int"
                    or "integer"
                    or "bigint"
                    or "smallint"
                    or "mediumint"
                    or "tinyint"
                    or "unsigned"
                    or "null"
                    or "key"
                    or "unique"
                    or ")",
                "auto_increment"
            )
            or
            ("engine", "=", "innodb")
            or
            ("charset" or "set", "=", "utf8mb4")
            or
            ("character", "set", "utf8mb4")
            or
            ("default", "charset", "utf8mb4")
            or (_, "table" or "exists", "`") => "MySQL",
            ("primary", "key", "autoincrement") or (")", "without", "rowid") => "SQLite",
            (_, "table", "[") or ("on" or "into" or "references" or "view" or "procedure", "[", "dbo") => "SQL Server",
            ("(" or "," or "add" or "column", not ("column" or "constraint" or "not" or "(" or ","), _)
            or (_, "`" or "]", _) => EngineOfType(word),
            _ => null,
        };

    private static string? EngineOfType(string type) =>
        type switch
        {
            "lowcardinality" => "ClickHouse",
            "nvarchar" or "uniqueidentifier" or "datetime2" => "SQL Server",
            "varchar2" => "Oracle",
            _ => null,
        };
}
