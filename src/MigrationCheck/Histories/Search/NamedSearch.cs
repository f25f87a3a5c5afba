using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>Takes named files as the change, and the earlier migrations beside them as their history.</summary>
/// <param name="treeBefore">Gives the files as they were before a named one changed, or null.</param>
internal sealed class NamedSearch(
    FileIndex files,
    ProjectConfiguration configuration,
    Func<string, IFileTree?>? treeBefore
)
{
    private const string NotForward = "it is not a forward migration";

    private readonly RootSearch _search = new(files, configuration);
    private readonly Dictionary<FoundHistory, List<string>> _namedPaths = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Folder, FoundHistory> _scriptHistories = [];
    private readonly List<Notice> _notices = [];
    private readonly List<string> _unreadPaths = [];

    public Discovery Run(IEnumerable<string> paths)
    {
        foreach (var path in paths.Distinct())
        {
            Add(path);
        }

        var histories = new List<History>();
        foreach (var (found, namedPaths) in _namedPaths.OrderBy(entry => entry.Key.Root.Path, StringComparer.Ordinal))
        {
            if (OtherEngineNotice(found, namedPaths) is { } notice)
            {
                _notices.Add(notice);
            }
            else
            {
                histories.Add(ToHistory(found, namedPaths));
            }
        }

        histories.AddRange(UnreadCode.Histories(files, _unreadPaths));
        _notices.AddRange(new ConfigurationTypos(configuration, files).Find(emptyRoots: []));
        return new Discovery(histories, _notices);
    }

    private void Add(string path)
    {
        if (files.FolderAt(TreePath.FolderOf(path)) is not { } folder)
        {
            throw new InputException($"{files.Location.Show(path)}: its folder cannot be listed.");
        }

        if (_search.Settings.IsExcluded(path))
        {
            Note(path, "Skipped: the configuration excludes it.");
            return;
        }

        var file = TreePath.NameOf(path);
        if (UnreadCode.IsUnread(_search, path))
        {
            _unreadPaths.Add(path);
            return;
        }

        var history = _search.HistoryOf(folder);
        if (history?.Steps.FindLast(step => step.Scripts.Contains(path)) is { } loader)
        {
            Note(path, $"Checked as a part of {files.Location.Show(loader.Path)}, which loads it.");
            Add(loader.Path);
            return;
        }

        // Any other SQL file among code is what the framework printed, so it has no history before it.
        if (history?.Layout is CodeLayout && FileNames.IsSql(file) && !IsPartOf(history, folder, file))
        {
            history = null;
        }

        if (WhySkipped(history, folder, file) is { } reason)
        {
            Note(path, $"Skipped: {reason}.");
            return;
        }

        history ??= ScriptHistoryOf(folder);
        _namedPaths.TryAdd(history, []);
        if (!_namedPaths[history].Contains(path))
        {
            _namedPaths[history].Add(path);
        }

        if (history.Steps.Count > 0 && !history.Runs(path) && !history.Layout.IsDraft(folder, file))
        {
            Note(path, $"Checked as if it ran last, but {history.Layout.WhyNotRun}.");
        }
    }

    private static bool IsPartOf(FoundHistory history, Folder folder, string file) =>
        history.Runs(folder.PathOf(file)) || history.Layout.IsAuxiliary(folder, file);

    /// <summary>The named files of a folder that has no history share an empty one.</summary>
    private FoundHistory ScriptHistoryOf(Folder folder)
    {
        if (!_scriptHistories.TryGetValue(folder, out var history))
        {
            history = new FoundHistory(new ScriptLayout(), folder, Steps: []);
            _scriptHistories[folder] = history;
        }

        return history;
    }

    /// <summary>Completes "Skipped: ...". Null means that the file is to be checked.</summary>
    private string? WhySkipped(FoundHistory? history, Folder folder, string file)
    {
        var path = folder.PathOf(file);
        if (LiesAmongOtherScripts(history, folder, path))
        {
            return NotForward;
        }

        if (history is not null && (history.Runs(path) || history.Layout.IsDraft(folder, file)))
        {
            return null;
        }

        if (path == _search.Settings.BaselineOf(history?.Root))
        {
            return "it is the baseline";
        }

        if (IsAuxiliary(history, folder, file))
        {
            return NotForward;
        }

        if (history?.Layout.StepsOfUnlisted(folder, file) is not null)
        {
            return null;
        }

        // A file with any other extension is taken for SQL, since the user asked for it.
        var isPrismaSchema = Path.GetExtension(file) == ".prisma";
        var isToolFile = isPrismaSchema || (history is not null && HasExtensionOfToolFile(file));
        return FileNames.IsCode(file) || isToolFile ? "it is not SQL, nor a migration in code that can be read" : null;
    }

    /// <summary>Whether the file is in a folder such as <c>seeds/</c>, and nothing asks for it there.</summary>
    private bool LiesAmongOtherScripts(FoundHistory? history, Folder folder, string path)
    {
        if (folder == files.Scope || !SkippedFolders.HoldsOtherScripts(folder))
        {
            return false;
        }

        var isRunFromOutside = history is not null && history.Root != folder && history.Runs(path);
        return !isRunFromOutside && !_search.Settings.IsIncluded(path) && !_search.Settings.IsRoot(folder);
    }

    private static bool IsAuxiliary(FoundHistory? history, Folder folder, string file)
    {
        if (history is not null)
        {
            return history.Layout.IsAuxiliary(folder, file);
        }

        return FileNames.IsDown(folder, file) || FileNames.IsSeed(file);
    }

    private static bool HasExtensionOfToolFile(string file) =>
        Path.GetExtension(file) is ".toml" or ".json" or ".md" or ".plan" or ".sum" or ".conf";

    private Notice? OtherEngineNotice(FoundHistory history, List<string> namedPaths)
    {
        if (history.Steps.Count == 0)
        {
            return null;
        }

        // A single named file has no say, so that a slip into another dialect is reported as a syntax error.
        var witnesses = history.Steps.Where(step => namedPaths.Count > 1 || step.Path != namedPaths[0]);
        return _search.OtherEngineNotice(history, witnesses);
    }

    private History ToHistory(FoundHistory history, List<string> namedPaths)
    {
        var named = namedPaths.ToHashSet();
        var runLast = namedPaths.Where(path => !history.Runs(path)).SelectMany(path => UnlistedSteps(history, path));
        List<LayoutStep> steps = [.. history.Layout.InDeployOrder(history.Root, history.Steps, named), .. runLast];
        if (history.Layout is NumberedLayout)
        {
            steps = steps.ConvertAll(step => named.Contains(step.Path) ? AsScriptIfUnnumbered(step) : step);
        }

        var withNamed = history.WithSteps(steps);
        var source = new MigrationSource(_search, history.Steps.Count > 0 ? history : withNamed);
        var firstNamed = steps.First(step => named.Contains(step.Path));
        var deploy = new NamedDeploy(_search, withNamed, source, named, FindDeployed(history, firstNamed.Path));
        foreach (var path in deploy.GuessedPaths)
        {
            Note(path, "Git has no earlier version of this file, so its present text is taken as the deployed one.");
        }

        return source.ToHistory(deploy.Migrations());
    }

    private List<LayoutStep> UnlistedSteps(FoundHistory history, string path) =>
        history.Layout.StepsOfUnlisted(files.FolderAt(TreePath.FolderOf(path))!, TreePath.NameOf(path))
        ?? [new LayoutStep(path, Version: path)];

    private DeployedHistory? FindDeployed(FoundHistory history, string namedPath)
    {
        if (!history.Layout.HasRepeatables || treeBefore?.Invoke(namedPath) is not { } tree)
        {
            return null;
        }

        return DeployedHistory.Find(new RootSearch(new FileIndex(tree, files.Location), configuration), history);
    }

    // A file without a number, such as migrations/script.sql, may be what an ORM printed.
    private static LayoutStep AsScriptIfUnnumbered(LayoutStep step) =>
        FileNames.IsNumbered(TreePath.NameOf(step.Path)) ? step : step with { Shape = new ScriptLayout().Shape };

    private void Note(string path, string message) =>
        _notices.Add(new Notice(files.Location.Show(path), Discovery.NoLine, message));
}
