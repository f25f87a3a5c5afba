using System.Text.RegularExpressions;
using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Scripts;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>What the migrations of one data source share.</summary>
internal sealed partial class TypeOrmHistory(OrmSettings settings, KnownSchema schema)
{
    public KnownSchema Schema { get; } = schema;

    /// <summary><c>all</c>, <c>each</c> or <c>none</c>. Null while nothing has told which.</summary>
    public string? Mode { get; set; } = ModeIn(settings);

    public string UuidFunction { get; } =
        settings.ValuesOf("uuidExtension").Contains("pgcrypto") ? "gen_random_uuid()" : "uuid_generate_v4()";

    public IReadOnlyList<OwnObject> OwnObjects { get; } =
    [
        OwnObject.Table(
            "typeorm_metadata",
            "type varchar NOT NULL, database varchar, schema varchar, \"table\" varchar, name varchar, value text"
        ),
        new("uuid_generate_v4", ["uuid-ossp"], "CREATE EXTENSION IF NOT EXISTS \"uuid-ossp\""),
    ];

    public static OrmSettings SettingsOf(Folder root) =>
        new(root, "ormconfig", "orm.config", "datasource", "typeorm", "database", "db.config", "connection");

    /// <summary>A flag in the project's scripts wins over the data source's option.</summary>
    public static string? ModeIn(OrmSettings settings)
    {
        var flag = TransactionFlag().Match(settings.PackageText);
        var mode = flag.Success
            ? flag.Groups["mode"].Value
            : settings.ValuesOf("migrationsTransactionMode").FirstOrDefault();
        return mode switch
        {
            "false" => "none",
            "all" or "each" or "none" => mode,
            _ => null,
        };
    }

    [GeneratedRegex(@"migration:run.* (-t|--transaction)[ =](?<mode>all|each|none|false)")]
    private static partial Regex TransactionFlag();
}
