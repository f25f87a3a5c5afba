using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Gets a trial past a statement that failed on its rows, and remembers what that did to the rows.</summary>
internal sealed class Recovery(Stage stage, RowWriter writer)
{
    private readonly Session _session = stage.Session;
    private readonly HashSet<string> _madeUpColumns = [];
    private readonly HashSet<string> _emptiedTables = [];
    private readonly HashSet<string> _tablesThatLostRows = [];
    private List<string> _allTables = [];

    /// <summary>Whether the statement names a table that lacks the rows which the migration would have left.</summary>
    public bool NamesEmptiedTable(Step step) => _emptiedTables.Any(step.Mentions);

    public bool ReadsMadeUpValues(Step piece) => _madeUpColumns.Any(piece.Mentions);

    /// <summary>Whether a failure may come from what the judge did to the rows after an earlier one.</summary>
    public bool MayHaveCaused(Observation failure, Step piece)
    {
        if (NamesEmptiedTable(failure.Step))
        {
            return true;
        }

        // A made-up value stands where NULL is not allowed, so it cannot cause a NOT NULL failure.
        if (failure.SqlState != PostgresErrorCodes.NotNullViolation && ReadsMadeUpValues(piece))
        {
            return true;
        }

        // We may have removed the parent row that a new foreign key looks for.
        return failure.SqlState == PostgresErrorCodes.ForeignKeyViolation
            && _tablesThatLostRows.Any(table => table != failure.Target.Table && piece.Mentions(table));
    }

    /// <summary>
    /// Call this after a statement succeeds. If it read an emptied table, the others that it names count as emptied
    /// too: <c>INSERT INTO b SELECT * FROM a</c> leaves b without rows when a has none.
    /// </summary>
    public void NoteSuccess(Step step)
    {
        if (!step.Redefines && !step.IsInert && NamesEmptiedTable(step))
        {
            _emptiedTables.UnionWith(_allTables.Where(step.Mentions));
        }
    }

    /// <summary>Removes the cause of one NOT NULL failure: the rows with NULL, and the constraint against it.</summary>
    /// <returns>False when the error is of another kind, or its cause cannot be removed.</returns>
    public bool SetNullsAside(PostgresException error)
    {
        if (error.SqlState != PostgresErrorCodes.NotNullViolation)
        {
            return false;
        }

        if (error is not { SchemaName: { } schema, TableName: { } tableName, ColumnName: { } columnName })
        {
            return false;
        }

        var table = Sql.Name(schema, tableName);
        var column = Sql.Name(columnName);
        string[] statements =
        [
            $"DELETE FROM {table} WHERE {column} IS NULL",
            $"ALTER TABLE {table} ALTER {column} DROP NOT NULL",
        ];
        return writer.WithoutTriggers(() => _session.Attempt(statements)) is null;
    }

    /// <summary>Makes the statement succeed or leaves it out, keeping as many rows as it can.</summary>
    /// <returns>False when nothing helps.</returns>
    public bool GetPast(Step step, Observation failure)
    {
        var catalog = CatalogReader.Read(_session);
        var table = FailingTable(step, failure, catalog);
        if (step.Redefines && table is { IsTable: true } && RunWithRowsAside(step, [.. WithHeirs(table, catalog)]))
        {
            return true;
        }

        _allTables = [.. catalog.Tables.Select(candidate => candidate.Name)];

        // An INSERT is left out, which spares the rows of the tables that it reads.
        if (step.StartsWith("insert") && table is not null && step.Mentions(table.Name))
        {
            // If constant rows collide, the table is not short of rows: it has them already.
            var isAlreadyThere = failure.SqlState == PostgresErrorCodes.UniqueViolation && !step.Has("from");
            if (!isAlreadyThere)
            {
                _emptiedTables.Add(table.Name);
            }

            return true;
        }

        var namedTables = catalog.Tables.Where(candidate => candidate == table || step.Mentions(candidate.Name));
        return RunAfterEmptying(step, catalog, [.. namedTables])
            || RunAfterEmptying(step, catalog, [.. catalog.Tables]);
    }

    private PgTable? FailingTable(Step step, Observation failure, Catalog catalog)
    {
        if (step.AlteredTable is not { } name)
        {
            return catalog.Find(failure.Target.Schema, failure.Target.Table);
        }

        var oid = _session.Query($"SELECT coalesce(to_regclass({Sql.Literal(name)})::oid, 0)")[0].Number(0);
        return catalog.Find(oid);
    }

    private bool RunAfterEmptying(Step step, Catalog catalog, List<PgTable> tables)
    {
        DeleteAllRows(tables);
        DeleteOrphans(catalog, tables);
        return stage.Run(step) is null;
    }

    /// <summary>The table and those that inherit from it. Partitions get their rows through their parent.</summary>
    private static IEnumerable<PgTable> WithHeirs(PgTable table, Catalog catalog)
    {
        var children = catalog.Tables.Where(child => child.Parent == table.Oid && !child.IsPartition);
        return children.SelectMany(child => WithHeirs(child, catalog)).Prepend(table);
    }

    /// <summary>Takes the rows out, runs the statement on the empty tables, and puts back the rows that fit.</summary>
    private bool RunWithRowsAside(Step step, List<PgTable> tables)
    {
        var savedRows = tables.ConvertAll(ReadOwnRows);
        DeleteAllRows(tables);
        if (stage.Run(step) is not null)
        {
            return false;
        }

        var catalog = CatalogReader.Read(_session);
        var changedTables = tables.ConvertAll(table => catalog.Find(table.Oid)!);
        foreach (var (table, changed, saved) in tables.Zip(changedTables, savedRows))
        {
            var rows = saved.Select((row, ordinal) => Adapt(row, ordinal, table, changed)).ToList();
            var restoredCount = writer.WithoutTriggers(() => writer.Insert(changed, rows));
            if (restoredCount < rows.Count)
            {
                _tablesThatLostRows.Add(changed.Name);
            }
        }

        DeleteOrphans(catalog, changedTables);
        return true;
    }

    private List<ResultRow> ReadOwnRows(PgTable table)
    {
        var columns = Sql.List(table.Columns.Select(column => column.QuotedName));
        var source = table.IsPartitioned ? table.QuotedName : $"ONLY {table.QuotedName}";
        return writer.WithoutTriggers(() => _session.Query($"SELECT {columns} FROM {source}"));
    }

    /// <summary>Fits a saved row to the changed table, making up a value where the saved one will not do.</summary>
    private Row Adapt(ResultRow saved, int ordinal, PgTable before, PgTable after)
    {
        var row = new Row();
        foreach (var column in after.Columns.Where(column => !column.IsGenerated))
        {
            var oldPosition = before.Columns.FindIndex(old => old.Number == column.Number);
            var isNew = oldPosition < 0;
            if (isNew && !column.IsRequired)
            {
                continue;
            }

            if (!isNew && StillFits(saved.Values[oldPosition], before.Columns[oldPosition], column))
            {
                row[column.Number] = saved.Values[oldPosition];
            }
            else
            {
                row[column.Number] = SampleValues.Of(column, ordinal);
                _madeUpColumns.Add(column.Name);
            }
        }

        return row;
    }

    private bool StillFits(string? value, PgColumn old, PgColumn now)
    {
        if (value is null)
        {
            return now.AllowsNull;
        }

        if (old.TypeName == now.TypeName)
        {
            return true;
        }

        return _session
            .Query($"SELECT pg_input_is_valid({Sql.Literal(value)}, {Sql.Literal(now.TypeName)})")[0]
            .Flag(0);
    }

    private void DeleteAllRows(List<PgTable> tables) =>
        writer.WithoutTriggers(() => _session.Run(tables.Select(table => $"DELETE FROM {table.QuotedName}")));

    private void DeleteOrphans(Catalog catalog, List<PgTable> changed) =>
        writer.WithoutTriggers(() =>
        {
            var shrunk = writer.DeleteOrphans(catalog, changed, ForeignKeysToUphold);
            var emptied = shrunk.Union(changed).Where(table => !writer.HasRows(table));
            _tablesThatLostRows.UnionWith(shrunk.Select(table => table.Name));
            _emptiedTables.UnionWith(emptied.Select(table => table.Name));
        });

    // A made-up value need not have a parent, because deleting its row would only hide the failures that come later.
    private IEnumerable<PgConstraint> ForeignKeysToUphold(PgTable table)
    {
        bool IsMadeUp(int number) => _madeUpColumns.Contains(table.Column(number).Name);

        return table.ForeignKeys.Where(key => key.IsValid && !key.Columns.Any(IsMadeUp));
    }
}
