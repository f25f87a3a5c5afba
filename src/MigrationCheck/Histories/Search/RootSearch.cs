using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>Leads from a folder of one tree to the history that its files belong to.</summary>
internal sealed class RootSearch(FileIndex files, ProjectConfiguration configuration)
{
    private readonly Dictionary<string, FoundHistory?> _byFolder = new(StringComparer.Ordinal);
    private readonly Dictionary<(Layout, Folder), FoundHistory> _byRoot = [];

    public FileIndex Files { get; } = files;

    public Settings Settings { get; } = new(configuration, files);

    public FoundHistory? HistoryOf(Folder folder)
    {
        if (_byFolder.TryGetValue(folder.Path, out var known))
        {
            return known;
        }

        if (Settings.LayoutOf(folder) is var (configured, path) && Files.FolderAt(path) is { } configuredRoot)
        {
            return _byFolder[folder.Path] = List(configured, configuredRoot, isConfigured: true);
        }

        foreach (var layout in LayoutList.All)
        {
            if (
                layout.FindRoot(folder) is { } root
                && List(layout, root, isConfigured: false) is var history
                && (layout is not NumberedLayout || history.Steps.Count > 0)
            )
            {
                return _byFolder[folder.Path] = history;
            }
        }

        return _byFolder[folder.Path] = null;
    }

    /// <summary>The folder between the searched one and this one that is skipped for its name, unless the configuration asks for it.</summary>
    public Folder? SkippedAround(Folder folder, string path) =>
        Settings.IsIncluded(path)
            ? null
            : folder
                .Upwards(int.MaxValue)
                .TakeWhile(above =>
                    above != Files.Scope && TreePath.IsWithin(above.Path, Files.Scope.Path) && !Settings.IsRoot(above)
                )
                .FirstOrDefault(above => SkippedFolders.Hides(above, folder));

    /// <summary>Whether the configuration's globs let the search look at this file.</summary>
    public bool IsWanted(string path) =>
        !Settings.IsExcluded(path) && (!Settings.HasIncludes || Settings.IsIncluded(path));

    /// <summary>A notice that the history is skipped, when it is for another database.</summary>
    public Notice? OtherEngine(FoundHistory history, IEnumerable<Step> oldest) =>
        !history.IsConfigured && Dialects.OtherEngine(history.Layout, history.Root, oldest) is { } engine
            ? new Notice(
                Files.Location.Show(history.Root.Path),
                0,
                $"Skipped: these migrations are for {engine}. If they are for PostgreSQL, set this root's layout in the configuration."
            )
            : null;

    /// <summary>A gap for a SQL file that lies among a history's migrations, looks like one, and is not run.</summary>
    public Gap? NeverRun(FoundHistory history, Folder folder, string file, bool isChecked) =>
        FileNames.IsSql(file)
        && folder.PathOf(file) is var path
        && !history.Runs(path)
        && !history.Layout.IsAuxiliary(folder, file)
        && IsWanted(path)
        && Settings.BaselineOf(history.Root) != path
            ? new Gap(Files.Location.Show(path), 1, $"never run: {history.Layout.WhyNotRun}", isChecked)
            : null;

    private FoundHistory List(Layout layout, Folder root, bool isConfigured)
    {
        if (!_byRoot.TryGetValue((layout, root), out var history))
        {
            var baseline = Settings.BaselineOf(root);
            var steps = layout.List(root).FindAll(step => step.Path != baseline && !Settings.IsExcluded(step.Path));
            _byRoot[(layout, root)] = history = new FoundHistory(layout, root, steps, isConfigured);
            foreach (var step in steps)
            {
                _byFolder.TryAdd(TreePath.FolderOf(step.Path), history);
            }
        }

        return history;
    }
}
