using MigrationCheck.Files;

namespace MigrationCheck.Languages.Imports;

/// <summary>Knows the files of each .NET project in a tree. Code names them without saying where they are.</summary>
internal sealed class DotNetProjects
{
    private const int LevelsToProjectFile = 6;
    private const int LevelsToMigrations = 2;

    private readonly Dictionary<Folder, ILookup<string, string>> _pathsByName = [];

    /// <summary>The folder with the project file or, where there is none, the one that holds the migrations.</summary>
    public static Folder? Around(Folder folder) =>
        folder.Upwards(LevelsToProjectFile).FirstOrDefault(HasProjectFile)
        ?? folder.Upwards(LevelsToMigrations).FirstOrDefault(HoldsMigrations);

    /// <summary>The paths of all files in the project around a folder, by their names.</summary>
    public static ILookup<string, string> FilesAround(Folder folder)
    {
        var known = folder.Index.Shared(_ => new DotNetProjects())._pathsByName;
        var project = Around(folder) ?? folder;
        if (!known.TryGetValue(project, out var paths))
        {
            var folders = project.Downwards(below => !IsOutput(below) && !HasProjectFile(below));
            paths = folders.SelectMany(below => below.Files.Select(below.PathOf)).ToLookup(TreePath.NameOf);
            known[project] = paths;
        }

        return paths;
    }

    private static bool IsOutput(Folder folder) => folder.Name is "bin" or "obj" or "node_modules" or ['.', ..];

    private static bool HasProjectFile(Folder folder) =>
        folder.CachedAnswer(".csproj", _ =>
            folder.Files.Exists(file => file.EndsWith(".csproj", StringComparison.Ordinal))
        );

    private static bool HoldsMigrations(Folder folder) =>
        folder.Child("Migrations") is { } migrations
        && migrations.Files.Exists(file => file.EndsWith(".cs", StringComparison.Ordinal));
}
