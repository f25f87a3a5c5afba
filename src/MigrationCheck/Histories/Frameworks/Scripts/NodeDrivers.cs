using MigrationCheck.Files;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Tells a project's database from the names of its drivers.</summary>
internal static class NodeDrivers
{
    public const string Postgres = "postgresql";

    private const string PackageFile = "package.json";

    private static readonly string[] Packages =
    [
        .. "pg pg-native postgres @neondatabase/serverless @vercel/postgres @electric-sql/pglite".Split(' '),
        .. "mysql mysql2 mariadb @planetscale/database tedious mssql oracledb".Split(' '),
        .. "sqlite3 better-sqlite3 @libsql/client kysely-d1".Split(' '),
        .. "postgresql mysql mariadb mssql sqlite better-sqlite libsql".Split(' ').Select(name => $"@mikro-orm/{name}"),
    ];

    /// <summary>The engine behind a driver's package, or behind the name that a configuration gives a client.</summary>
    public static string? EngineOf(string? driver) =>
        driver switch
        {
            "pg" or "pg-native" or "pgnative" or "postgres" or "postgresql" => Postgres,
            "@neondatabase/serverless" or "@vercel/postgres" or "@electric-sql/pglite" => Postgres,
            "mysql" or "mysql2" or "mariadb" or "@planetscale/database" => "mysql",
            "sqlite" or "sqlite3" or "better-sqlite3" or "@libsql/client" or "kysely-d1" => "sqlite",
            "tedious" or "mssql" => "mssql",
            "oracle" or "oracledb" => "oracle",
            "@mikro-orm/postgresql" => Postgres,
            "@mikro-orm/mysql" or "@mikro-orm/mariadb" => "mysql",
            "@mikro-orm/sqlite" or "@mikro-orm/better-sqlite" or "@mikro-orm/libsql" => "sqlite",
            "@mikro-orm/mssql" => "mssql",
            "cockroachdb" or "redshift" => driver,
            _ => null,
        };

    /// <summary>The engines of the drivers in the nearest <c>package.json</c> that names any.</summary>
    public static List<string> EnginesInPackage(Folder root)
    {
        foreach (var folder in root.Upwards().Where(folder => folder.Has(PackageFile)))
        {
            var text = ScriptFiles.Peek(folder, PackageFile);
            var drivers = Packages.Where(package => text.Contains($"\"{package}\":", StringComparison.Ordinal));
            List<string> engines = [.. drivers.Select(EngineOf).OfType<string>()];
            if (engines.Count > 0)
            {
                return engines;
            }
        }

        return [];
    }

    /// <summary>A project that runs on PostgreSQL among others is checked.</summary>
    public static string? Choose(IReadOnlyList<string> engines) =>
        engines.Contains(Postgres) ? Postgres : engines.ElementAtOrDefault(0);
}
