using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Scripts;

namespace MigrationCheck.Histories.Frameworks.Kysely;

/// <summary>
/// Kysely is set up in the application's code. This is what the scripts near the migrations say, where their names
/// suggest that they do so.
/// </summary>
internal sealed record MigratorSettings(
    TransactionMode Transaction,
    bool AllowsAnyOrder,
    bool UsesSnakeCase,
    List<string> Engines
)
{
    private const int LevelsSearched = 3;
    private const int MaxFiles = 12;

    private static readonly (string Class, string Engine)[] Dialects =
    [
        ("PostgresDialect", NodeDrivers.Postgres),
        ("PostgresJSDialect", NodeDrivers.Postgres),
        ("MysqlDialect", "mysql"),
        ("SqliteDialect", "sqlite"),
        ("MssqlDialect", "mssql"),
    ];

    public static MigratorSettings Read(Folder root)
    {
        var files = Candidates(root).Take(MaxFiles).ToList();
        root.Index.Tree.Prefetch(files.ConvertAll(file => file.Folder.PathOf(file.Name)));
        var texts = files.ConvertAll(file => ScriptFiles.Peek(file.Folder, file.Name));
        var migrator = texts.Find(text => Has(text, "new Migrator(") || Has(text, "kysely-ctl")) ?? "";

        // A migrator that opens its own connection does not get the plugins of the application's.
        var connections = Has(migrator, "new Kysely") ? [migrator] : texts;
        return new MigratorSettings(
            TransactionOf(migrator),
            AllowsAnyOrder: Has(migrator, "allowUnorderedMigrations: true"),
            UsesSnakeCase: connections.Exists(text => Has(text, "new CamelCasePlugin(")),
            [.. Dialects.Where(known => texts.Exists(text => Has(text, known.Class))).Select(known => known.Engine)]
        );
    }

    private static TransactionMode TransactionOf(string migrator)
    {
        if (Has(migrator, "disableTransactions: true"))
        {
            return TransactionMode.None;
        }

        var runsOneByOne = Has(migrator, ".migrateUp(") && !Has(migrator, ".migrateToLatest(");
        return runsOneByOne ? TransactionMode.Wrapped : TransactionMode.WholeDeploy;
    }

    private static IEnumerable<(Folder Folder, string Name)> Candidates(Folder root) =>
        root.Upwards(LevelsSearched)
            .SelectMany(folder => folder.Folders.Where(IsHomeOfSetup).Prepend(folder))
            .Distinct()
            .SelectMany(folder =>
                ScriptFiles.In(folder).Where(name => MaySetUp(folder, name)).Select(name => (folder, name))
            );

    private static bool IsHomeOfSetup(Folder folder) => folder.Name is "db" or "database" or "scripts" or ".config";

    private static bool MaySetUp(Folder folder, string name)
    {
        var stem = name.Split('.')[0].ToLowerInvariant();
        if (stem is "index" or "client" or "connection")
        {
            return folder.Name is "db" or "database" or "migrations";
        }

        var suggestsSetup = stem is "db" or "database" || Has(stem, "migrat") || Has(stem, "kysely");
        return suggestsSetup && !stem.Any(char.IsAsciiDigit);
    }

    private static bool Has(string text, string part) => text.Contains(part, StringComparison.Ordinal);
}
