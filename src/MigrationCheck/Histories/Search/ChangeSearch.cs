using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>Finds the histories that a change alters, looking only around the files it touches.</summary>
internal sealed class ChangeSearch
{
    private readonly ChangedTree _tree;
    private readonly IReadOnlyList<FileChange> _changes;
    private readonly RootSearch _before;
    private readonly RootSearch _after;
    private readonly List<Notice> _notices;

    public ChangeSearch(
        IFileTree baseTree,
        IFileTree head,
        IReadOnlyList<FileChange> changes,
        TreeLocation location,
        ProjectConfiguration configuration
    )
    {
        _changes = changes;
        _tree = new ChangedTree(baseTree, head, changes);
        _before = new RootSearch(new FileIndex(baseTree, location), configuration);
        _after = new RootSearch(new FileIndex(_tree, location), configuration);
        _notices = new ConfigurationTypos(configuration, _after.Files, _before.Files).Find(emptyRoots: []);
    }

    public Discovery Run()
    {
        var touched = TouchedPaths();
        var folders = touched.Where(MayBeRun).Select(TreePath.FolderOf).Distinct().ToList();
        PrefetchLikelyFiles(_before, touched, folders);
        PrefetchLikelyFiles(_after, touched, folders);

        var pairs = new HistoryPairing(_before, _after, _changes).PairsAround(folders);
        PrefetchHistories(_before, pairs.Select(pair => pair.Before).OfType<FoundHistory>());
        PrefetchHistories(_after, pairs.Select(pair => pair.After));
        RefuseLinkedFolders(touched, pairs);

        var written = touched.FindAll(_tree.IsWritten);
        var writtenSql = written.FindAll(FileNames.IsSql);
        NoteSkippedFolders(writtenSql.Where(path => !pairs.Exists(pair => pair.After.Runs(path))));

        var histories = new List<History>();
        foreach (var pair in pairs)
        {
            if (AlteredHistory(pair, written) is not { } history)
            {
                continue;
            }

            if (OtherEngineNotice(pair) is { } notice)
            {
                _notices.Add(notice);
            }
            else
            {
                histories.Add(history);
            }
        }

        histories.AddRange(UnreadCode.Histories(_after.Files, touched.FindAll(IsUnreadCode)));
        return new Discovery(histories, _notices);
    }

    /// <summary>A file that the change removes counts too, unless its history was read.</summary>
    private bool IsUnreadCode(string path) =>
        UnreadCode.IsUnread(_after.Files.Has(path) ? _after : _before, path)
        && _after.SkippedAround(FolderOf(path)!, path) is null;

    /// <summary>The old and new paths of the change that can alter a history.</summary>
    private List<string> TouchedPaths() =>
        _changes
            .SelectMany(change => new[] { change.OldPath, change.NewPath })
            .OfType<string>()
            .Distinct()
            .Where(path => HistoryFinder.MayMatter(path) && _after.IsWanted(path))
            .Order(StringComparer.Ordinal)
            .ToList();

    private bool MayBeRun(string path)
    {
        if (FolderOf(path) is not { } folder)
        {
            return false;
        }

        var skipped = _after.SkippedAround(folder, path);
        return skipped is null || SkippedFolders.MayBeRun(skipped);
    }

    /// <summary>The file's folder after the change, or before it if the change removes the folder.</summary>
    private Folder? FolderOf(string path)
    {
        var folderPath = TreePath.FolderOf(path);
        return _after.Files.FolderAt(folderPath) ?? _before.Files.FolderAt(folderPath);
    }

    // Telling layouts apart reads only a few files. Asking now for all that are likely to be loaded saves a request.
    private static void PrefetchLikelyFiles(RootSearch search, List<string> touched, List<string> folders)
    {
        var files = search.Files;
        var neighbours = folders.Select(files.FolderAt).OfType<Folder>().SelectMany(LikelyMigrations);
        var changed = touched.Where(path =>
            !FileNames.IsCode(path) && !FileNames.MayBeLinkedFolder(path) && files.Has(path)
        );
        files.Tree.Prefetch([.. neighbours.Concat(changed).Distinct()]);
    }

    private static IEnumerable<string> LikelyMigrations(Folder folder)
    {
        var forward = folder.Files.Where(file => FileNames.IsNumberedForwardSql(folder, file));
        return forward.Select(folder.PathOf).Concat(Signs.Samples(folder)).Concat(CodeFolders.Candidates(folder));
    }

    private static void PrefetchHistories(RootSearch search, IEnumerable<FoundHistory> histories)
    {
        var paths = histories.SelectMany(history => new MigrationSource(search, history).FilesToRead());
        search.Files.Tree.Prefetch([.. paths.Distinct()]);
    }

    private void RefuseLinkedFolders(List<string> touched, List<HistoryPair> pairs)
    {
        var link = touched.Find(path =>
            FileNames.MayBeLinkedFolder(path)
            && _tree.IsWritten(path)
            && pairs.Exists(pair => HasFolderPerMigration(pair.After, TreePath.FolderOf(path)))
        );
        if (link is not null)
        {
            throw new InputException(
                $"{_after.Files.Location.Show(link)}: a link or a file where a migration's folder is expected. "
                    + "It is not followed; put the folder itself there."
            );
        }
    }

    private static bool HasFolderPerMigration(FoundHistory history, string root) =>
        history.Root.Path == root && history.Layout is PrismaLayout or DieselLayout or HasuraLayout;

    /// <summary>The history to check, or null when the change does nothing to it that is worth checking.</summary>
    private History? AlteredHistory(HistoryPair pair, List<string> written)
    {
        var history = new HistoryComparison(_before, _after, pair, _changes).ToHistory();
        var neverRun = written.Select(path => NeverRunGap(pair.After, path)).OfType<Gap>().ToList();
        var isAltered =
            history.Removed.Count > 0 || history.Migrations.Any(migration => migration.State != ChangeState.Merged);
        var hasSql = pair.After.HasSql || pair.Before is { HasSql: true };
        var isWorthChecking = neverRun.Count > 0 || (isAltered && hasSql);
        if (!isWorthChecking)
        {
            return null;
        }

        return history with
        {
            Gaps = [.. neverRun, .. history.Gaps],
        };
    }

    private Gap? NeverRunGap(FoundHistory history, string path)
    {
        var folder = FolderOf(path)!;
        var file = TreePath.NameOf(path);
        var isSkipped = _after.SkippedAround(folder, folder.PathOf(file)) is not null;
        if (isSkipped || !ReferenceEquals(_after.HistoryOf(folder), history))
        {
            return null;
        }

        return _after.NeverRunGap(history, folder, file, isChecked: true);
    }

    // Merged migrations decide where there are any, so that a slip in a new one cannot hide the history.
    private Notice? OtherEngineNotice(HistoryPair pair)
    {
        var witness = pair.Before is { Steps.Count: > 0 } ? pair.Before : pair.After;
        return _after.OtherEngineNotice(witness, witness.Steps);
    }

    private void NoteSkippedFolders(IEnumerable<string> pathsNotRun)
    {
        foreach (var folder in pathsNotRun.Select(FolderHidingMigration).OfType<Folder>().Distinct())
        {
            var contents = SkippedFolders.HoldsOtherScripts(folder)
                ? "seeds, queries or scripts for the way back"
                : "tests or other people's code";
            var message =
                $"Skipped: a folder of this name holds {contents}. "
                + "To check its migrations, include it in the configuration.";
            _notices.Add(new Notice(_after.Files.Location.Show(folder.Path), Discovery.NoLine, message));
        }
    }

    /// <summary>The skipped folder around a file, if the file looks like a migration all the same.</summary>
    private Folder? FolderHidingMigration(string path)
    {
        if (FolderOf(path) is not { } folder || _after.SkippedAround(folder, path) is not { } skipped)
        {
            return null;
        }

        var isRightlySkipped =
            SkippedFolders.IsNeverSource(skipped)
            || FileNames.IsDown(folder, TreePath.NameOf(path))
            || SkippedFolders.IsBesideSqitchPlan(skipped);
        if (isRightlySkipped)
        {
            return null;
        }

        // The word "migrations" in migrations/down/1.sql proves nothing. Only the names below down/ count.
        var tellingPath = SkippedFolders.HoldsOtherScripts(skipped) ? TreePath.Below(skipped.Path, path) : path;
        return FileNames.LooksLikeMigration(tellingPath) ? skipped : null;
    }
}
