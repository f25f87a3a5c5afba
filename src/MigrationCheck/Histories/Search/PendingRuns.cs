using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>Gathers what the next deploy runs, and puts the callbacks where the tool calls them.</summary>
internal sealed class PendingRuns
{
    private readonly List<Migration> _migrations = [];
    private readonly List<(Callback Event, Migration Script)> _callbacks = [];

    private IEnumerable<Migration> All => _migrations.Concat(_callbacks.Select(callback => callback.Script));

    /// <summary>Adds a migration. Those that are not callbacks run in the order in which they are added.</summary>
    public void Add(LayoutStep step, Migration migration)
    {
        if (step.Callback is { } moment)
        {
            _callbacks.Add((moment, migration));
        }
        else
        {
            _migrations.Add(migration);
        }
    }

    /// <summary>Empty when the change itself brings nothing to run.</summary>
    public List<Migration> InOrder()
    {
        if (All.All(migration => migration.RunsAgain))
        {
            return [];
        }

        var firstRepeatable = _migrations.FindIndex(migration => migration.Kind == MigrationKind.Repeatable);
        var versionedCount = firstRepeatable < 0 ? _migrations.Count : firstRepeatable;

        List<Migration> runs = [.. ScriptsAt(Callback.BeforeMigrate)];
        runs.AddRange(_migrations.Take(versionedCount).SelectMany(WithOwnCallbacks));
        runs.AddRange(ScriptsAt(Callback.AfterVersioned));
        if (firstRepeatable >= 0)
        {
            runs.AddRange(ScriptsAt(Callback.BeforeRepeatables));
            runs.AddRange(_migrations.Skip(versionedCount).SelectMany(WithOwnCallbacks));
        }

        runs.AddRange(ScriptsAt(Callback.AfterMigrateApplied));
        runs.AddRange(ScriptsAt(Callback.AfterMigrate));
        return WithChangesCheckedOnce(runs);
    }

    private IEnumerable<Migration> ScriptsAt(Callback moment) =>
        _callbacks.Where(callback => callback.Event == moment).Select(callback => callback.Script);

    private IEnumerable<Migration> WithOwnCallbacks(Migration migration) =>
        [.. ScriptsAt(Callback.BeforeEachMigrate), migration, .. ScriptsAt(Callback.AfterEachMigrate)];

    /// <summary>
    /// A callback may run many times, and only its first run counts as the change. One that this deploy never calls
    /// is checked last, because a later deploy will call it.
    /// </summary>
    private List<Migration> WithChangesCheckedOnce(List<Migration> runs)
    {
        var seen = new HashSet<Migration>(ReferenceEqualityComparer.Instance);
        var checkedOnce = new List<Migration>();
        foreach (var run in runs)
        {
            var isFirstRun = seen.Add(run);
            checkedOnce.Add(isFirstRun ? run : run.AsRerun());
        }

        checkedOnce.AddRange(All.Where(script => !script.RunsAgain && !seen.Contains(script)));
        return checkedOnce;
    }
}
