using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts;

/// <summary><c>V1.2__name.sql</c> by version across all subfolders, then <c>R__name.sql</c> by name.</summary>
internal sealed class FlywayLayout : Layout
{
    private static readonly Dictionary<string, string> BuiltInPlaceholders = new()
    {
        ["flyway:defaultSchema"] = "public",
    };

    public override MigrationTool Tool { get; } =
        new("flyway", "Flyway")
        {
            NoTransactionAdvice =
                "Put it in a migration of its own, with executeInTransaction=false in a file of the same name plus .conf.",
            RefusesMixing = true,
            SetsDefaultSchema = true,
            VerifiesChecksums = true,
            OutOfOrderEffect = "fails validation unless outOfOrder is set",
            SameVersionEffect = "refuses to migrate",
        };

    public override string WhyNotRun =>
        "Flyway runs only files named V<version>__name.sql or R__name.sql, with two underscores";

    public override Folder? FindRoot(Folder folder)
    {
        var start =
            folder.Files.Exists(IsMigration) ? (HoldsSql(folder) ? folder : ResourcesFor(folder) ?? folder)
            : folder.Files.Exists(FileNames.IsNumberedSql) ? null
            : folder.Upwards(2).FirstOrDefault(HoldsSql);
        if (start is null || IsForeign(start))
        {
            return start;
        }

        var way = start.Upwards(3).ToList();
        var top = Math.Max(
            way.FindLastIndex(HoldsSql),
            way.FindIndex(above => above.Name.ToLowerInvariant() is "migration" or "migrations" or "flyway" or "sql")
        );
        var root = way.Take(top + 1)
            .Skip(1)
            .LastOrDefault(above => above.Remember(nameof(IsOneLocation), IsOneLocation))
            ?? start;

        // With a folder for each database and nothing shared, ours is the root.
        return
            root.Folders.Find(child => Dialects.EngineNamed(child.Name) is not null && !IsForeign(child)) is { } own
            && Locations(root).TrueForAll(location => TreePath.IsWithin(location.Path, own.Path) || !HoldsSql(location))
            ? own
            : root;
    }

    public override List<Step> List(Folder root)
    {
        var files = Locations(root)
            .Concat(ClassFolders(root))
            .SelectMany(folder => folder.Files.Where(IsMigration).Select(file => (Folder: folder, File: file)))
            .ToList();
        root.Index.Tree.Prefetch([
            .. files
                .Where(found => found.Folder.Has(found.File + ".conf"))
                .Select(found => found.Folder.PathOf(found.File + ".conf")),
        ]);
        var steps = files.ToLookup(found => found.File[0], found => ToStep(found.Folder, found.File));

        // A baseline script replaces the versions up to its own, on new databases only. Deployed ones ran those, if they are still here.
        var versioned = ByNumber(steps['V']);
        var baseline = ByNumber(steps['B'])
            .TakeLast(1)
            .Where(step =>
                versioned.Count == 0
                || string.CompareOrdinal(Versions.NaturalKey(step.Version), Versions.NaturalKey(versioned[0].Version))
                    < 0
            );
        return [.. baseline, .. versioned, .. Sorted(steps['R'], step => step.Version), .. Callbacks(root)];
    }

    public override void Shape(ScriptBuilder script) => Shape(script, TransactionMode.Automatic);

    public override bool IsAuxiliary(Folder folder, string file) =>
        base.IsAuxiliary(folder, file)
        || file is ['B', >= '0' and <= '9', ..] or "createSchema.sql"
        || file.StartsWith("before", StringComparison.Ordinal)
        || file.StartsWith("after", StringComparison.Ordinal);

    private static void Shape(ScriptBuilder script, TransactionMode transaction)
    {
        script.ToolPlaceholders = BuiltInPlaceholders;
        script.RunWhole(transaction);
    }

    // New migrations may count on what these create. Like repeatable ones, they run on top of the merged migrations and may be edited.
    private static IEnumerable<Step> Callbacks(Folder root) =>
        root
            .Files.Where(file =>
                file == "beforeMigrate.sql"
                || (file.StartsWith("beforeMigrate__", StringComparison.Ordinal) && FileNames.IsSql(file))
            )
            .Select(file => Step.Named(root.PathOf(file), file, file) with { Kind = MigrationKind.Repeatable });

    private static bool IsMigration(string file) =>
        VersionOf(file) is not null && (FileNames.IsSql(file) || FileNames.IsCode(file));

    private static bool IsSqlMigration(string file) => VersionOf(file) is not null && FileNames.IsSql(file);

    private static bool HoldsSql(Folder folder) =>
        folder.Remember(nameof(HoldsSql), _ => folder.Files.Exists(IsSqlMigration));

    private static bool IsForeign(Folder folder) => Dialects.IsForeign(Dialects.EngineNamed(folder.Name));

    private static string? VersionOf(string file)
    {
        if (file is not (['V' or 'B', >= '0' and <= '9', ..] or ['R', '_', '_', ..]))
        {
            return null;
        }

        var stem = Path.GetFileNameWithoutExtension(file);
        var version = stem.Split("__", 2)[0][1..].Replace('_', '.');
        return file[0] == 'R' ? "R " + stem[3..].Replace('_', ' ')
            : version.Split('.') is var parts && parts.All(part => part.Length > 0 && part.All(char.IsAsciiDigit))
                ? string.Join('.', parts.Select(Versions.Number))
            : null;
    }

    private static Step ToStep(Folder folder, string file)
    {
        var step = Step.Named(folder.PathOf(file), file, VersionOf(file)!);
        var transaction = Signs.Setting(folder, file + ".conf", "executeInTransaction")?.ToLowerInvariant();
        return step with
        {
            Kind = file[0] == 'R' && step.IsSql ? MigrationKind.Repeatable : step.Kind,
            Shape = transaction is null
                ? null
                : script => Shape(script, transaction == "false" ? TransactionMode.None : TransactionMode.Wrapped),
        };
    }

    // Flyway enters seed/ like any other subfolder. One that repeats a version, as rollback/ does, cannot be in its locations.
    private static List<Folder> Locations(Folder root)
    {
        var plain = PlainFolders(root);
        var named = plain
            .Where(folder => HoldsSql(folder) || FileNames.Has(folder.Name, "migrat"))
            .SelectMany(folder => folder.Folders)
            .Where(folder => SkippedFolders.MayBeRun(folder) && !folder.IsLink)
            .Select(PlainFolders)
            .ToList();
        var taken = named.Count == 0 ? [] : plain.SelectMany(VersionsIn).ToHashSet();
        return
        [
            .. plain,
            .. named.Where(folders => !taken.Overlaps(folders.SelectMany(VersionsIn))).SelectMany(folders => folders),
        ];
    }

    private static List<Folder> PlainFolders(Folder root) =>
        root.Downwards(folder =>
            !folder.Name.StartsWith('.') && !SkippedFolders.IsSkipped(folder) && !IsForeign(folder)
        );

    private static IEnumerable<string> VersionsIn(Folder folder) =>
        folder.Files.Where(file => file[0] == 'V' && IsSqlMigration(file)).Select(file => VersionOf(file)!).Distinct();

    // Subfolders that use the same version twice cannot be one location: they are separate databases or schemas.
    private static bool IsOneLocation(Folder root)
    {
        var seen = new HashSet<string>();
        return Locations(root).All(folder => VersionsIn(folder).All(seen.Add));
    }

    // Migrations in Java live in the same package under src/main/java, or failing that in another one of the module.
    private static List<Folder> ClassFolders(Folder root)
    {
        var main = root.Upwards(8).FirstOrDefault(above => above.Name == "resources")?.Parent;
        return
        [
            .. ((string[])["java", "kotlin", "scala"]).SelectMany(language =>
                Mirror(root, language)?.Downwards(_ => true)
                ?? main?.Child(language)
                    ?.Downwards(_ => true)
                    .FindAll(folder => FileNames.Has(TreePath.Below(main.Path, folder.Path), "migrat"))
                ?? []
            ),
        ];
    }

    private static Folder? ResourcesFor(Folder classes) =>
        (
            Mirror(classes, "resources")
            ?? classes.Upwards(8).FirstOrDefault(above => above.Name == "main")?.Child("resources")
        )
            is { } resources
            ? Locations(resources).Find(HoldsSql)
            : null;

    private static Folder? Mirror(Folder folder, string sourceSet) =>
        folder
            .Upwards(8)
            .FirstOrDefault(above =>
                above.Name is "resources" or "java" or "kotlin" or "scala" && above.Parent?.Name == "main"
            )
            is { } source
        && source.Name != sourceSet
            ? folder.Index.FolderAt(
                TreePath.Join(source.Parent!.PathOf(sourceSet), TreePath.Below(source.Path, folder.Path))
            )
            : null;
}
