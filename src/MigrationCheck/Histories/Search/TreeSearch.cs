using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Layouts.Liquibase;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>Finds every history under a folder.</summary>
internal sealed class TreeSearch(FileIndex files, ProjectConfiguration configuration)
{
    private readonly RootSearch _search = new(files, configuration);
    private readonly Dictionary<FoundHistory, List<Gap>> _gapsByHistory = new(ReferenceEqualityComparer.Instance);

    /// <summary>Folders such as <c>seeds/</c> and all below them, which are entered only to find projects.</summary>
    private readonly HashSet<Folder> _amongOtherScripts = [];

    public Discovery Run()
    {
        var folders = files.Scope.Downwards(TryEnter);
        foreach (var folder in folders)
        {
            if (!IsHidden(folder))
            {
                Visit(folder);
            }
        }

        var histories = new List<History>();
        var notices = new List<Notice>();
        foreach (var (whole, gaps) in _gapsByHistory.OrderBy(entry => entry.Key.Root.Path, StringComparer.Ordinal))
        {
            var history = PartInScope(whole);
            if (_search.OtherEngineNotice(history, history.Steps) is { } notice)
            {
                notices.Add(notice);
            }
            else if (gaps.Count > 0 || history.HasSql)
            {
                histories.Add(ToHistory(history, gaps));
            }
        }

        AddUnreadCode(folders.Where(folder => !IsHidden(folder)), histories, notices);
        var emptyRoots = _search.Settings.RootsWithout(_gapsByHistory.Keys);
        notices.AddRange(new ConfigurationTypos(configuration, files).Find(emptyRoots));
        return new Discovery(histories, notices);
    }

    /// <summary>
    /// Each folder of code that is not read is a gap in the report. Where nothing else is found there is no report,
    /// so it is a notice.
    /// </summary>
    private void AddUnreadCode(IEnumerable<Folder> folders, List<History> histories, List<Notice> notices)
    {
        var newestFiles = folders.Select(NewestUnreadIn).OfType<string>().Order(StringComparer.Ordinal);
        var gaps = UnreadCode
            .Histories(files, [.. newestFiles])
            .Select(unread => unread.Gaps[0] with { Reason = $"in this folder, {unread.Gaps[0].Reason}" })
            .ToList();
        if (histories.Count > 0)
        {
            histories[^1] = histories[^1] with { Gaps = [.. histories[^1].Gaps, .. gaps] };
            return;
        }

        notices.AddRange(gaps.Select(gap => new Notice(gap.File, Discovery.NoLine, $"Not analyzed: {gap.Reason}.")));
    }

    private string? NewestUnreadIn(Folder folder)
    {
        if (!folder.Upwards(levels: 1).Any(above => FileNames.MentionsMigrations(above.Name)))
        {
            return null;
        }

        var paths = folder.Files.Select(folder.PathOf).Where(path => _search.IsWanted(path));
        var unread = paths.Where(path => UnreadCode.IsUnread(_search, path)).ToList();
        return unread.FindLast(path => FileNames.IsNumbered(TreePath.NameOf(path))) ?? unread.LastOrDefault();
    }

    /// <summary>Decides whether the walk goes into a folder, and notes those that lie among other scripts.</summary>
    private bool TryEnter(Folder folder)
    {
        var isSkipped = SkippedFolders.IsSkipped(folder) && !MayBeAskedFor(folder);
        if (isSkipped && !SkippedFolders.HoldsOtherScripts(folder))
        {
            return false;
        }

        if (isSkipped || _amongOtherScripts.Contains(folder.Parent!))
        {
            _amongOtherScripts.Add(folder);
        }

        // Links are not entered. One that stays inside the project leads to files that are found anyway. One that
        // leaves it would hide migrations, so it is an error.
        if (FileNames.MentionsMigrations(folder.Name) && _search.IsWanted(folder.Path))
        {
            files.Disk?.RequireInside(folder.Path);
        }

        return true;
    }

    private bool MayBeAskedFor(Folder folder) =>
        _search.Settings.IsOnWayToRoot(folder) || (_search.Settings.HasIncludes && folder.Name != ".git");

    private bool IsHidden(Folder folder) =>
        _amongOtherScripts.Contains(folder) && _search.SkippedAround(folder, folder.Path) is not null;

    private void Visit(Folder folder)
    {
        foreach (var root in LiquibaseLayout.RootsNear(folder))
        {
            AddChangelogHistory(root);
        }

        var hasWantedSql = folder.Files.Exists(file => FileNames.IsSql(file) && _search.IsWanted(folder.PathOf(file)));
        var mayHoldMigrations = hasWantedSql || CodeFolders.Candidates(folder).Exists(_search.IsWanted);
        var mayHoldChangelog = ChangelogNames.HasCandidate(folder);
        if (!(mayHoldMigrations || mayHoldChangelog) || _search.HistoryOf(folder) is not { } history)
        {
            return;
        }

        if (!mayHoldMigrations && !_gapsByHistory.ContainsKey(history))
        {
            return;
        }

        if (!_gapsByHistory.TryGetValue(history, out var gaps))
        {
            gaps = [];
            _gapsByHistory[history] = gaps;
        }

        foreach (var file in folder.Files)
        {
            if (_search.NeverRunGap(history, folder, file, isChecked: false) is { } gap)
            {
                gaps.Add(gap);
            }
        }
    }

    private void AddChangelogHistory(Folder root)
    {
        if (_search.HistoryOf(root) is not { Layout: LiquibaseLayout } history || _gapsByHistory.ContainsKey(history))
        {
            return;
        }

        var isForOtherEngine = history.Steps.Count == 0 && Scope.Contains(root) && !_search.Settings.HasIncludes;
        if (isForOtherEngine || PartInScope(history).Steps.Exists(step => _search.IsWanted(step.Path)))
        {
            _gapsByHistory[history] = [];
        }
    }

    /// <summary>Of a history that begins above the searched folder, only the steps in that folder count.</summary>
    private FoundHistory PartInScope(FoundHistory history)
    {
        if (Scope.Contains(history.Root))
        {
            return history;
        }

        return history.WithSteps(history.Steps.FindAll(step => TreePath.IsWithin(step.Path, files.Scope.Path)));
    }

    private History ToHistory(FoundHistory history, List<Gap> gaps)
    {
        var source = new MigrationSource(_search, history);
        var migrations = history.Steps.ConvertAll(step => source.ToMigration(step, ChangeState.Merged));
        return source.ToHistory(migrations) with { Gaps = gaps };
    }
}
