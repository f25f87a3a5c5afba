using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>Works out, from a history before and after a change, what a deployed database has run and what it will.</summary>
internal sealed class HistoryComparison
{
    private readonly RootSearch _oldSearch;
    private readonly RootSearch _search;
    private readonly FoundHistory _history;
    private readonly MigrationSource _oldSource;
    private readonly MigrationSource _source;
    private readonly HashSet<string?> _written;
    private readonly List<Step> _removed;

    /// <summary>For each step that has run, the step that it was.</summary>
    private readonly Dictionary<Step, Step> _merged = new(ReferenceEqualityComparer.Instance);

    public HistoryComparison(
        RootSearch oldSearch,
        FoundHistory? old,
        RootSearch search,
        FoundHistory history,
        IReadOnlyList<FileChange> changes
    )
    {
        (_oldSearch, _search, _history) = (oldSearch, search, history);
        _oldSource = new MigrationSource(oldSearch, old ?? history);
        _source = new MigrationSource(search, history);
        _written = [.. changes.Select(change => change.NewPath)];

        // Tools know a migration by its version. Files can share one, so those that kept their path or name are paired first.
        // The same file under a new version runs again, as when Drizzle's journal gives it another time.
        // Versions from another layout or root do not compare, though, and then the path must do.
        var isComparable = old?.Layout == history.Layout && old.Root.Path == history.Root.Path;
        _removed = Match(old?.Steps ?? [], step =>
            (isComparable || step.Fingerprint is not null ? step.Version : "", step.Path)
        );
        _removed = Match(_removed, step => (step.Version, TreePath.NameOf(step.Path)));
        _removed = Match(_removed, step => (step.Version, ""));
    }

    public History ToHistory()
    {
        List<Migration> done = [],
            pending = [];
        var overtaken = Overtaken();
        foreach (var step in _history.Steps)
        {
            if (!_merged.TryGetValue(step, out var old))
            {
                pending.Add(
                    _source.ToMigration(step, ChangeState.Added) with
                    {
                        SortsBefore = overtaken.GetValueOrDefault(step),
                    }
                );
            }
            else if (!IsEdited(old, step))
            {
                done.Add(_source.ToMigration(step, ChangeState.Merged));
            }
            else
            {
                AddEdited(old, step, done, pending);
            }
        }

        return _source.ToHistory([.. done, .. pending]) with
        {
            Removed =
            [
                .. _removed
                    .Where(step => step.Kind != MigrationKind.Repeatable && step.Fingerprint is null)
                    .Select(step => _search.Files.Location.Show(step.Path)),
            ],
        };
    }

    private List<Step> Match(List<Step> old, Func<Step, (string, string)> key)
    {
        var candidates = old.GroupBy(step => (key(step), step.IsSql))
            .ToDictionary(group => group.Key, group => new Queue<Step>(group));
        foreach (var step in _history.Steps)
        {
            if (
                !_merged.ContainsKey(step)
                && candidates.TryGetValue((key(step), step.IsSql), out var queue)
                && queue.TryDequeue(out var match)
            )
            {
                _merged[step] = match;
            }
        }

        var matched = new HashSet<Step>(_merged.Values, ReferenceEqualityComparer.Instance);
        return old.FindAll(step => !matched.Contains(step));
    }

    private Dictionary<Step, string> Overtaken()
    {
        var ordered = _history
            .Layout.InVersionOrder(_history.Steps)
            .Where(step => step.Kind != MigrationKind.Repeatable)
            .ToList();
        var last = ordered.FindLastIndex(_merged.ContainsKey);
        return ordered
            .Take(last)
            .Where(step => !_merged.ContainsKey(step))
            .ToDictionary<Step, Step, string>(
                step => step,
                _ => _search.Files.Location.Show(ordered[last].Path),
                ReferenceEqualityComparer.Instance
            );
    }

    private bool IsEdited(Step old, Step step) =>
        step.Fingerprint is not null ? step.Fingerprint != old.Fingerprint
        : !step.IsSql ? old.Path == step.Path && _written.Contains(step.Path)
        : (old.Path != step.Path || _written.Contains(step.Path))
            && (Texts(old, step) is not var (merged, edited) || !merged.AsSpan().SequenceEqual(edited));

    private (byte[] Merged, byte[] Edited)? Texts(Step old, Step step)
    {
        try
        {
            return (_oldSearch.Files.ReadText(old.Path), _search.Files.ReadText(step.Path));
        }
        catch (InputException)
        {
            // It counts as edited, and loading it reports the cause.
            return null;
        }
    }

    private void AddEdited(Step old, Step step, List<Migration> done, List<Migration> pending)
    {
        if (
            step.Kind == MigrationKind.Versioned
            && Texts(old, step) is var (merged, edited)
            && _history.Layout.Split(step, merged, edited) is { } split
        )
        {
            var kept = step with { Shape = split.Kept };
            done.Add(
                split.IsKeptEdited
                    ? Edited(old with { Shape = split.Kept }, kept)
                    : _source.ToMigration(kept, ChangeState.Merged)
            );
            pending.AddRange(
                split.Added is null ? [] : [_source.ToMigration(step with { Shape = split.Added }, ChangeState.Added)]
            );
        }
        else
        {
            (step.Kind == MigrationKind.Repeatable ? pending : done).Add(Edited(old, step));
        }
    }

    private Migration Edited(Step old, Step step) =>
        _source.ToMigration(step, ChangeState.Edited) with
        {
            LoadMerged = step.IsSql ? () => _oldSource.Load(old, ChangeState.Merged) : null,
        };
}
