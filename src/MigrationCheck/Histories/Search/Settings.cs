using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>The configuration, as it applies to the paths of one tree.</summary>
internal sealed class Settings(ProjectConfiguration configuration, FileIndex files)
{
    private readonly string _configurationFolder = files.Location.ToTree(TreePath.FolderOf(configuration.Path));

    /// <summary>The longest path comes first, so that the first root around a folder is the nearest.</summary>
    private readonly List<ConfiguredRoot> _roots = configuration
        .Histories.Select(history => new ConfiguredRoot(files.Location.ToTree(history.Root), history))
        .OrderByDescending(root => root.Path.Length)
        .ToList();

    public bool HasIncludes => !configuration.Include.IsEmpty;

    public bool IsIncluded(string path) => configuration.Include.Matches(PathForPatterns(path));

    public bool IsExcluded(string path) =>
        !configuration.Exclude.IsEmpty && configuration.Exclude.Matches(PathForPatterns(path));

    /// <summary>Whether the folder is a configured root, or leads to one.</summary>
    public bool IsOnWayToRoot(Folder folder) => _roots.Exists(root => TreePath.IsWithin(root.Path, folder.Path));

    /// <summary>The nearest root at or above the folder whose layout is configured.</summary>
    public (Layout Layout, string Root)? LayoutOf(Folder folder)
    {
        foreach (var root in _roots)
        {
            if (root.History.Layout is { } id && TreePath.IsWithin(folder.Path, root.Path))
            {
                return (LayoutList.Find(id)!, root.Path);
            }
        }

        return null;
    }

    public bool IsRoot(Folder folder) => SettingsOf(folder) is not null;

    public bool? TransactionOf(Folder root) => SettingsOf(root)?.Transaction;

    /// <summary>The baseline's path in the tree.</summary>
    public string? BaselineOf(Folder? root)
    {
        var shownPath = SettingsOf(root)?.Baseline ?? configuration.Baseline;
        return shownPath is null ? null : files.Location.ToTree(shownPath);
    }

    /// <summary>The values of placeholders. A root's own win over those of the whole project.</summary>
    public IReadOnlyDictionary<string, string> PlaceholdersOf(Folder? root)
    {
        if (SettingsOf(root) is not { Placeholders.Count: > 0 } own)
        {
            return configuration.Placeholders;
        }

        return own.Placeholders.Concat(configuration.Placeholders).DistinctBy(pair => pair.Key).ToDictionary();
    }

    /// <summary>The configured roots in the searched folder at which no history begins: most likely typos.</summary>
    public IEnumerable<HistoryConfiguration> RootsWithout(IEnumerable<FoundHistory> found) =>
        _roots
            .Where(root => TreePath.IsWithin(root.Path, files.Scope.Path))
            .Where(root => !found.Any(history => history.Root.Path == root.Path))
            .Select(root => root.History);

    /// <summary>The <c>include</c> patterns that match no file.</summary>
    public IEnumerable<string> UnmatchedIncludes()
    {
        // A pattern that matches only outside the searched folder is no typo.
        var isAboveScope = TreePath.IsWithin(files.Scope.Path, _configurationFolder);
        var configurationFolder = isAboveScope ? files.FolderAt(_configurationFolder) : null;
        var paths = FilesUnder(configurationFolder ?? files.Scope).Select(PathForPatterns);
        return configuration.Include.Unmatched(paths);
    }

    // Dependencies and build output come last, since the patterns have usually all matched by then.
    private static IEnumerable<string> FilesUnder(Folder folder)
    {
        var subfolders = folder
            .Folders.Where(child => child.Name != ".git" && !child.IsLink)
            .OrderBy(SkippedFolders.IsNeverSource);
        return folder.Files.Select(folder.PathOf).Concat(subfolders.SelectMany(FilesUnder));
    }

    private HistoryConfiguration? SettingsOf(Folder? folder) => _roots.Find(root => root.Path == folder?.Path)?.History;

    /// <summary>Patterns count from the configuration's folder.</summary>
    private string PathForPatterns(string path)
    {
        if (TreePath.IsWithin(path, _configurationFolder))
        {
            return TreePath.Below(_configurationFolder, path);
        }

        // For a configuration that is kept outside the project, they count from the searched folder.
        return TreePath.IsWithin(path, files.Scope.Path) ? TreePath.Below(files.Scope.Path, path) : path;
    }

    /// <summary>The settings of one history, with the path of its root in the tree.</summary>
    private sealed record ConfiguredRoot(string Path, HistoryConfiguration History);
}
