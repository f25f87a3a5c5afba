using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>Takes named files for the change, and the earlier migrations beside them for their history.</summary>
internal sealed class NamedSearch(FileIndex files, ProjectConfiguration configuration)
{
    private readonly RootSearch _search = new(files, configuration);
    private readonly Dictionary<FoundHistory, List<string>> _named = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Folder, FoundHistory> _alone = [];
    private readonly List<Notice> _notices = [];

    public Discovery Run(IEnumerable<string> paths)
    {
        foreach (var path in paths.Distinct())
        {
            Add(path);
        }

        var histories = _named
            .OrderBy(named => named.Key.Root.Path, StringComparer.Ordinal)
            .Select(named => ToHistory(named.Key, named.Value));
        return new Discovery(
            [.. histories.OfType<History>()],
            [.. _notices, .. new ConfigurationTypos(configuration, files).Find([])]
        );
    }

    private void Add(string path)
    {
        var folder = files.FolderAt(TreePath.FolderOf(path))
            ?? throw new InputException($"{files.Location.Show(path)}: its folder cannot be listed.");
        var file = TreePath.NameOf(path);
        if (_search.Settings.IsExcluded(path))
        {
            Note(path, "Skipped: the configuration excludes it.");
            return;
        }

        var history = _search.HistoryOf(folder);
        if (WhySkipped(history, folder, file) is { } reason)
        {
            Note(path, $"Skipped: {reason}.");
            return;
        }

        history ??= _alone.GetValueOrDefault(folder)
            ?? (_alone[folder] = new FoundHistory(new ScriptLayout(), folder, []));
        _named.TryAdd(history, []);
        _named[history].Add(path);
        if (history.Steps.Count > 0 && !history.Runs(path) && !history.Layout.IsDraft(folder, file))
        {
            Note(path, $"Checked as if it ran last, but {history.Layout.WhyNotRun}.");
        }
    }

    private string? WhySkipped(FoundHistory? history, Folder folder, string file)
    {
        const string NotForward = "it is not a forward migration";
        var path = folder.PathOf(file);
        if (
            folder != files.Scope
            && SkippedFolders.HoldsOtherScripts(folder)
            && (history is null || history.Root == folder || !history.Runs(path))
            && !_search.Settings.IsIncluded(path)
            && !_search.Settings.IsRoot(folder)
        )
        {
            return NotForward;
        }

        return history?.Runs(path) == true || history?.Layout.IsDraft(folder, file) == true ? null
            : path == _search.Settings.BaselineOf(history?.Root) ? "it is the baseline"
            : history?.Layout.IsAuxiliary(folder, file) ?? (FileNames.IsDown(folder, file) || FileNames.IsSeed(file))
                ? NotForward
            : !FileNames.IsSql(file)
            && (
                FileNames.IsCode(file)
                || (
                    history is not null
                    && Path.GetExtension(file) is ".toml" or ".json" or ".md" or ".plan" or ".sum" or ".conf"
                )
            )
                ? "it is not SQL"
            : null;
    }

    private History? ToHistory(FoundHistory history, List<string> paths)
    {
        var named = paths.ToHashSet();
        if (
            history.Steps.Count > 0
            && _search.OtherEngine(history, history.Steps.Where(step => !named.Contains(step.Path) || named.Count > 1))
                is { } notice
        )
        {
            _notices.Add(notice);
            return null;
        }

        // Later migrations are left out. Those between two named ones stay in their place, since the second builds on them.
        List<Step> steps =
        [
            .. history.Steps,
            .. paths.Where(path => !history.Runs(path)).Select(path => new Step(path, path)),
        ];
        if (history.Layout is NumberedLayout)
        {
            steps = steps.ConvertAll(step =>
                named.Contains(step.Path) && !FileNames.IsNumbered(TreePath.NameOf(step.Path))
                    ? step with
                    {
                        Shape = new ScriptLayout().Shape,
                    }
                    : step
            );
        }

        var source = new MigrationSource(_search, history.Steps.Count > 0 ? history : history with { Steps = steps });
        var replayed = steps.Take(steps.FindLastIndex(step => named.Contains(step.Path)) + 1);
        return source.ToHistory([
            .. replayed.Select(step =>
                source.ToMigration(step, named.Contains(step.Path) ? ChangeState.Added : ChangeState.Merged)
            ),
        ]);
    }

    private void Note(string path, string message) => _notices.Add(new Notice(files.Location.Show(path), 0, message));
}
