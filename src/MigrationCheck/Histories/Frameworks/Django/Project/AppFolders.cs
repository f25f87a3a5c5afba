using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Frameworks.Django.Project;

/// <summary>Finds the project around a folder of migrations, and the other such folders in it.</summary>
internal static class AppFolders
{
    public const string ManageFile = "manage.py";

    public static bool HoldsMigrations(Folder folder) =>
        MayHoldMigrations(folder) && folder.CachedAnswer("django", HasMigrationFile);

    /// <summary>The modules that Django would load from the folder.</summary>
    public static List<string> FilesOf(Folder folder) => [.. folder.Files.Where(IsModule).Select(folder.PathOf)];

    /// <summary>The folder with <c>manage.py</c>, or else the nearest one that looks like a Python project.</summary>
    public static Folder ProjectOf(Folder migrations)
    {
        var scope = migrations.Index.Scope;
        var around = migrations.Upwards(int.MaxValue).ToList();
        var inScope = around.TakeWhile(above => TreePath.IsWithin(above.Path, scope.Path));
        var marked = around.Find(above => above.Has(ManageFile)) ?? inScope.FirstOrDefault(IsPythonProject);
        if (marked is not null)
        {
            return marked;
        }

        // Two apps of one name belong to two projects, and so do a sample among the tests and the code around it.
        var top = around.Contains(scope) ? scope : migrations;
        var isSetApart = around.TakeWhile(above => above != top).Any(above => !IsSearched(above));
        var holdsSeveralProjects = isSetApart || top.CachedAnswer("django projects", HasAppsOfOneName);
        return holdsSeveralProjects ? around.ElementAtOrDefault(2) ?? top : top;
    }

    /// <summary>The folders in the project that may hold migrations, going by names alone.</summary>
    public static List<Folder> Candidates(Folder root) =>
        Below(root).FindAll(folder => ProjectOf(folder) == root || BeginsAbove(root, folder));

    /// <summary>The label that an app has unless it sets another.</summary>
    public static string DefaultLabel(Folder migrations)
    {
        // MIGRATION_MODULES may keep an app's migrations in a package such as migrations/auth/.
        var isNamedAfterApp = !FileNames.MentionsMigrations(migrations.Name);
        return isNamedAfterApp ? migrations.Name : migrations.Parent?.Name ?? migrations.Name;
    }

    // The configuration may name a root that the search would not have chosen.
    private static bool BeginsAbove(Folder root, Folder folder) =>
        !TreePath.IsWithin(ProjectOf(folder).Path, root.Path);

    private static List<Folder> Below(Folder root) => root.Downwards(IsSearched).FindAll(MayHoldMigrations);

    // A folder called tests is searched only if it is itself an app beside the others.
    private static bool IsSearched(Folder folder)
    {
        if (folder.Parent is { Name: "tests" } parent && SkippedFolders.IsSkipped(parent))
        {
            return folder.Name == "migrations";
        }

        var isTestApp =
            folder.Name == "tests"
            && folder.Child("migrations") is not null
            && folder.Parent?.Child("migrations") is null;
        var isVirtualEnvironment = folder.Has("pyvenv.cfg");
        return isTestApp
            || !(SkippedFolders.IsSkipped(folder) || isVirtualEnvironment || FileNames.IsHidden(folder.Name));
    }

    private static bool HasAppsOfOneName(Folder top) => Below(top).CountBy(DefaultLabel).Any(label => label.Value > 1);

    private static bool IsPythonProject(Folder folder) =>
        !folder.Has("__init__.py") && (folder.Has("pyproject.toml") || folder.Has("setup.py"));

    private static bool IsModule(string file) =>
        file.EndsWith(".py", StringComparison.Ordinal) && file[0] is not ('_' or '~' or '.');

    private static bool MayHoldMigrations(Folder folder)
    {
        if (folder.Name == "migrations")
        {
            return folder.Files.Exists(IsModule);
        }

        var isNearName = folder.Upwards(1).Any(above => FileNames.MentionsMigrations(above.Name));
        return isNearName && folder.Files.Exists(file => IsModule(file) && FileNames.StartsWithDigit(file));
    }

    private static bool HasMigrationFile(Folder folder)
    {
        const int SampleCount = 3;
        var files = FilesOf(folder);
        var samples = files.Take(SampleCount).Concat(files.TakeLast(SampleCount));
        return samples.Any(path => IsDjangoMigration(folder.Index.Peek(path)));

        // South's migrations, from before Django had its own, import django.db too.
        static bool IsDjangoMigration(byte[] start) =>
            Utf8Text.Contains(start, "django.db"u8)
            && Utf8Text.Contains(start, "migrations"u8)
            && !Utf8Text.Contains(start, "from south"u8);
    }
}
