using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>Recognizes the folders whose SQL is not the project's migrations, whatever it looks like.</summary>
internal static class SkippedFolders
{
    public static bool IsSkipped(Folder folder) =>
        IsNeverSource(folder) || HoldsTestsOrVendoredCode(folder) || HoldsOtherScripts(folder);

    /// <summary>Dependencies, caches and build output are large, and are skipped without a notice.</summary>
    public static bool IsNeverSource(Folder folder) =>
        IsForDependencies(folder.Name) || IsForToolState(folder.Name) || IsBuildOutput(folder);

    /// <summary>Whether the folder is for seeds, queries or scripts that undo or verify migrations.</summary>
    public static bool HoldsOtherScripts(Folder folder)
    {
        var name = folder.Name.ToLowerInvariant();
        return name is "seed" or "seeds" or "seeders" or "queries"
            || name is "down" or "downs" or "undo" or "revert" or "rollback" or "rollbacks" or "verify"
            || (folder.Parent?.Name == "supabase" && folder.Name is "schemas" or "snippets");
    }

    /// <summary>Whether a tool may run files in a skipped folder as part of a history that begins outside it.</summary>
    public static bool MayBeRun(Folder skipped)
    {
        if (HoldsOtherScripts(skipped))
        {
            return true;
        }

        return HoldsTestsOrVendoredCode(skipped)
            && skipped.Parent is { } parent
            && FileNames.MentionsMigrations(parent.Name);
    }

    /// <summary>Whether <paramref name="above"/>, which is this folder or one around it, hides its files.</summary>
    public static bool Hides(Folder above, Folder folder)
    {
        if (!HoldsOtherScripts(above))
        {
            return IsSkipped(above);
        }

        // A service may be called "verify". Then services/verify/migrations/ holds real migrations.
        return above == folder || !HasProjectBetween(above, folder);
    }

    public static bool IsBesideSqitchPlan(Folder folder) =>
        folder.Parent is { } parent && parent.Has(SqitchLayout.DefaultPlan);

    private static bool HasProjectBetween(Folder scripts, Folder folder)
    {
        var between = folder.Upwards(int.MaxValue).TakeWhile(above => above != scripts);
        return Signs.IsProject(scripts) || between.Any(candidate => BeginsProject(candidate, scripts));
    }

    private static bool BeginsProject(Folder folder, Folder scripts)
    {
        if (Signs.IsProject(folder) || HasFileOfMigrationTool(folder))
        {
            return true;
        }

        var isNamedForMigrations =
            FileNames.IsHomeOfMigrations(folder.Name) || folder.Name.ToLowerInvariant() is "db" or "database";
        return isNamedForMigrations && !MirrorsForwardScripts(folder, scripts);
    }

    private static bool HasFileOfMigrationTool(Folder folder) =>
        folder.Has(SqitchLayout.DefaultPlan) || folder.Has(PrismaLayout.LockFile) || folder.Has(AtlasLayout.SumFile);

    // Sqitch's verify/ repeats the folders of deploy/, and rollback/db/ often repeats a db/ beside rollback/.
    private static bool MirrorsForwardScripts(Folder folder, Folder scripts) =>
        IsBesideSqitchPlan(scripts) || (folder.Parent == scripts && scripts.Parent?.Child(folder.Name) is not null);

    private static bool IsForDependencies(string name) =>
        name is "node_modules" or "bower_components" or "site-packages" or ".venv" or "venv" or ".yarn";

    private static bool IsForToolState(string name) =>
        name is ".git" or ".tox" or ".terraform" or ".gradle" or ".cache" or ".turbo";

    private static bool IsBuildOutput(Folder folder) =>
        (folder.Parent?.Name, folder.Name) switch
        {
            (_, ".next" or ".nuxt" or ".svelte-kit" or "_build" or "obj") => true,
            ("bin", "Debug" or "Release") => true,
            ("build", "resources") => true,
            ("target", "classes" or "test-classes" or "debug" or "release" or "package") => true,
            _ => false,
        };

    private static bool HoldsTestsOrVendoredCode(Folder folder)
    {
        var name = folder.Name.ToLowerInvariant();
        return name is "test" or "tests" or "__tests__" or "spec"
            || name is "testdata" or "test-data" or "test_data"
            || name is "fixture" or "fixtures" or "__fixtures__" or "test-fixtures"
            || name is "vendor" or "vendored" or "third_party" or "third-party" or "dist"
            || name.EndsWith(".tests", StringComparison.Ordinal);
    }
}
