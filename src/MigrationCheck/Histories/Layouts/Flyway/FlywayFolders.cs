using MigrationCheck.Files;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts.Flyway;

/// <summary>Works out which folders make up one Flyway history. Flyway calls them its locations.</summary>
internal static class FlywayFolders
{
    private const int LevelsToMigrations = 2;
    private const int LevelsToRoot = 3;
    private const int LevelsToSourceSet = 8;

    private static readonly string[] Languages = ["java", "kotlin", "scala"];

    public static Folder? FindRoot(Folder folder)
    {
        var start = NearestWithMigrations(folder);
        if (start is null || IsForAnotherEngine(start))
        {
            return start;
        }

        var root = WidestLocationAround(start);
        return SolePostgresFolderIn(root) ?? root;
    }

    /// <summary>The root and those folders below it whose migrations Flyway runs.</summary>
    public static List<Folder> Locations(Folder root)
    {
        var ordinary = OrdinaryFolders(root);
        var doubtfulTrees = ordinary
            .Where(folder => HoldsSql(folder) || FileNames.MentionsMigrations(folder.Name))
            .SelectMany(folder => folder.Folders)
            .Where(folder => SkippedFolders.MayBeRun(folder) && !folder.IsLink)
            .Select(OrdinaryFolders)
            .ToList();
        if (doubtfulTrees.Count == 0)
        {
            return ordinary;
        }

        // Flyway enters seed/ like any other subfolder. But one that repeats a version, as rollback/ does, cannot be
        // among its locations, or Flyway would refuse to migrate.
        var takenVersions = ordinary.SelectMany(VersionsIn).ToHashSet();
        var enteredTrees = doubtfulTrees.Where(tree => !takenVersions.Overlaps(tree.SelectMany(VersionsIn)));
        return [.. ordinary, .. enteredTrees.SelectMany(tree => tree)];
    }

    /// <summary>The folders that may hold this history's migrations in Java, Kotlin or Scala.</summary>
    public static List<Folder> ClassFolders(Folder root)
    {
        var main = NearestNamed(root, "resources")?.Parent;
        return [.. Languages.SelectMany(language => ClassFoldersIn(language, root, main))];
    }

    private static Folder? NearestWithMigrations(Folder folder)
    {
        if (folder.Files.Exists(FlywayNames.IsMigration))
        {
            var holdsOnlyClasses = !HoldsSql(folder);
            var resources = holdsOnlyClasses ? ResourcesFor(folder) : null;
            return resources ?? folder;
        }

        // Files with another kind of number belong to another tool.
        if (FileNames.HasNumberedSql(folder))
        {
            return null;
        }

        return folder.Upwards(LevelsToMigrations).FirstOrDefault(HoldsSql);
    }

    private static Folder WidestLocationAround(Folder start)
    {
        var wayUp = start.Upwards(LevelsToRoot).ToList();
        var highestIndex = Math.Max(wayUp.FindLastIndex(HoldsSql), wayUp.FindIndex(HasUsualRootName));
        var ancestors = wayUp.Take(highestIndex + 1).Skip(1);
        return ancestors.LastOrDefault(above => above.CachedAnswer(nameof(IsOneLocation), IsOneLocation)) ?? start;
    }

    private static bool HasUsualRootName(Folder folder) =>
        folder.Name.ToLowerInvariant() is "migration" or "migrations" or "flyway" or "sql";

    // Subfolders that use the same version twice cannot be one location: they are separate databases or schemas.
    private static bool IsOneLocation(Folder root)
    {
        var seen = new HashSet<string>();
        foreach (var version in Locations(root).SelectMany(VersionsIn))
        {
            if (!seen.Add(version))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>With a folder for each database and no shared migrations, PostgreSQL's folder is the root.</summary>
    private static Folder? SolePostgresFolderIn(Folder root)
    {
        if (root.Folders.Find(child => Engines.Named(child.Name) == Engines.Postgres) is not { } postgres)
        {
            return null;
        }

        var hasSharedMigrations = Locations(root)
            .Exists(location => !TreePath.IsWithin(location.Path, postgres.Path) && HoldsSql(location));
        return hasSharedMigrations ? null : postgres;
    }

    private static bool HoldsSql(Folder folder) =>
        folder.CachedAnswer(nameof(HoldsSql), _ => folder.Files.Exists(FlywayNames.IsSqlMigration));

    private static bool IsForAnotherEngine(Folder folder) => Engines.NamesForeign(folder.Name);

    private static List<Folder> OrdinaryFolders(Folder root) =>
        root.Downwards(folder =>
            !FileNames.IsHidden(folder.Name) && !SkippedFolders.IsSkipped(folder) && !IsForAnotherEngine(folder)
        );

    private static IEnumerable<string> VersionsIn(Folder folder) =>
        folder.Files.Where(FlywayNames.IsVersionedSql).Select(file => FlywayNames.VersionOf(file)!).Distinct();

    // Classes live in the same package under src/main/java, or failing that in another package of the module.
    private static List<Folder> ClassFoldersIn(string language, Folder root, Folder? main)
    {
        if (SamePackageIn(language, root) is { } samePackage)
        {
            return samePackage.Downwards(_ => true);
        }

        if (main?.Child(language) is not { } sources)
        {
            return [];
        }

        var packages = sources.Downwards(_ => true);
        return packages.FindAll(folder => FileNames.MentionsMigrations(TreePath.Below(main.Path, folder.Path)));
    }

    /// <summary>The folder of SQL migrations that a package of migration classes belongs with.</summary>
    private static Folder? ResourcesFor(Folder classes)
    {
        var resources = SamePackageIn("resources", classes) ?? NearestNamed(classes, "main")?.Child("resources");
        return resources is null ? null : Locations(resources).Find(HoldsSql);
    }

    /// <summary>Leads from <c>main/resources/db/migration</c> to <c>main/java/db/migration</c>, for example.</summary>
    private static Folder? SamePackageIn(string sourceSet, Folder folder)
    {
        var ownSourceSet = folder.Upwards(LevelsToSourceSet).FirstOrDefault(IsSourceSet);
        if (ownSourceSet is null || ownSourceSet.Name == sourceSet)
        {
            return null;
        }

        var package = TreePath.Below(ownSourceSet.Path, folder.Path);
        return folder.Index.FolderAt(TreePath.Join(ownSourceSet.Parent!.PathOf(sourceSet), package));
    }

    private static bool IsSourceSet(Folder folder) =>
        folder.Parent?.Name == "main" && (folder.Name == "resources" || Languages.Contains(folder.Name));

    private static Folder? NearestNamed(Folder folder, string name) =>
        folder.Upwards(LevelsToSourceSet).FirstOrDefault(above => above.Name == name);
}
