using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Judging;

/// <summary>A table's names, file, locks and scan counters at one moment of a deployment.</summary>
/// <param name="FileNode">It changes when the table is rewritten or truncated.</param>
/// <param name="Scans">The scan counters of the table and its indexes, each with its object id.</param>
/// <param name="BlocksWrites">This session holds a lock on the table that keeps others from writing.</param>
/// <param name="Columns">The column names in order of number. A dropped column has an empty name.</param>
/// <param name="Guarantees">
/// Its index files and validated constraints, and whether it is a partition. PostgreSQL reads the rows to add one.
/// </param>
internal sealed record TableState(
    long Oid,
    string Schema,
    string Name,
    string FileNode,
    long Parent,
    string[] Scans,
    bool BlocksWrites,
    string[] Columns,
    string[] Guarantees
)
{
    private const string Query = """
        SELECT c.oid,
          (SELECT nspname FROM pg_namespace WHERE oid = relnamespace) AS schema_name,
          relname,
          relfilenode,
          coalesce((SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid AND inhseqno = 1), 0) AS parent,
          array_to_string(ARRAY(
            SELECT id || ' ' || scans
            FROM (SELECT c.oid UNION ALL SELECT indexrelid FROM pg_index WHERE indrelid = c.oid) AS own (id),
              pg_stat_get_xact_numscans(id) AS scans
            WHERE scans > 0), chr(31)) AS scan_counters,
          c.oid IN (
            SELECT relation FROM pg_locks
            WHERE pid = pg_backend_pid()
              AND mode IN ('ShareLock', 'ShareRowExclusiveLock', 'ExclusiveLock', 'AccessExclusiveLock')
          ) AS blocks_writes,
          (SELECT string_agg(CASE WHEN attisdropped THEN '' ELSE attname END, chr(31) ORDER BY attnum)
            FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0) AS columns,
          array_to_string(
            ARRAY(SELECT 'index ' || pg_relation_filenode(indexrelid) FROM pg_index WHERE indrelid = c.oid)
            || ARRAY(SELECT 'constraint ' || oid FROM pg_constraint WHERE conrelid = c.oid AND convalidated)
            || CASE WHEN relispartition THEN 'partition' END, chr(31)) AS guarantees
        FROM pg_class c
        WHERE c.oid = ANY (
          $1::oid[] || ARRAY(SELECT oid FROM pg_class WHERE relname = ANY ($2::name[]) AND relkind IN ('r', 'p')))
        ORDER BY schema_name, relname
        """;

    /// <summary>Reads the tables that have one of the object ids or names. Both are arrays in text form.</summary>
    public static Dictionary<long, TableState> Read(Session session, string oids, string names) =>
        session.QueryPrepared(Query, oids, names).Select(FromRow).ToDictionary(table => table.Oid);

    /// <summary>Whether one of <see cref="Scans"/> is the table's own counter, which counts sequential scans.</summary>
    public bool IsFullScan(string counter) => counter.StartsWith($"{Oid} ", StringComparison.Ordinal);

    /// <summary>The column's name at this moment; empty when it has been dropped.</summary>
    public string NameOf(PgColumn column) => Columns.ElementAtOrDefault(column.Number - 1) ?? "";

    private static TableState FromRow(ResultRow row) =>
        new(
            Oid: row.Number(0),
            Schema: row[1],
            Name: row[2],
            FileNode: row[3],
            Parent: row.Number(4),
            Scans: row.List(5),
            BlocksWrites: row.Flag(6),
            Columns: row.List(7),
            Guarantees: row.List(8)
        );
}
