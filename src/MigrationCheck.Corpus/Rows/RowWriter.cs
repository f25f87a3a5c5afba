using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>Writes rows inside a transaction, with triggers off. Foreign keys are triggers too, so this class upholds them itself.</summary>
internal sealed class RowWriter(Session session, CheckSolver solver)
{
    /// <summary>Before a migration runs: fills the tables and those they reference. Returns the object ids of the given ones that now hold rows.</summary>
    public HashSet<long> Fill(Catalog catalog, IReadOnlyList<PgTable> tables, Variant variant)
    {
        session.Run("SET session_replication_role = replica");
        var planner = new RowPlanner(session, catalog, solver, variant);
        planner.Plan(tables.SelectMany((table, place) => variant.Rows(table, place).Select(wish => (table, wish))));
        var lifted = variant == Variant.Unvalidated ? Lift(planner.Rows.Keys.Select(oid => catalog.Find(oid)!)) : [];
        var isWhole =
            InsertAll([
                .. planner
                    .Rows.Where(planned => planned.Value.Count > 0)
                    .Select(planned => (catalog.Find(planned.Key)!, planned.Value)),
            ]) && planner.IsClosed;
        if (!isWhole)
        {
            DeleteOrphans(catalog, [.. planner.Rows.Keys.Select(oid => catalog.Find(oid)!)], table =>
                planner.Binding(table, 'f')
            );
        }

        session.Run([.. lifted, "RESET session_replication_role"]);
        return
        [
            .. tables
                .Where(table => (isWhole && planner.Rows.GetValueOrDefault(table.Oid) is [_, ..]) || HasRows(table))
                .Select(table => table.Oid),
        ];
    }

    /// <summary>A row that the table would accept, not inserted; the rows it references are. Null when none can be built.</summary>
    public Row? PrepareRow(Catalog catalog, PgTable table)
    {
        var planner = new RowPlanner(session, catalog, solver, Variant.Null);
        planner.Plan([(table, RowWish.Sparse(0))]);
        var row = planner.Rows.GetValueOrDefault(table.Oid)?.FirstOrDefault();
        WithoutTriggers(() =>
            planner
                .Rows.ToList()
                .ForEach(planned => Insert(catalog.Find(planned.Key)!, planned.Value.FindAll(other => other != row)))
        );
        return row;
    }

    /// <summary>Does the work as the superuser with triggers off, whatever role and settings the migration has chosen.</summary>
    public void WithoutTriggers(Action work)
    {
        var saved = session.QueryPrepared(
            "SELECT current_setting('role'), current_setting('session_replication_role')"
        )[0];
        session.Run("SET ROLE NONE", "SET session_replication_role = replica");
        work();
        session.Run(
            $"SET session_replication_role = {saved[1]}",
            $"SELECT set_config('role', {Sql.Literal(saved[0])}, false)"
        );
    }

    /// <summary>Inserts the rows that PostgreSQL accepts, and returns how many those are. All rows have the same columns.</summary>
    public int Insert(PgTable table, IReadOnlyList<Row> rows)
    {
        if (rows.Count == 0)
        {
            return 0;
        }

        return session.Attempt([$"{InsertStatement(table, rows)} ON CONFLICT DO NOTHING"], out var written) is null
            ? written
            : rows.Count(row => session.Attempt(InsertStatement(table, [row])) is null);
    }

    public bool HasRows(PgTable table) => session.Query($"SELECT FROM {table.QuotedName} LIMIT 1").Count > 0;

    public static string InsertStatement(PgTable table, IReadOnlyList<Row> rows)
    {
        var columns = rows[0].Keys.ToList();
        var values = rows.Select(row => $"({Sql.List(columns.Select(number => Sql.Literal(row[number])))})");
        return columns.Count == 0
            ? $"INSERT INTO {table.QuotedName} DEFAULT VALUES"
            : $"INSERT INTO {table.QuotedName} ({Sql.List(columns.Select(number => Sql.Name(table.Column(number).Name)))}) OVERRIDING SYSTEM VALUE VALUES {Sql.List(values)}";
    }

    /// <summary>After a change to these tables' rows, deletes rows until every foreign key holds again. Returns the tables that lost rows.</summary>
    public HashSet<PgTable> DeleteOrphans(
        Catalog catalog,
        IReadOnlyList<PgTable> changed,
        Func<PgTable, IEnumerable<PgConstraint>> foreignKeys
    )
    {
        var keys = catalog
            .Tables.SelectMany(table => foreignKeys(table).Select(key => (Table: table, Key: key)))
            .ToList();
        var pending = keys.FindAll(item =>
            changed.Any(table => table == item.Table || table.Oid == item.Key.ReferencedTable)
        );
        var lostRows = new HashSet<PgTable>();
        while (pending.Count > 0)
        {
            var shrunk = pending
                .Where(item =>
                    session.Run(DeleteOrphans(item.Table, item.Key, catalog.Find(item.Key.ReferencedTable)!)) > 0
                )
                .Select(item => item.Table)
                .ToList();
            pending = keys.FindAll(item => shrunk.Exists(table => table.Oid == item.Key.ReferencedTable));
            lostRows.UnionWith(shrunk);
        }

        return lostRows;
    }

    // Usually one round trip does it. Returns whether every row went in.
    private bool InsertAll(List<(PgTable Table, List<Row> Rows)> plan)
    {
        if (
            session.Attempt(
                plan.Select(planned => $"{InsertStatement(planned.Table, planned.Rows)} ON CONFLICT DO NOTHING"),
                out var written
            )
            is not null
        )
        {
            written = plan.Sum(planned => Insert(planned.Table, planned.Rows));
        }

        return written == plan.Sum(planned => planned.Rows.Count);
    }

    private static string DeleteOrphans(PgTable table, PgConstraint key, PgTable parent)
    {
        var columns = key.Columns.Select(number => $"c.{Sql.Name(table.Column(number).Name)}").ToList();
        var referenced = key.ReferencedColumns.Select(number => $"p.{Sql.Name(parent.Column(number).Name)}");
        return $"DELETE FROM {table.QuotedName} c WHERE num_nulls({Sql.List(columns)}) = 0 "
            + $"AND NOT EXISTS (SELECT FROM {parent.QuotedName} p WHERE ({Sql.List(referenced)}) = ({Sql.List(columns)}))";
    }

    // Drops the NOT VALID checks, and returns the statements that put them back.
    private List<string> Lift(IEnumerable<PgTable> tables) =>
        [
            .. from table in tables
            from check in table.Constraints
            where
                check is { Kind: 'c', IsValid: false }
                && session.Attempt($"ALTER TABLE {table.QuotedName} DROP CONSTRAINT {Sql.Name(check.Name)}") is null
            select $"ALTER TABLE {table.QuotedName} ADD CONSTRAINT {Sql.Name(check.Name)} CHECK ({check.Check}) NOT VALID",
        ];
}
