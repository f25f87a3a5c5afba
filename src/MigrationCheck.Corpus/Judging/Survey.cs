using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>What a first run of a migration, without synthetic rows, shows.</summary>
/// <param name="Tables">The existing tables that it locks in any mode.</param>
/// <param name="TouchesRows">It scans or writes one of them. If not, their rows cannot matter to it.</param>
/// <param name="Error">Its first error; the other statements are run all the same.</param>
internal sealed record Survey(IReadOnlyList<PgTable> Tables, bool TouchesRows, PostgresException? Error)
{
    // A lock on an index counts for its table.
    private const string LocksQuery = $"""
        SELECT coalesce(indrelid, relation) AS table_oid,
          mode = 'RowExclusiveLock' OR pg_stat_get_xact_numscans(relation) > 0 AS touches_rows,
          mode = 'RowExclusiveLock' AS writes
        FROM pg_locks LEFT JOIN pg_index ON indexrelid = relation
        WHERE pid = pg_backend_pid() AND relation >= {CatalogReader.FirstUserOid}
        """;

    private static readonly string[] ConstraintWords =
    [
        "unique",
        "primary",
        "check",
        "references",
        "type",
        "partition",
    ];

    /// <summary>The tables to fill. Rows reach a partition through its parent.</summary>
    public IReadOnlyList<PgTable> ToFill => [.. Tables.Where(table => table.IsTable && !IsFilledThroughParent(table))];

    /// <summary>The existing tables whose rows it changes.</summary>
    public IReadOnlyList<WrittenTable> Written { get; private init; } = [];

    /// <summary>The enums that the migration creates.</summary>
    public IReadOnlyList<PgEnum> NewEnums { get; private init; } = [];

    /// <summary>The catalog afterwards, if the migration may add a key or a check to a table that it scans.</summary>
    public Catalog? After { get; private init; }

    public static Survey Take(Sandbox sandbox, Catalog before, IReadOnlyList<Step> steps)
    {
        var survey = sandbox.Run(stage => TakeOn(stage, before, steps));
        if (survey.Error is { } error && ServerStates.NeedsCommit(error.SqlState))
        {
            sandbox.UsesCopies = true;
            survey = sandbox.Run(stage => TakeOn(stage, before, steps));
        }

        return survey;
    }

    private static Survey TakeOn(Stage stage, Catalog before, IReadOnlyList<Step> steps)
    {
        // A commit releases the locks, so they are read before each commit as well as at the end.
        var locks = new List<TableLock>();
        stage.Committing += () => locks.AddRange(ReadLocks(stage.Session));
        PostgresException? firstError = null;
        foreach (var step in steps)
        {
            var error = stage.Run(step);
            firstError ??= error;
        }

        locks.AddRange(ReadLocks(stage.Session));

        var lockedOids = locks.Select(held => held.Table).ToHashSet();
        var lockedTables = before.Relations.Where(table => lockedOids.Contains(table.Oid)).ToList();
        var touchesRows = locks.Exists(held => held.TouchesRows && before.Find(held.Table) is not null);
        var written = lockedTables.Where(table =>
            table.IsTable && locks.Exists(held => held.Writes && held.Table == table.Oid)
        );
        return new Survey(lockedTables, touchesRows, firstError)
        {
            Written = WrittenValues.Read(stage.Session, written, steps),
            After = touchesRows && steps.Any(MayAddConstraint) ? CatalogReader.ReadQualified(stage.Session) : null,
            NewEnums = steps.Any(step => step.Mentions("enum")) ? ReadNewEnums(stage.Session, before) : [],
        };
    }

    private static List<TableLock> ReadLocks(Session session) =>
        session
            .QueryPrepared(LocksQuery)
            .ConvertAll(row => new TableLock(Table: row.Number(0), TouchesRows: row.Flag(1), Writes: row.Flag(2)));

    private static bool MayAddConstraint(Step step) => !step.IsInert && ConstraintWords.Any(step.Mentions);

    private static List<PgEnum> ReadNewEnums(Session session, Catalog before)
    {
        var oldOids = before.Enums.Select(type => type.Oid).ToHashSet();
        return CatalogReader.ReadEnums(session).FindAll(type => !oldOids.Contains(type.Oid));
    }

    private bool IsFilledThroughParent(PgTable table) =>
        table.IsPartition && Tables.Any(parent => parent.Oid == table.Parent);

    private sealed record TableLock(long Table, bool TouchesRows, bool Writes);
}
