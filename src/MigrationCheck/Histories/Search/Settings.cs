using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>The configuration, as it applies to the paths of one tree.</summary>
internal sealed class Settings(ProjectConfiguration configuration, FileIndex files)
{
    private readonly string _folder = files.Location.ToTree(TreePath.FolderOf(configuration.Path));
    private readonly List<(string Root, HistoryConfiguration Value)> _histories =
    [
        .. configuration
            .Histories.Select(history => (files.Location.ToTree(history.Root), history))
            .OrderByDescending(history => history.Item1.Length),
    ];

    public bool HasIncludes => !configuration.Include.IsEmpty;

    public bool IsIncluded(string path) => configuration.Include.Matches(Relative(path));

    public bool IsExcluded(string path) =>
        !configuration.Exclude.IsEmpty && configuration.Exclude.Matches(Relative(path));

    /// <summary>Whether the folder is a configured root, or leads to one.</summary>
    public bool IsOnWayToRoot(Folder folder) =>
        _histories.Exists(history => TreePath.IsWithin(history.Root, folder.Path));

    /// <summary>The nearest root at or above the folder whose layout is configured.</summary>
    public (Layout Layout, string Root)? LayoutOf(Folder folder) =>
        _histories.Find(history => history.Value.Layout is not null && TreePath.IsWithin(folder.Path, history.Root))
            is ({ } root, { Layout: { } id })
            ? (LayoutList.Find(id)!, root)
            : null;

    public bool IsRoot(Folder folder) => For(folder) is not null;

    public bool? TransactionOf(Folder root) => For(root)?.Transaction;

    /// <summary>The baseline's path in the tree.</summary>
    public string? BaselineOf(Folder? root) =>
        (For(root)?.Baseline ?? configuration.Baseline) is { } shown ? files.Location.ToTree(shown) : null;

    public IReadOnlyDictionary<string, string> PlaceholdersOf(Folder? root) =>
        For(root) is { Placeholders.Count: > 0 } own
            ? own.Placeholders.Concat(configuration.Placeholders).DistinctBy(pair => pair.Key).ToDictionary()
            : configuration.Placeholders;

    /// <summary>The configured roots in the searched folder at which no history begins, which is most likely a typing error.</summary>
    public IEnumerable<HistoryConfiguration> RootsWithout(IEnumerable<FoundHistory> found) =>
        _histories
            .Where(history =>
                TreePath.IsWithin(history.Root, files.Scope.Path)
                && !found.Any(other => other.Root.Path == history.Root)
            )
            .Select(history => history.Value);

    /// <summary>The <c>include</c> patterns that match no file.</summary>
    public IEnumerable<string> UnmatchedIncludes() =>
        configuration.Include.Unmatched(
            FilesUnder(
                    TreePath.IsWithin(files.Scope.Path, _folder) ? files.FolderAt(_folder) ?? files.Scope : files.Scope
                )
                .Select(Relative)
        );

    private static IEnumerable<string> FilesUnder(Folder folder) =>
        folder
            .Files.Select(folder.PathOf)
            .Concat(
                folder
                    .Folders.Where(child => child.Name != ".git" && !child.IsLink)
                    .OrderBy(SkippedFolders.IsNeverSource)
                    .SelectMany(FilesUnder)
            );

    private HistoryConfiguration? For(Folder? root) => _histories.Find(history => history.Root == root?.Path).Value;

    // A configuration kept outside the project has no common folder with it to count from.
    private string Relative(string path) =>
        TreePath.IsWithin(path, _folder) ? TreePath.Below(_folder, path)
        : TreePath.IsWithin(path, files.Scope.Path) ? TreePath.Below(files.Scope.Path, path)
        : path;
}
