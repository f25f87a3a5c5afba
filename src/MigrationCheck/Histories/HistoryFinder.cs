using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Layouts.Liquibase;
using MigrationCheck.Histories.Search;
using MigrationCheck.Options;

namespace MigrationCheck.Histories;

/// <param name="Notices">What was skipped, and why. Line 0 stands for a whole file or folder.</param>
internal sealed record Discovery(IReadOnlyList<History> Histories, IReadOnlyList<Notice> Notices);

/// <summary>Finds the migrations in a tree. Every method throws <see cref="InputException"/> when their order cannot be known.</summary>
internal sealed class HistoryFinder(ProjectConfiguration configuration, TreeLocation? location = null)
{
    private readonly TreeLocation _location = location ?? TreeLocation.Top;

    /// <summary>Whether a change to this file can alter a history, as far as its path tells.</summary>
    public static bool MayMatter(string path)
    {
        var name = TreePath.NameOf(path);
        var folder = TreePath.NameOf(TreePath.FolderOf(path));
        return FileNames.IsSql(name)
            || name == DrizzleLayout.Journal
            || FileNames.Ends(name, ".plan")
            || Changelogs.IsCandidate(path)
            || FileNames.MayBeLinkedFolder(path)
            || (
                FileNames.IsCode(name)
                && (
                    FileNames.IsNumbered(name)
                    || name.StartsWith("R__", StringComparison.Ordinal)
                    || name.StartsWith("Script0", StringComparison.Ordinal)
                )
            )
            || (FileNames.StartsWithDigit(folder) && Path.GetFileNameWithoutExtension(name) is "migration" or "up");
    }

    /// <summary>Every history in one folder of the tree, all its migrations merged.</summary>
    public Discovery InTree(IFileTree tree, string folder = "") =>
        new TreeSearch(new FileIndex(tree, _location, folder), configuration).Run();

    /// <summary>The histories that a change alters, with all their files prefetched. Only changed files are read from <paramref name="head"/>.</summary>
    public Discovery InChange(IFileTree baseTree, IFileTree head, IReadOnlyList<FileChange> changes) =>
        ConfigurationTypos.ArePossible(configuration)
        || changes.Any(change =>
            (change.OldPath is { } old && MayMatter(old)) || (change.NewPath is { } path && MayMatter(path))
        )
            ? new ChangeSearch(baseTree, head, changes, _location, configuration).Run()
            : new Discovery([], []);

    /// <summary>The histories that lead up to these files, which count as added.</summary>
    /// <param name="project">The folder that holds the project they belong to.</param>
    public Discovery InFiles(IFileTree tree, IEnumerable<string> paths, string project = "") =>
        new NamedSearch(new FileIndex(tree, _location, project), configuration).Run(paths);
}
