using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>Finds every history under a folder.</summary>
internal sealed class TreeSearch(FileIndex files, ProjectConfiguration configuration)
{
    private readonly RootSearch _search = new(files, configuration);
    private readonly Dictionary<FoundHistory, List<Gap>> _found = new(ReferenceEqualityComparer.Instance);
    private readonly List<Notice> _notices = [];
    private readonly HashSet<Folder> _amongScripts = [];

    public Discovery Run()
    {
        foreach (
            var folder in files
                .Scope.Downwards(Enters)
                .Where(folder => !_amongScripts.Contains(folder) || _search.SkippedAround(folder, folder.Path) is null)
        )
        {
            Visit(folder);
        }

        var histories = new List<History>();
        foreach (var (whole, gaps) in _found.OrderBy(found => found.Key.Root.Path, StringComparer.Ordinal))
        {
            var history = TreePath.IsWithin(whole.Root.Path, files.Scope.Path)
                ? whole
                : new FoundHistory(
                    whole.Layout,
                    whole.Root,
                    whole.Steps.FindAll(step => TreePath.IsWithin(step.Path, files.Scope.Path)),
                    whole.IsConfigured
                );
            if (_search.OtherEngine(history, history.Steps) is { } notice)
            {
                _notices.Add(notice);
            }
            else if (gaps.Count > 0 || history.Steps.Exists(step => step.IsSql))
            {
                var source = new MigrationSource(_search, history);
                histories.Add(
                    source.ToHistory(
                        history.Steps.ConvertAll(step => source.ToMigration(step, ChangeState.Merged))
                    ) with
                    {
                        Gaps = gaps,
                    }
                );
            }
        }

        _notices.AddRange(
            new ConfigurationTypos(configuration, files).Find(_search.Settings.RootsWithout(_found.Keys))
        );
        return new Discovery(histories, _notices);
    }

    private bool Enters(Folder folder)
    {
        var isSkipped =
            SkippedFolders.IsSkipped(folder)
            && !_search.Settings.IsOnWayToRoot(folder)
            && (!_search.Settings.HasIncludes || folder.Name == ".git");
        if (isSkipped && !SkippedFolders.HoldsOtherScripts(folder))
        {
            return false;
        }

        if (isSkipped || _amongScripts.Contains(folder.Parent!))
        {
            _amongScripts.Add(folder);
        }

        // Links are not entered. One that stays inside leads to files that are found anyway.
        if (
            FileNames.Has(folder.Name, "migrat")
            && !_search.Settings.IsExcluded(folder.Path)
            && (!_search.Settings.HasIncludes || _search.Settings.IsIncluded(folder.Path))
        )
        {
            files.Disk?.RequireInside(folder.Path);
        }

        return true;
    }

    private void Visit(Folder folder)
    {
        if (
            !folder.Files.Exists(file => FileNames.IsSql(file) && _search.IsWanted(folder.PathOf(file)))
            || _search.HistoryOf(folder) is not { } history
        )
        {
            return;
        }

        if (!_found.TryGetValue(history, out var gaps))
        {
            _found[history] = gaps = [];
        }

        foreach (var file in folder.Files)
        {
            if (_search.NeverRun(history, folder, file, isChecked: false) is { } gap)
            {
                gaps.Add(gap);
            }
        }
    }
}
