using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Looks at the tables around each statement, to see rewrites, blocking scans and removals.</summary>
/// <param name="before">The database before the migration.</param>
/// <param name="concerned">The existing relations that the migration locks.</param>
/// <param name="trials">They tell which tables can hold rows at each statement.</param>
internal sealed class EffectWatcher(
    Session session,
    Catalog before,
    IReadOnlyList<PgTable> concerned,
    IReadOnlyList<Trial> trials
)
{
    private readonly string _watchedOids = CatalogReader.OidArray(concerned.Select(table => table.Oid));
    private readonly string _watchedNames = Sql.ArrayText(NamesToWatch(before, concerned, trials));
    private readonly List<Observation> _rewritesAndScans = [];
    private readonly List<Removal> _removals = [];
    private readonly HeldLocks _heldLocks = new(before, trials);

    // What one statement leaves is what the next one finds, so it need not be read again.
    private Dictionary<long, TableState>? _latestTables;

    /// <summary>If set, it is told of every statement.</summary>
    public CascadeLosses? Cascades { get; init; }

    /// <summary>The rewrites, blocking scans and backfills under a lock that were seen.</summary>
    public IReadOnlyList<Observation> Locks => _rewritesAndScans;

    /// <summary>What was seen, given the catalog that the migration left.</summary>
    public IEnumerable<Observation> Observations(Catalog after) =>
        [
            .. Locks,
            .. _removals.Select(removal => removal.Weigh(before, after)),
            .. Cascades?.Observations(before, after) ?? [],
        ];

    /// <summary>Call this when a transaction begins, because the scan counters start again with each.</summary>
    public void NoteNewTransaction()
    {
        _latestTables = null;
        _heldLocks.NoteNewTransaction();
    }

    /// <summary>Runs the statement and notes its effects, or returns its error.</summary>
    public PostgresException? Watch(Step step, Func<PostgresException?> run)
    {
        if (step.IsInert)
        {
            return run();
        }

        var oldTables = _latestTables ?? ReadTables();
        var oldEnums = MayRemoveEnum(step) ? CatalogReader.ReadEnums(session) : null;
        var atStake = Cascades?.AtStake(step) ?? [];
        _latestTables = null;
        if (run() is { } error)
        {
            return error;
        }

        _latestTables = ReadTables();
        NoteTableEffects(step, oldTables, _latestTables);
        Cascades?.NoteLosses(step, atStake);
        if (oldEnums is not null)
        {
            _removals.AddRange(EnumRemoval.Find(step, before, oldEnums, CatalogReader.ReadEnums(session)));
        }

        return null;
    }

    // A table that the migration creates and fills has no object id yet, so it is watched by name.
    private static IEnumerable<string> NamesToWatch(
        Catalog before,
        IReadOnlyList<PgTable> concerned,
        IReadOnlyList<Trial> trials
    )
    {
        bool IsNew(string name) => !before.Tables.Any(table => table.Name == name);
        bool IsConcerned(string name) => concerned.Any(table => table.Name == name);

        var tablesWithRows = trials.SelectMany(trial => trial.TablesWithRows.Values).SelectMany(tables => tables);
        return tablesWithRows.Select(table => table.Name).Distinct().Where(name => IsNew(name) || IsConcerned(name));
    }

    private static bool MayRemoveEnum(Step step) =>
        !step.IsAlterTable && (step.Mentions("drop") || step.Mentions("rename") || step.Mentions("schema"));

    /// <summary>The names of the table's parent, its grandparent and so on.</summary>
    private static IEnumerable<string> Ancestors(TableState table, Dictionary<long, TableState> tables) =>
        tables.TryGetValue(table.Parent, out var parent) ? Ancestors(parent, tables).Prepend(parent.Name) : [];

    private static bool Truncates(Step step, TableState old, TableState now) =>
        old.FileNode != now.FileNode && !step.Redefines && step.Mentions("truncate");

    private static bool ScansWhileBlocking(Step step, TableState old, TableState now)
    {
        var wasScanned = now.Scans.Except(old.Scans).Any();
        var wasValidated = now.Guarantees.Except(old.Guarantees).Any() || step.StartsWith("alter", "domain");
        return now.BlocksWrites && wasScanned && wasValidated;
    }

    private Dictionary<long, TableState> ReadTables() => TableState.Read(session, _watchedOids, _watchedNames);

    private void NoteTableEffects(
        Step step,
        Dictionary<long, TableState> oldTables,
        Dictionary<long, TableState> newTables
    )
    {
        foreach (var old in oldTables.Values)
        {
            var ancestors = Ancestors(old, oldTables).ToList();
            var now = newTables.GetValueOrDefault(old.Oid);
            _removals.AddRange(Removals(step, old, now, ancestors));
            if (now is not null)
            {
                _rewritesAndScans.AddRange(RewritesAndScans(step, old, now, ancestors));
            }
        }

        if (_heldLocks.Observe(step, oldTables, newTables) is { } backfill)
        {
            _rewritesAndScans.Add(backfill);
        }
    }

    private IEnumerable<Observation> RewritesAndScans(Step step, TableState old, TableState now, List<string> ancestors)
    {
        var trialsWithRows = trials.Where(trial => trial.HadRows(step, old.Schema, old.Name)).ToList();
        if (trialsWithRows.Count == 0 || Truncates(step, old, now))
        {
            yield break;
        }

        // A statement that fails on its first row holds no lock for long, so the rules need not add to that finding.
        var completes = trialsWithRows.Exists(trial => !trial.FailedAt(step));
        var rootTable = new Target(old.Schema, ancestors.LastOrDefault(defaultValue: old.Name));
        Observation Observe(string rule, bool mustBeReported) =>
            new(rule, step, step.Span, rootTable)
            {
                Weight = mustBeReported ? Weight.Decisive : Weight.Supporting,
                Aliases = [old.Name, .. ancestors],
            };

        var isRewritten = old.FileNode != now.FileNode;
        if (isRewritten)
        {
            yield return Observe(RuleIds.Rewrite, mustBeReported: completes);
        }

        if (ScansWhileBlocking(step, old, now))
        {
            yield return Observe(RuleIds.BlockingScan, mustBeReported: completes && !isRewritten);
        }
    }

    private IEnumerable<Removal> Removals(Step step, TableState old, TableState? now, List<string> ancestors)
    {
        if (before.Find(old.Oid) is not { } original)
        {
            yield break;
        }

        Observation Observe(string detail, string? column = null) =>
            new(RuleIds.Removal, step, step.Span, new Target(old.Schema, old.Name, column))
            {
                Aliases = [original.Name, .. ancestors],
                Detail = detail,
            };

        if (now is null || Truncates(step, old, now))
        {
            var detail = now is null ? "dropped" : "truncated";
            yield return new TableRemoval(Observe(detail), original, Column: null, IsRename: false);
            yield break;
        }

        if (old.Schema != now.Schema || old.Name != now.Name)
        {
            yield return new TableRemoval(Observe("renamed"), original, Column: null, IsRename: true);
        }

        foreach (var column in original.Columns.Where(column => old.NameOf(column) != now.NameOf(column)))
        {
            var isRename = now.NameOf(column).Length > 0;
            var detail = isRename ? "renamed" : "dropped";
            yield return new TableRemoval(Observe(detail, old.NameOf(column)), original, column, isRename);
        }
    }
}
