using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>Folders whose SQL is not the project's migrations, whatever it looks like.</summary>
internal static class SkippedFolders
{
    public static bool IsSkipped(Folder folder) =>
        IsNeverSource(folder) || HoldsTests(folder) || HoldsOtherScripts(folder);

    /// <summary>Dependencies and build output: large, and not worth a word to the user.</summary>
    public static bool IsNeverSource(Folder folder) =>
        folder.Name
            is ".git"
                or "node_modules"
                or "bower_components"
                or "site-packages"
                or ".venv"
                or "venv"
                or ".tox"
                or ".terraform"
                or ".gradle"
                or ".cache"
                or ".next"
                or ".nuxt"
                or ".svelte-kit"
                or ".turbo"
                or ".yarn"
                or "_build"
                or "obj"
        || (folder.Parent?.Name, folder.Name)
            is
                ("bin", "Debug" or "Release")
                or
                ("build", "resources")
                or
                ("target", "classes" or "test-classes" or "debug" or "release" or "package");

    /// <summary>Seeds, queries and scripts for the way back.</summary>
    public static bool HoldsOtherScripts(Folder folder) =>
        folder.Name.ToLowerInvariant()
            is "seed"
                or "seeds"
                or "seeders"
                or "queries"
                or "down"
                or "downs"
                or "undo"
                or "revert"
                or "rollback"
                or "rollbacks"
                or "verify"
        || (folder.Parent?.Name, folder.Name) is ("supabase", "schemas" or "snippets");

    /// <summary>Whether a tool may run files in a skipped folder as part of a history that begins outside it.</summary>
    public static bool MayBeRun(Folder skipped) =>
        HoldsOtherScripts(skipped)
        || (HoldsTests(skipped) && skipped.Parent is { } parent && FileNames.Has(parent.Name, "migrat"));

    /// <summary>Whether a folder at or above this one hides it. A service may be called <c>verify</c>, and its migrations are no scripts.</summary>
    public static bool Hides(Folder above, Folder folder) =>
        HoldsOtherScripts(above)
            ? above == folder
                || !(
                    Signs.IsProject(above)
                    || folder
                        .Upwards(int.MaxValue)
                        .TakeWhile(between => between != above)
                        .Any(between => BeginsProject(between, above))
                )
            : IsSkipped(above);

    // Sqitch's verify/ and many a rollback/ mirror the folders of the forward scripts.
    private static bool BeginsProject(Folder folder, Folder scripts) =>
        Signs.IsProject(folder)
        || folder.Has("sqitch.plan")
        || folder.Has(PrismaLayout.LockFile)
        || folder.Has("atlas.sum")
        || (
            (FileNames.IsHomeOfMigrations(folder.Name) || folder.Name.ToLowerInvariant() is "db" or "database")
            && scripts.Parent?.Has("sqitch.plan") != true
            && !(folder.Parent == scripts && scripts.Parent?.Child(folder.Name) is not null)
        );

    private static bool HoldsTests(Folder folder) =>
        folder.Name.ToLowerInvariant() is var name
        && (
            name
                is "test"
                    or "tests"
                    or "__tests__"
                    or "spec"
                    or "testdata"
                    or "test-data"
                    or "test_data"
                    or "fixture"
                    or "fixtures"
                    or "__fixtures__"
                    or "test-fixtures"
                    or "vendor"
                    or "vendored"
                    or "third_party"
                    or "third-party"
                    or "dist"
            || name.EndsWith(".tests", StringComparison.Ordinal)
        );
}
