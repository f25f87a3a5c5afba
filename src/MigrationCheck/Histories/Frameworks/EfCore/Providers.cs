namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Tells which database a folder of migrations was generated for.</summary>
internal static class Providers
{
    public const string Postgres = "postgresql";
    public const string Npgsql = "Npgsql.EntityFrameworkCore.PostgreSQL";

    private const int MigrationsRead = 3;

    // One model often serves several providers and then has annotations of each, so the commonest signs decide.
    private static readonly (string Engine, string[] Signs)[] SignsOfEngines =
    [
        (Postgres, ["Npgsql", "\"uuid\"", "\"character varying", "\"timestamp with", "\"boolean\"", "\"integer\""]),
        ("sqlserver", ["SqlServer", "\"nvarchar", "\"uniqueidentifier\"", "\"datetime2\"", "\"bit\""]),
        ("mysql", ["MySql", "MySQL", "\"longtext\"", "\"tinyint(1)\"", "\"datetime(6)\""]),
        ("sqlite", ["Sqlite", "\"TEXT\"", "\"INTEGER\"", "\"BLOB\""]),
        ("oracle", ["Oracle", "\"NVARCHAR2", "\"NUMBER("]),
    ];

    public static string? EngineOf(MigrationFiles files)
    {
        var migrations = files.Migrations.ConvertAll(file => files.TextOf(file.Path));
        var snapshots = files.Snapshots.ConvertAll(files.TextOf);
        var engine = EngineOf([.. migrations.Take(MigrationsRead), .. snapshots.Count == 1 ? snapshots : []]);

        // Migrations that ask for Npgsql, or number their rows with it, serve it too.
        return migrations.Exists(ServesNpgsql) ? Postgres : engine;
    }

    public static string? EngineOf(List<string> texts)
    {
        var (engine, count) = SignsOfEngines
            .Select(entry =>
                (entry.Engine, Count: texts.Sum(text => entry.Signs.Sum(sign => text.AsSpan().Count(sign))))
            )
            .MaxBy(entry => entry.Count);
        return count > 0 ? engine : null;
    }

    /// <summary>The answer to a test such as <c>IsSqlite()</c>. Null for any other method.</summary>
    public static bool? Answer(string method) =>
        method switch
        {
            "IsNpgsql" => true,
            "IsSqlServer" or "IsSqlite" or "IsMySql" or "IsOracle" or "IsFirebird" => false,
            _ => null,
        };

    private static bool ServesNpgsql(string text)
    {
        var hasNoTypesOfOthers = EngineOf([text.Replace("Sqlite:", "").Replace("SqlServer:", "")]) == Postgres;
        return text.Contains("IsNpgsql(", StringComparison.Ordinal)
            || text.Contains($"\"{Npgsql}\"", StringComparison.Ordinal)
            || (hasNoTypesOfOthers && text.Contains("NpgsqlValueGenerationStrategy", StringComparison.Ordinal));
    }
}
