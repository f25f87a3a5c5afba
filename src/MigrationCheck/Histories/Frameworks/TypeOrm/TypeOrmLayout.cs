using System.Text.RegularExpressions;
using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>TypeORM runs the exported classes of a folder, by the timestamp at the end of each one's name.</summary>
internal sealed partial class TypeOrmLayout : CodeLayout
{
    public override MigrationTool Tool { get; } =
        new("typeorm", "TypeORM")
        {
            NoTransactionAdvice =
                "Put it in a migration of its own with \"transaction = false\", which needs "
                + "migrationsTransactionMode: \"each\" in the data source.",
            SameVersionEffect = "refuses to migrate",
            SetsDefaultSchema = true,
            Advise = TypeOrmAdvice.For,
        };

    public override Folder? FindRoot(Folder folder)
    {
        if (!ScriptFiles.HasSample(folder, MigrationSign().IsMatch))
        {
            return null;
        }

        var isPartOfParent =
            IsPeriod(folder) && folder.Parent is { } parent && FileNames.MentionsMigrations(parent.Name);
        return isPartOfParent ? folder.Parent : folder;
    }

    public override List<LayoutStep> List(Folder root)
    {
        List<string> paths = [.. root.Folders.Where(IsPeriod).Prepend(root).SelectMany(ScriptFiles.PathsIn)];
        var files = CodeFiles.Of(root.Index);
        files.PrefetchWithImports(paths);
        var modules = new Modules(files);
        var mode = new Lazy<string?>(() => TypeOrmHistory.ModeIn(TypeOrmHistory.SettingsOf(root)));
        var steps = paths.Select(path => StepFor(path, modules.Load(path), mode)).OfType<LayoutStep>();
        return Sorted(steps, step => MigrationClass.TimestampIn(step.Version) ?? step.Version);
    }

    public override Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema)
    {
        ScriptFiles.PrefetchSql(root);
        var history = new TypeOrmHistory(TypeOrmHistory.SettingsOf(root), schema);
        return translation => new TypeOrmFrontEnd(translation, history);
    }

    public override string? DeclaredEngine(Folder root) =>
        ScriptFiles.HasSample(root, MySqlSign().IsMatch) && !ScriptFiles.HasSample(root, PostgresSign().IsMatch)
            ? "mysql"
            : TypeOrmHistory.SettingsOf(root).Engine("type");

    /// <summary>Some projects keep a subfolder for each year or release.</summary>
    private static bool IsPeriod(Folder folder) => FileNames.StartsWithDigit(folder.Name);

    private static LayoutStep? StepFor(string path, ModuleValue? module, Lazy<string?> mode)
    {
        var stem = ScriptFiles.StemOf(path);
        var isNamedLikeMigration = FileNames.StartsWithDigit(stem);
        if (module is null)
        {
            // The file cannot be read, which its step will report. The name is the one that TypeORM would generate.
            return isNamedLikeMigration ? StepOf(path, string.Concat(stem.Split('-', 2).Reverse())) : null;
        }

        var migration = MigrationClass.In(module).FirstOrDefault();
        if (migration is null || (migration.Timestamp is null && !isNamedLikeMigration))
        {
            return null;
        }

        return StepOf(path, migration.Name) with
        {
            Conflict = ConflictOf(migration, mode),
        };
    }

    private static HistoryConflict? ConflictOf(MigrationClass migration, Lazy<string?> mode)
    {
        if (migration.Timestamp is null && migration.Type.Find("constructor") is null)
        {
            return new HistoryConflict(
                $"TypeORM refuses to migrate, because the name {migration.Name} does not end in a timestamp.",
                "End the name of the class, or its name property, with the 13 digits of a JavaScript timestamp."
            );
        }

        if (migration.Type.Find("transaction")?.AsBool is not null && mode.Value == "all")
        {
            return new HistoryConflict(
                $"TypeORM refuses to migrate, because {migration.Name} sets \"transaction\" and the mode is \"all\".",
                "Set migrationsTransactionMode to \"each\"."
            );
        }

        return null;
    }

    [GeneratedRegex(
        @"implements\s+(\w+\.)?MigrationInterface|\bup\s*\(\s*_?queryRunner\b|\bclass\s+\w+\d{13}\s[^$]*Runner"
    )]
    private static partial Regex MigrationSign();

    [GeneratedRegex(@"ENGINE=InnoDB|(ALTER|CREATE) TABLE \\?`")]
    private static partial Regex MySqlSign();

    [GeneratedRegex("""(ALTER|CREATE) TABLE \\?"|postgres""")]
    private static partial Regex PostgresSign();
}
