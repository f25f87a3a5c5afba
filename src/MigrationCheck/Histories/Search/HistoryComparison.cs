using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>
/// Works out, from a history before and after a change, what a deployed database has run and what it will run.
/// </summary>
internal sealed class HistoryComparison
{
    private readonly FileIndex _oldFiles;
    private readonly FileIndex _files;
    private readonly FoundHistory _history;
    private readonly MigrationSource _oldSource;
    private readonly MigrationSource _source;
    private readonly HashSet<string?> _writtenPaths;
    private readonly List<LayoutStep> _removed;
    private readonly FoundHistory? _oldHistory;

    /// <summary>For each step that has already run, the same step before the change.</summary>
    private readonly Dictionary<LayoutStep, LayoutStep> _oldSteps = new(ReferenceEqualityComparer.Instance);

    public HistoryComparison(RootSearch before, RootSearch after, HistoryPair pair, IReadOnlyList<FileChange> changes)
    {
        _oldFiles = before.Files;
        _files = after.Files;
        _history = pair.After;
        _oldHistory = pair.Before;
        _oldSource = new MigrationSource(before, pair.Before ?? pair.After);
        _source = new MigrationSource(after, pair.After);
        _writtenPaths = [.. changes.Select(change => change.NewPath)];
        _removed = pair.Before is null ? [] : MatchOldSteps(pair.Before);
    }

    public History ToHistory()
    {
        var removedRepeatables = _removed.FindAll(WasRepeatable);
        var removedAfter = ByPrecedingStep(removedRepeatables);
        List<Migration> applied = [.. removedAfter[null].Select(AsDeployed)];
        var pending = new PendingRuns();
        var sortsBefore = FindOutOfOrderSteps();
        var pruned = PrunedSteps();
        var squashes = new Squashes(_oldHistory?.Steps ?? [], _history.Steps);
        foreach (var step in _history.Steps)
        {
            if (!HasRun(step) && squashes.HasRun(step))
            {
                AddUnchanged(step, applied, pending);
                continue;
            }

            if (!_oldSteps.TryGetValue(step, out var old))
            {
                var added = _source.ToMigration(step, ChangeState.Added);
                pending.Add(step, added with { SortsBefore = sortsBefore.GetValueOrDefault(step) });
                continue;
            }

            // Squashing puts the whole schema into the first file that is left, under a new name and its old version.
            var isSquash = pruned.Count > 0 && applied.Count == 0 && old.Path != step.Path;
            if (IsEdited(old, step) && !isSquash && !squashes.TakesOver(old))
            {
                AddEdited(old, step, applied, pending);
            }
            else
            {
                AddUnchanged(step, applied, pending);
            }

            applied.AddRange(removedAfter[old].Select(AsDeployed));
        }

        var removedPaths = _removed
            .Except(removedRepeatables)
            .Except(pruned)
            .Where(step => !squashes.IsReplaced(step))
            .Where(step => step.IsWholeFile || step.IsSql)
            .Select(step => _files.Location.Show(step.Path))
            .Distinct();
        var deployed = _oldHistory?.Layout == _history.Layout ? _oldSource : null;
        return _source.ToHistory([.. applied, .. pending.InOrder()], deployed) with { Removed = [.. removedPaths] };
    }

    /// <summary>
    /// The oldest migrations, if the change deletes them and new databases start from the framework's dump.
    /// </summary>
    private List<LayoutStep> PrunedSteps()
    {
        var removed = _removed.ToHashSet();
        List<LayoutStep> oldest = [.. _oldHistory?.Steps.TakeWhile(removed.Contains) ?? []];
        return oldest.Count > 0 && _source.Dump is not null ? oldest : [];
    }

    private bool WasRepeatable(LayoutStep old) =>
        _oldHistory is { } history && history.Layout.IsRepeatable(old, _oldFiles);

    /// <summary>The old version of a step, which is what the deployed database ran.</summary>
    private Migration AsDeployed(LayoutStep old) => _oldSource.ToMigration(old, ChangeState.Merged);

    /// <summary>Groups removed steps by the last step before them that is still there, or under null.</summary>
    private ILookup<LayoutStep?, LayoutStep> ByPrecedingStep(List<LayoutStep> removed)
    {
        var kept = _oldSteps.Values.ToHashSet();
        var wanted = removed.ToHashSet();
        var placed = new List<(LayoutStep? Preceding, LayoutStep Step)>();
        LayoutStep? preceding = null;
        foreach (var old in _oldHistory?.Steps ?? [])
        {
            if (wanted.Contains(old))
            {
                placed.Add((preceding, old));
            }
            else if (kept.Contains(old))
            {
                preceding = old;
            }
        }

        return placed.ToLookup(entry => entry.Preceding, entry => entry.Step);
    }

    /// <summary>Fills <see cref="_oldSteps"/>, and returns the old steps that are left without a match.</summary>
    private List<LayoutStep> MatchOldSteps(FoundHistory old)
    {
        // Tools know a migration by its version. So the same file under a new version runs again, as when Drizzle's
        // journal gives it another time. Versions from another layout or root do not compare; then the path must do.
        var versionsCompare = old.Layout == _history.Layout && old.Root.Path == _history.Root.Path;
        string ComparableVersion(LayoutStep step) => versionsCompare || !step.IsWholeFile ? step.Version : "";

        // Files can share a version, so those that kept their path are matched first, then those that kept their name.
        var unmatched = MatchBy(old.Steps, step => (ComparableVersion(step), step.Path));
        unmatched = MatchBy(unmatched, step => (step.Version, TreePath.NameOf(step.Path)));
        return MatchBy(unmatched, step => (step.Version, ""));
    }

    /// <summary>Matches old and new steps that have the same key, and returns the old ones that are left.</summary>
    private List<LayoutStep> MatchBy(List<LayoutStep> oldSteps, Func<LayoutStep, (string Version, string Place)> key)
    {
        var candidatesByKey = oldSteps
            .GroupBy(step => (key(step), step.IsSql))
            .ToDictionary(group => group.Key, group => new Queue<LayoutStep>(group));
        foreach (var step in _history.Steps)
        {
            if (HasRun(step))
            {
                continue;
            }

            if (candidatesByKey.TryGetValue((key(step), step.IsSql), out var candidates) && candidates.Count > 0)
            {
                _oldSteps[step] = candidates.Dequeue();
            }
        }

        var matched = new HashSet<LayoutStep>(_oldSteps.Values, ReferenceEqualityComparer.Instance);
        return oldSteps.FindAll(step => !matched.Contains(step));
    }

    private bool HasRun(LayoutStep step) => _oldSteps.ContainsKey(step);

    /// <summary>For each new step that sorts before a merged one, the path of the last merged one.</summary>
    private Dictionary<LayoutStep, string> FindOutOfOrderSteps()
    {
        if (_history.Layout.AllowsAnyOrder(_history.Root))
        {
            return [];
        }

        var ordered = _history
            .Layout.InVersionOrder(_history.Steps)
            .Where(step => step.Kind != MigrationKind.Repeatable)
            .ToList();
        var lastMerged = ordered.FindLastIndex(HasRun);
        var sortsBefore = new Dictionary<LayoutStep, string>(ReferenceEqualityComparer.Instance);
        foreach (var step in ordered.Take(lastMerged).Where(step => !HasRun(step)))
        {
            sortsBefore.Add(step, _files.Location.Show(ordered[lastMerged].Path));
        }

        return sortsBefore;
    }

    private bool IsEdited(LayoutStep old, LayoutStep step)
    {
        if (!step.IsWholeFile)
        {
            return step.Fingerprint != old.Fingerprint;
        }

        var isMoved = old.Path != step.Path;
        var isWritten = _writtenPaths.Contains(step.Path);
        if (!step.IsSql)
        {
            return isWritten && !isMoved;
        }

        var hasEditedScript = step.Scripts.Any(_writtenPaths.Contains) || old.Scripts.Any(path => !_files.Has(path));
        return hasEditedScript || ((isMoved || isWritten) && !HaveSameText(old, step));
    }

    // A file that cannot be read counts as edited, and loading it reports the cause.
    private bool HaveSameText(LayoutStep old, LayoutStep step) =>
        ReadBoth(old, step) is { } texts && texts.Merged.AsSpan().SequenceEqual(texts.Edited);

    private (byte[] Merged, byte[] Edited)? ReadBoth(LayoutStep old, LayoutStep step)
    {
        try
        {
            return (_oldFiles.ReadText(old.Path), _files.ReadText(step.Path));
        }
        catch (InputException)
        {
            return null;
        }
    }

    private void AddUnchanged(LayoutStep step, List<Migration> applied, PendingRuns pending)
    {
        applied.Add(_source.ToMigration(step, ChangeState.Merged));
        if (_history.Layout.PartThatAlwaysRuns(step, _files) is { } part)
        {
            pending.Add(step, _source.ToMigration(part, ChangeState.Merged).AsRerun());
        }
    }

    private void AddEdited(LayoutStep old, LayoutStep step, List<Migration> applied, PendingRuns pending)
    {
        if (step.Kind == MigrationKind.Repeatable)
        {
            applied.Add(AsDeployed(old));
            pending.Add(step, EditedMigration(old, step));
            return;
        }

        if (Split(old, step) is not { } split)
        {
            applied.Add(EditedMigration(old, step));
            return;
        }

        applied.AddRange(AppliedParts(old, step, split));
        if (split.Added is not null)
        {
            var addedPart = step with { Shape = split.Added };
            pending.Add(step, _source.ToMigration(addedPart, ChangeState.Added));
        }
    }

    private IEnumerable<Migration> AppliedParts(LayoutStep old, LayoutStep step, SplitEdit split)
    {
        if (!split.IsKeptEdited)
        {
            yield return AsDeployed(old);
            yield break;
        }

        yield return EditedMigration(old with { Shape = split.Kept }, step with { Shape = split.Kept });
        if (split.Replaced is not null)
        {
            yield return AsDeployed(old with { Shape = split.Replaced });
        }
    }

    private SplitEdit? Split(LayoutStep old, LayoutStep step)
    {
        if (step.Kind != MigrationKind.Versioned || ReadBoth(old, step) is not { } texts)
        {
            return null;
        }

        return _history.Layout.Split(step, texts.Merged, texts.Edited);
    }

    private Migration EditedMigration(LayoutStep old, LayoutStep step)
    {
        Func<MigrationScript>? loadMerged = step.IsSql ? () => _oldSource.Load(old, ChangeState.Merged) : null;
        return _source.ToMigration(step, ChangeState.Edited) with { LoadMerged = loadMerged };
    }
}
