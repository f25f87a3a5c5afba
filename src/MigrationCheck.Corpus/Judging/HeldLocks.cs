using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Sees a backfill or a copy that runs while its transaction holds a lock that blocks others.</summary>
/// <param name="before">The database before the migration. Nobody waits for a table that is newer.</param>
internal sealed class HeldLocks(Catalog before, IReadOnlyList<Trial> trials)
{
    // A dropped table stays locked until the commit, although we can no longer read its state.
    private readonly List<TableState> _dropped = [];
    private bool _isOneDue = true;

    public void NoteNewTransaction()
    {
        _dropped.Clear();
        _isOneDue = true;
    }

    /// <summary>Call this after each statement. It returns null unless that was such a backfill or copy.</summary>
    public Observation? Observe(Step step, Dictionary<long, TableState> old, Dictionary<long, TableState> now)
    {
        _dropped.AddRange(old.Values.Where(table => !now.ContainsKey(table.Oid)));
        var locked = now.Values.Where(table => table.BlocksWrites).Concat(_dropped).Where(Existed).ToList();
        var scanned = now.Values.Where(table => HadRows(step, table) && NewScans(table, old).Any()).ToList();
        if (step.Redefines || step.StartsWith("truncate") || locked.Count == 0 || scanned.Count == 0)
        {
            return null;
        }

        // A lookup through an index is quick, and a transaction needs only one finding.
        var readsWholeTable = scanned.Exists(table => Existed(table) && NewScans(table, old).Any(table.IsFullScan));
        var completes = trials.Any(trial => trial.WatchesRows && !trial.FailedAt(step));
        var locksTable = locked.Exists(table => before.Find(table.Oid)!.IsTable);
        var mustBeReported = _isOneDue && step.Writes && readsWholeTable && completes && locksTable;
        _isOneDue &= !mustBeReported;

        var named = locked.Find(scanned.Contains) ?? locked[0];
        return new Observation(RuleIds.BlockingScan, step, step.Span, new Target(named.Schema, named.Name))
        {
            Weight = mustBeReported ? Weight.Decisive : Weight.Supporting,
            Aliases = [.. locked.Concat(scanned).SelectMany(NamesOf)],
            Detail = $"{scanned[0].Name} is read while the lock is held",
        };
    }

    private static IEnumerable<string> NewScans(TableState table, Dictionary<long, TableState> old) =>
        table.Scans.Except(old.GetValueOrDefault(table.Oid)?.Scans ?? []);

    private bool Existed(TableState table) => before.Find(table.Oid) is not null;

    private bool HadRows(Step step, TableState table) =>
        trials.Any(trial => trial.HadRows(step, table.Schema, table.Name));

    private IEnumerable<string> NamesOf(TableState table) => [table.Name, before.Find(table.Oid)?.Name ?? table.Name];
}
