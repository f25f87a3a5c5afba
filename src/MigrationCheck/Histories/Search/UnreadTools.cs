namespace MigrationCheck.Histories.Search;

/// <summary>A tool whose migrations are code that is not read.</summary>
/// <param name="Extensions">Those of its files, with spaces between them.</param>
/// <param name="Sign">Text that its migrations hold.</param>
/// <param name="Command">A command that shows the SQL of its pending migrations, if it has one.</param>
internal sealed record UnreadTool(string Layout, string Name, string Extensions, string Sign, string? Command = null)
{
    /// <summary>Completes "not analyzed: ...".</summary>
    public string Reason
    {
        get
        {
            var source = Command is null ? "PostgreSQL logs for it with log_statement = 'all'" : $"\"{Command}\" shows";
            return $"migrations written with {Name} are not read; to check one, pipe the SQL that {source} "
                + "into \"migration-check check -\"";
        }
    }
}

/// <summary>Names the tool that a migration in code is written for.</summary>
internal static class UnreadTools
{
    private const string Scripts = ".js .mjs .cjs .ts .mts";

    private static readonly UnreadTool Other = new("code", "an unrecognized tool", Extensions: "", Sign: "");

    private static readonly UnreadTool[] All =
    [
        new("ecto", "Ecto", ".exs", "", "mix ecto.migrate --log-migrations-sql"),
        new("laravel", "Laravel", ".php", "Illuminate\\", "php artisan migrate --pretend"),
        new("doctrine", "Doctrine", ".php", "Doctrine\\", "doctrine-migrations migrate --dry-run --write-sql"),
        new("phinx", "Phinx", ".php", "Phinx\\", "phinx migrate --dry-run"),
        new("yii", "Yii", ".php", "yii\\db"),
        new("node-pg-migrate", "node-pg-migrate", Scripts, "pgm", "node-pg-migrate up --dry-run"),
        new("lucid", "AdonisJS Lucid", Scripts, "BaseSchema", "node ace migration:run --dry-run"),
        new("db-migrate", "db-migrate", Scripts, "dbmigrate", "db-migrate up --dry-run"),
        new("fluentmigrator", "FluentMigrator", ".cs", "FluentMigrator", "dotnet fm migrate --preview --output"),
        new("sequel", "Sequel", ".rb", "Sequel.migration"),
        new("yoyo", "yoyo", ".py", "yoyo"),
        new("aerich", "Aerich", ".py", "tortoise"),
        new("peewee", "Peewee", ".py", "peewee"),
        new("seaorm", "SeaORM", ".rs", "sea_orm"),
        new("flyway", "Flyway's Java API", ".java .kt .scala .groovy", "flywaydb"),
        new("goose", "goose's Go API", ".go", "pressly/goose"),
        new("go", "Go code", ".go", ""),
    ];

    public static UnreadTool Of(string path, string text) =>
        All.FirstOrDefault(tool =>
            tool.Extensions.Split(' ').Contains(Path.GetExtension(path))
            && text.Contains(tool.Sign, StringComparison.Ordinal)
        ) ?? Other;
}
