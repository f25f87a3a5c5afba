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
        if (!_byFolder.TryGetValue(folder.Path, out var history))
        {
            history = ConfiguredHistoryOf(folder) ?? RecognizeHistoryOf(folder);
            _byFolder[folder.Path] = history;
        }

        return history;
    }

    /// <summary>
    /// The nearest folder around a file that is skipped for its name, such as <c>tests/</c>. Null when there is none,
    /// or when the configuration asks for the file.
    /// </summary>
    public Folder? SkippedAround(Folder folder, string path)
    {
        if (Settings.IsIncluded(path))
        {
            return null;
        }

        return folder
            .Upwards(int.MaxValue)
            .TakeWhile(above => Scope.IsBelow(above) && !Settings.IsRoot(above))
            .FirstOrDefault(above => SkippedFolders.Hides(above, folder));
    }

    /// <summary>Whether the configuration's globs let the search look at this file.</summary>
    public bool IsWanted(string path) =>
        !Settings.IsExcluded(path) && (!Settings.HasIncludes || Settings.IsIncluded(path));

    /// <summary>A notice that the history is skipped, when it is for another database.</summary>
    public Notice? OtherEngineNotice(FoundHistory history, IEnumerable<LayoutStep> oldest)
    {
        if (history.IsConfigured || Dialects.OtherEngine(history.Layout, history.Root, oldest) is not { } engine)
        {
            return null;
        }

        var message =
            $"Skipped: these migrations are for {engine}. "
            + "If they are for PostgreSQL, set this root's layout in the configuration.";
        return new Notice(Files.Location.Show(history.Root.Path), Discovery.NoLine, message);
    }

    /// <summary>A gap for a file that lies among a history's migrations, looks like one, and is not run.</summary>
    public Gap? NeverRunGap(FoundHistory history, Folder folder, string file, bool isChecked)
    {
        if (!FileNames.IsSql(file) && history.Layout.StepsOfUnlisted(folder, file) is null)
        {
            return null;
        }

        var path = folder.PathOf(file);
        var isAccountedFor =
            history.Runs(path)
            || history.Layout.IsAuxiliary(folder, file)
            || history.Steps.Exists(step => step.Scripts.Contains(path))
            || !IsWanted(path)
            || path == Settings.BaselineOf(history.Root);
        if (isAccountedFor)
        {
            return null;
        }

        return new Gap(Files.Location.Show(path), Line: 1, $"never run: {history.Layout.WhyNotRun}", isChecked);
    }

    private FoundHistory? ConfiguredHistoryOf(Folder folder)
    {
        if (Settings.LayoutOf(folder) is not { } configured || Files.FolderAt(configured.Root) is not { } root)
        {
            return null;
        }

        return HistoryAt(configured.Layout, root, isConfigured: true);
    }

    private FoundHistory? RecognizeHistoryOf(Folder folder)
    {
        foreach (var layout in LayoutList.All)
        {
            if (layout.FindRoot(folder) is not { } root)
            {
                continue;
            }

            // The numbered layout is only a guess, so it needs at least one migration to count.
            var history = HistoryAt(layout, root, isConfigured: false);
            if (layout is not NumberedLayout || history.Steps.Count > 0)
            {
                return history;
            }
        }

        return null;
    }

    private FoundHistory HistoryAt(Layout layout, Folder root, bool isConfigured)
    {
        if (_byRoot.TryGetValue((layout, root), out var known))
        {
            return known;
        }

        var baseline = Settings.BaselineOf(root);
        var steps = layout.List(root).FindAll(step => step.Path != baseline && !Settings.IsExcluded(step.Path));
        var history = new FoundHistory(layout, root, steps, isConfigured);
        _byRoot[(layout, root)] = history;
        foreach (var step in steps)
        {
            _byFolder.TryAdd(TreePath.FolderOf(step.Path), history);
        }

        return history;
    }
}
