using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Search;

/// <summary>Tells from the words in a history's first migrations which database they are written for.</summary>
internal static class DialectWords
{
    private const int MigrationsRead = 3;

    /// <summary>The first migration that names an engine or creates a table decides. Null means no sign.</summary>
    public static string? EngineOf(FileIndex files, IEnumerable<LayoutStep> oldest)
    {
        foreach (var step in oldest.Where(step => step.IsSql).Take(MigrationsRead))
        {
            var (engine, createsTable) = Scan(SqlOf(step, files));
            if (engine is not null || createsTable)
            {
                return engine;
            }
        }

        return null;
    }

    // A changelog may also hold changesets for other databases, so only what would be sent counts.
    private static byte[] SqlOf(LayoutStep step, FileIndex files) =>
        step.Generate is { } generate
            ? generate(new StepSettings(new Dictionary<string, string>(), UsesTransaction: null)).Sql
            : files.Peek(step.Path);

    private static (string? Engine, bool CreatesTable) Scan(byte[] text)
    {
        var lexer = new SqlLexer(text);
        var words = new LastWords("", "", "");
        string? engine = null;
        var createsTable = false;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            words = words.FollowedBy(Utf8Text.LowercaseWord(text, token));
            createsTable |= words is (_, "create", "table");
            var sign = EngineShownBy(words);
            if (sign == Engines.Postgres)
            {
                return (sign, createsTable);
            }

            // The first sign wins, except that ClickHouse shares syntax such as backticks with MySQL.
            if (engine is null || sign == Engines.ClickHouse)
            {
                engine = sign;
            }
        }

        return (engine, createsTable);
    }

    // Any of another database's words may be a name in PostgreSQL, so each counts only in its place.
    private static string? EngineShownBy(LastWords words) =>
        words switch
        {
            _ when ShowsPostgres(words) => Engines.Postgres,
            _ when ShowsClickHouse(words) => Engines.ClickHouse,
            _ when ShowsMySql(words) => Engines.MySql,
            _ when ShowsSqlite(words) => Engines.Sqlite,
            _ when ShowsSqlServer(words) => Engines.SqlServer,
            _ when MayEndInColumnType(words) => EngineOfType(words.Last),
            _ => null,
        };

    private static bool ShowsPostgres(LastWords words) =>
        words.Last is "bigserial" or "jsonb" or "timestamptz" or "bytea" or "tsvector"
        || words.Last is "plpgsql" or "gen_random_uuid" or "uuid_generate_v4"
        || words is (_, "create", "extension") or (_, "id", "serial") or (_, "index", "concurrently");

    private static bool ShowsClickHouse(LastWords words) =>
        words is ("engine", "=", _) or (")", "engine", _) && words.Last.EndsWith("mergetree", StringComparison.Ordinal);

    private static bool ShowsMySql(LastWords words) =>
        words.Last switch
        {
            "auto_increment" => MayPrecedeAutoIncrement(words.Middle),
            "innodb" => words is ("engine", "=", _),
            "utf8mb4" => words is ("charset" or "set", "=", _) or ("character", "set", _) or ("default", "charset", _),
            "`" => words.Middle is "table" or "exists",
            _ => false,
        };

    private static bool MayPrecedeAutoIncrement(string word) =>
        word is "int" or "integer" or "bigint" or "smallint" or "mediumint" or "tinyint"
        || word is "unsigned" or "null" or "key" or "unique" or ")";

    private static bool ShowsSqlite(LastWords words) =>
        words is ("primary", "key", "autoincrement") or (")", "without", "rowid");

    private static bool ShowsSqlServer(LastWords words) =>
        words is (_, "table", "[") or ("on" or "into" or "references" or "view" or "procedure", "[", "dbo");

    // The last word stands where a type does in "(name nvarchar", "ADD name nvarchar" and "[name] nvarchar".
    private static bool MayEndInColumnType(LastWords words)
    {
        var beginsColumn = words.First is "(" or "," or "add" or "column";
        var mayBeName = words.Middle is not ("column" or "constraint" or "not" or "(" or ",");
        var followsQuotedName = words.Middle is "`" or "]";
        return (beginsColumn && mayBeName) || followsQuotedName;
    }

    private static string? EngineOfType(string type) =>
        type switch
        {
            "lowcardinality" => Engines.ClickHouse,
            "nvarchar" or "uniqueidentifier" or "datetime2" => Engines.SqlServer,
            "varchar2" => Engines.Oracle,
            _ => null,
        };

    /// <summary>The three words or symbols that were read last, in lower case.</summary>
    private readonly record struct LastWords(string First, string Middle, string Last)
    {
        public LastWords FollowedBy(string word) => new(Middle, Last, word);
    }
}
