using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>
/// Writes rows inside a transaction, with triggers off. Foreign keys are triggers too, so this class upholds them
/// itself.
/// </summary>
internal sealed class RowWriter(Session session, CheckSolver solver)
{
    /// <summary>Fills the tables, and those they reference, before a migration runs.</summary>
    /// <returns>The object ids of the given tables that now hold rows.</returns>
    public HashSet<long> Fill(Catalog catalog, IReadOnlyList<PgTable> tables, Variant variant)
    {
        session.Run("SET session_replication_role = replica");
        var planner = new RowPlanner(session, catalog, solver, variant);
        planner.Plan(
            tables
                .Union(variant.MoreTables)
                .SelectMany((table, place) => variant.Rows(table, place).Select(wish => (table, wish)))
        );
        var plannedTables = planner.Rows.Keys.Select(oid => catalog.Find(oid)!).ToList();

        var restoreChecks = variant == Variant.Unvalidated ? DropUnvalidatedChecks(plannedTables) : [];
        var isEveryRowIn = InsertAll(plannedTables, planner.Rows);
        var wentAsPlanned = isEveryRowIn && !planner.MayHaveOrphans;
        if (!wentAsPlanned)
        {
            DeleteOrphans(catalog, plannedTables, planner.BindingForeignKeys);
        }

        var advanceSequences = variant.MoreTables.Count > 0 ? plannedTables.SelectMany(AdvanceSequences) : [];
        session.Run([.. restoreChecks, .. advanceSequences, "RESET session_replication_role"]);

        bool SurelyHasRows(PgTable table) =>
            wentAsPlanned && planner.Rows.GetValueOrDefault(table.Oid) is { Count: > 0 };
        return [.. tables.Where(table => SurelyHasRows(table) || HasRows(table)).Select(table => table.Oid)];
    }

    /// <summary>Builds a row that the table would accept, and inserts only the rows that it references.</summary>
    /// <returns>Null when no such row can be built.</returns>
    public Row? PrepareRow(Catalog catalog, PgTable table)
    {
        var planner = new RowPlanner(session, catalog, solver, Variant.Null);
        planner.Plan([(table, RowWish.Sparse(0))]);
        var prepared = planner.Rows.GetValueOrDefault(table.Oid)?.FirstOrDefault();
        WithoutTriggers(() =>
        {
            foreach (var (oid, rows) in planner.Rows)
            {
                Insert(catalog.Find(oid)!, rows.FindAll(row => row != prepared));
            }
        });
        return prepared;
    }

    /// <summary>Does the work as the superuser with triggers off, whatever the migration has set.</summary>
    public T WithoutTriggers<T>(Func<T> work)
    {
        var saved = session.QueryPrepared(
            "SELECT current_setting('role'), current_setting('session_replication_role')"
        )[0];
        var role = saved[0];
        var replicationRole = saved[1];
        session.Run("SET ROLE NONE", "SET session_replication_role = replica");
        var result = work();
        session.Run(
            $"SET session_replication_role = {replicationRole}",
            $"SELECT set_config('role', {Sql.Literal(role)}, false)"
        );
        return result;
    }

    /// <inheritdoc cref="WithoutTriggers{T}"/>
    public void WithoutTriggers(Action work) =>
        WithoutTriggers(() =>
        {
            work();
            return true;
        });

    /// <summary>Inserts the rows that PostgreSQL accepts, and returns how many those are.</summary>
    /// <param name="rows">They must all have the same columns.</param>
    public int Insert(PgTable table, IReadOnlyList<Row> rows)
    {
        if (rows.Count == 0)
        {
            return 0;
        }

        var error = session.Attempt([InsertSkippingConflicts(table, rows)], out var written);
        return error is null ? written : InsertOneByOne(table, rows);
    }

    public bool HasRows(PgTable table) => session.Query($"SELECT FROM {table.QuotedName} LIMIT 1").Count > 0;

    public static string InsertStatement(PgTable table, IReadOnlyList<Row> rows)
    {
        var columns = rows[0].Keys.ToList();
        if (columns.Count == 0)
        {
            return $"INSERT INTO {table.QuotedName} DEFAULT VALUES";
        }

        var names = Sql.List(columns.Select(number => table.Column(number).QuotedName));
        var values = Sql.List(rows.Select(row => $"({Sql.List(columns.Select(number => Sql.Literal(row[number])))})"));
        return $"INSERT INTO {table.QuotedName} ({names}) OVERRIDING SYSTEM VALUE VALUES {values}";
    }

    /// <summary>After a change to some tables' rows, deletes rows until every foreign key holds again.</summary>
    /// <param name="foreignKeys">Gives those of a table's foreign keys that must hold.</param>
    /// <returns>The tables that lost rows.</returns>
    public HashSet<PgTable> DeleteOrphans(
        Catalog catalog,
        IReadOnlyList<PgTable> changed,
        Func<PgTable, IEnumerable<PgConstraint>> foreignKeys
    )
    {
        var references = catalog
            .Tables.SelectMany(table => foreignKeys(table).Select(key => new Reference(table, key)))
            .ToList();
        var toCheck = references.FindAll(reference =>
            changed.Any(table => table == reference.Child || reference.PointsAt(table))
        );
        var lostRows = new HashSet<PgTable>();
        while (toCheck.Count > 0)
        {
            var shrunk = new List<PgTable>();
            foreach (var (child, key) in toCheck)
            {
                var deleted = session.Run(DeleteOrphansStatement(child, key, catalog.Find(key.ReferencedTable)!));
                if (deleted > 0)
                {
                    shrunk.Add(child);
                }
            }

            // The deleted rows may have been parents themselves.
            toCheck = references.FindAll(reference => shrunk.Exists(reference.PointsAt));
            lostRows.UnionWith(shrunk);
        }

        return lostRows;
    }

    // A row may take a small id from the migration's text. A real sequence would not hand that id out again.
    private static IEnumerable<string> AdvanceSequences(PgTable table) =>
        table
            .Columns.Where(column => column.IsSerial)
            .Select(column =>
                $"""
                    SELECT setval(id, taken)
                    FROM (SELECT max({column.QuotedName})::int8 AS taken FROM {table.QuotedName}
                        WHERE {column.QuotedName} BETWEEN 1 AND {SampleValues.FirstNumber - 1}) AS small,
                      CAST(pg_get_serial_sequence({Sql.Literal(table.QuotedName)}, {Sql.Literal(
                        column.Name
                    )}) AS regclass) id
                    WHERE taken > coalesce(pg_sequence_last_value(id), 0)
                    """
            );

    private static string InsertSkippingConflicts(PgTable table, IReadOnlyList<Row> rows) =>
        $"{InsertStatement(table, rows)} ON CONFLICT DO NOTHING";

    private static string DeleteOrphansStatement(PgTable child, PgConstraint key, PgTable parent)
    {
        var columns = Sql.List(key.Columns.Select(number => $"c.{child.Column(number).QuotedName}"));
        var referenced = Sql.List(key.ReferencedColumns.Select(number => $"p.{parent.Column(number).QuotedName}"));
        return $"DELETE FROM {child.QuotedName} c WHERE num_nulls({columns}) = 0 "
            + $"AND NOT EXISTS (SELECT FROM {parent.QuotedName} p WHERE ({referenced}) = ({columns}))";
    }

    /// <returns>Whether every row went in.</returns>
    private bool InsertAll(List<PgTable> tables, OrderedDictionary<long, List<Row>> rows)
    {
        // One round trip usually does it. If it fails, each table is tried by itself.
        var withRows = tables.FindAll(table => rows[table.Oid].Count > 0);
        var error = session.Attempt(
            withRows.Select(table => InsertSkippingConflicts(table, rows[table.Oid])),
            out var written
        );
        if (error is not null)
        {
            written = withRows.Sum(table => Insert(table, rows[table.Oid]));
        }

        return written == withRows.Sum(table => rows[table.Oid].Count);
    }

    private int InsertOneByOne(PgTable table, IReadOnlyList<Row> rows)
    {
        var written = 0;
        foreach (var row in rows)
        {
            if (session.Attempt(InsertStatement(table, [row])) is null)
            {
                written++;
            }
        }

        return written;
    }

    /// <summary>Drops the NOT VALID checks, which PostgreSQL enforces on new rows even with triggers off.</summary>
    /// <returns>The statements that put them back.</returns>
    private List<string> DropUnvalidatedChecks(List<PgTable> tables)
    {
        var restoring = new List<string>();
        foreach (var table in tables)
        {
            var alterTable = $"ALTER TABLE {table.QuotedName}";
            foreach (var check in table.Constraints.Where(constraint => constraint.IsCheck && !constraint.IsValid))
            {
                var name = Sql.Name(check.Name);
                if (session.Attempt($"{alterTable} DROP CONSTRAINT {name}") is null)
                {
                    restoring.Add($"{alterTable} ADD CONSTRAINT {name} CHECK ({check.Check}) NOT VALID");
                }
            }
        }

        return restoring;
    }

    private sealed record Reference(PgTable Child, PgConstraint Key)
    {
        public bool PointsAt(PgTable table) => table.Oid == Key.ReferencedTable;
    }
}
