using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Looks at the catalog, the locks and the scan counters around each statement, for rewrites, blocking scans and removals.</summary>
/// <param name="concerned">The existing relations that the migration locks.</param>
/// <param name="trials">They tell which tables can hold rows at each statement.</param>
internal sealed class EffectWatcher(
    Session session,
    Catalog before,
    IReadOnlyList<PgTable> concerned,
    IReadOnlyList<Trial> trials
)
{
    private const string Tables = """
        SELECT c.oid, (SELECT nspname FROM pg_namespace WHERE oid = relnamespace), relname, relfilenode,
          coalesce((SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid AND inhseqno = 1), 0),
          array_to_string(ARRAY(
            SELECT id || ' ' || scans FROM (SELECT c.oid UNION ALL SELECT indexrelid FROM pg_index WHERE indrelid = c.oid) AS own (id), pg_stat_get_xact_numscans(id) AS scans
            WHERE scans > 0), chr(31)),
          c.oid IN (SELECT relation FROM pg_locks WHERE pid = pg_backend_pid() AND mode IN ('ShareLock', 'ShareRowExclusiveLock', 'ExclusiveLock', 'AccessExclusiveLock')),
          (SELECT string_agg(CASE WHEN attisdropped THEN '' ELSE attname END, chr(31) ORDER BY attnum) FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0),
          array_to_string(
            ARRAY(SELECT 'index ' || pg_relation_filenode(indexrelid) FROM pg_index WHERE indrelid = c.oid)
            || ARRAY(SELECT 'constraint ' || oid FROM pg_constraint WHERE conrelid = c.oid AND convalidated)
            || CASE WHEN relispartition THEN 'partition' END, chr(31))
        FROM pg_class c
        WHERE c.oid = ANY ($1::oid[] || ARRAY(SELECT oid FROM pg_class WHERE relname = ANY ($2::name[]) AND relkind IN ('r', 'p')))
        ORDER BY 2, 3
        """;

    private readonly string _oids = CatalogReader.OidArray(concerned.Select(table => table.Oid));
    private readonly string _names = Sql.ArrayText(
        trials
            .SelectMany(trial => trial.Held.Values)
            .SelectMany(held => held)
            .Select(table => table.Name)
            .Distinct()
            .Where(name =>
                !before.Tables.Any(table => table.Name == name) || concerned.Any(table => table.Name == name)
            )
    );

    private readonly List<Observation> _locks = [];
    private readonly List<Removal> _removals = [];
    private Dictionary<long, State>? _latest;

    /// <summary>What was seen, given the catalog that the migration left.</summary>
    public IEnumerable<Observation> Observations(Catalog after) =>
        _locks.Concat(_removals.Select(removal => removal.Weigh(before, after)));

    /// <summary>Scan counters start again with each transaction.</summary>
    public void NoteNewTransaction() => _latest = null;

    public PostgresException? Watch(Step step, Func<PostgresException?> run)
    {
        if (step.IsInert)
        {
            return run();
        }

        var watchesEnums =
            !step.IsAlterTable && (step.Mentions("drop") || step.Mentions("rename") || step.Mentions("schema"));
        var (tables, enums) = (_latest ?? Read(), watchesEnums ? CatalogReader.ReadEnums(session) : []);
        _latest = null;
        if (run() is { } error)
        {
            return error;
        }

        var now = _latest = Read();
        foreach (var old in tables.Values)
        {
            var ancestors = Ancestors(old, tables).ToList();
            var current = now.GetValueOrDefault(old.Oid);
            _removals.AddRange(Removals(step, old, current, ancestors));
            _locks.AddRange(current is null ? [] : Locks(step, old, current, ancestors));
        }

        _removals.AddRange(watchesEnums ? Removal.OfEnums(step, before, enums, CatalogReader.ReadEnums(session)) : []);
        return null;
    }

    private static IEnumerable<string> Ancestors(State table, Dictionary<long, State> tables) =>
        tables.TryGetValue(table.Parent, out var parent) ? Ancestors(parent, tables).Prepend(parent.Name) : [];

    private static bool Truncates(Step step, State old, State now) =>
        old.File != now.File && !step.Redefines && step.Mentions("truncate");

    private Dictionary<long, State> Read() =>
        session
            .QueryPrepared(Tables, _oids, _names)
            .ToDictionary(
                row => row.Number(0),
                row => new State(
                    row.Number(0),
                    row[1],
                    row[2],
                    row[3],
                    row.Number(4),
                    row.List(5),
                    row.Flag(6),
                    row.List(7),
                    row.List(8)
                )
            );

    private IEnumerable<Observation> Locks(Step step, State old, State now, List<string> ancestors)
    {
        var holding = trials
            .Where(trial => trial.Held.GetValueOrDefault(step)?.Contains((old.Schema, old.Name)) == true)
            .ToList();
        if (holding.Count == 0 || Truncates(step, old, now))
        {
            yield break;
        }

        // A statement that fails on its first row holds no lock for long, so the rules need not add to that finding.
        var completes = holding.Exists(trial =>
            !trial.Observations.Exists(seen => seen.Step == step && seen.SqlState is not null)
        );
        var observation = new Observation(
            "DM-33",
            step,
            step.Span,
            new Target(old.Schema, ancestors.LastOrDefault(old.Name))
        )
        {
            Weight = completes ? Weight.Decisive : Weight.Supporting,
            Aliases = [old.Name, .. ancestors],
        };
        if (old.File != now.File)
        {
            yield return observation;
        }

        if (
            now.BlocksWrites
            && now.Scans.Except(old.Scans).Any()
            && (now.Guarantees.Except(old.Guarantees).Any() || step.StartsWith("alter", "domain"))
        )
        {
            yield return observation with
            {
                Rule = "DM-34",
                Weight = old.File == now.File ? observation.Weight : Weight.Supporting,
            };
        }
    }

    private IEnumerable<Removal> Removals(Step step, State old, State? now, List<string> ancestors)
    {
        if (before.Find(old.Oid) is not { } original)
        {
            yield break;
        }

        var seen = new Observation("DM-35", step, step.Span, new Target(old.Schema, old.Name))
        {
            Aliases = [original.Name, .. ancestors],
        };
        if (now is null || Truncates(step, old, now))
        {
            yield return new Removal(
                seen with
                {
                    Detail = now is null ? "dropped" : "truncated",
                },
                original,
                null,
                IsRename: false
            );
            yield break;
        }

        if ((old.Schema, old.Name) != (now.Schema, now.Name))
        {
            yield return new Removal(seen with { Detail = "renamed" }, original, null, IsRename: true);
        }

        foreach (var column in original.Columns.Where(column => old.ColumnName(column) != now.ColumnName(column)))
        {
            var isRename = now.ColumnName(column).Length > 0;
            yield return new Removal(
                seen with
                {
                    Target = seen.Target with { Column = old.ColumnName(column) },
                    Detail = isRename ? "renamed" : "dropped",
                },
                original,
                column,
                isRename
            );
        }
    }

    /// <param name="Scans">The scan counters of the table and its indexes, each with its object id.</param>
    /// <param name="Guarantees">Its index files and validated constraints; a new one was built or checked by reading the rows.</param>
    private sealed record State(
        long Oid,
        string Schema,
        string Name,
        string File,
        long Parent,
        string[] Scans,
        bool BlocksWrites,
        string[] Columns,
        string[] Guarantees
    )
    {
        public string ColumnName(PgColumn column) => Columns.ElementAtOrDefault(column.Number - 1) ?? "";
    }
}
