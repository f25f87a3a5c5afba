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
    private readonly HashSet<string> _thinnedTables = [];
    private List<string> _tableNames = [];

    /// <summary>Whether the statement names a table whose rows are no longer what the migration would have left.</summary>
    public bool Clouds(Step step) => _emptiedTables.Any(step.Mentions);

    public bool ReadsMadeUpValues(Step piece) => _madeUpColumns.Any(piece.Mentions);

    /// <summary>Whether a failure may be the judge's own doing: it made up the value, or removed the row that a new foreign key looks for.</summary>
    public bool Explains(Observation failure, Step piece) =>
        Clouds(failure.Step)
        || (failure.SqlState != "23502" && ReadsMadeUpValues(piece))
        || (
            failure.SqlState == "23503"
            && _thinnedTables.Any(table => table != failure.Target.Table && piece.Mentions(table))
        );

    /// <summary>A statement that read an emptied table may have left any other that it names unfilled.</summary>
    public void Follow(Step step)
    {
        if (!step.Redefines && !step.IsInert && Clouds(step))
        {
            _emptiedTables.UnionWith(_tableNames.Where(step.Mentions));
        }
    }

    /// <summary>Removes the cause of one NOT NULL failure: the rows that hold NULL, or else the constraint that refuses it.</summary>
    public bool SetAside(PostgresException error)
    {
        if (error is not { SqlState: "23502", SchemaName: { } schema, TableName: { } name, ColumnName: { } column })
        {
            return false;
        }

        var (table, removed) = (Sql.Name(schema, name), false);
        writer.WithoutTriggers(() =>
            removed =
                _session.Attempt(
                    $"DELETE FROM {table} WHERE {Sql.Name(column)} IS NULL",
                    $"ALTER TABLE {table} ALTER {Sql.Name(column)} DROP NOT NULL"
                )
                    is null
        );
        return removed;
    }

    /// <summary>Makes the statement succeed or leaves it out, keeping as many rows as it can. False when nothing helps.</summary>
    public bool GetPast(Step step, Observation failure)
    {
        var catalog = CatalogReader.Read(_session);
        var table = step.AlteredTable is { } name
            ? _session
                .Query($"SELECT coalesce(to_regclass({Sql.Literal(name)})::oid, 0)")
                .Select(row => catalog.Find(row.Number(0)))
                .Single()
            : catalog.Find(failure.Target.Schema, failure.Target.Table);
        if (step.Redefines && table is not null && RunWithRowsAside(step, table))
        {
            return true;
        }

        _tableNames = [.. catalog.Tables.Select(candidate => candidate.Name)];

        // Leaving an INSERT out spares the tables that it reads.
        if (step.StartsWith("insert") && table is not null && step.Mentions(table.Name))
        {
            _emptiedTables.Add(table.Name);
            return true;
        }

        return RunEmptied(
                step,
                catalog,
                [.. catalog.Tables.Where(candidate => candidate == table || step.Mentions(candidate.Name))]
            ) || RunEmptied(step, catalog, [.. catalog.Tables]);
    }

    private bool RunEmptied(Step step, Catalog catalog, List<PgTable> tables)
    {
        Delete(tables);
        DeleteOrphans(catalog, tables);
        return stage.Run(step) is null;
    }

    // Takes the rows out, runs the statement on the empty table, and puts back those that fit, with made-up values where it needs them.
    private bool RunWithRowsAside(Step step, PgTable table)
    {
        List<ResultRow> rows = [];
        writer.WithoutTriggers(() =>
            rows = _session.Query(
                $"SELECT {Sql.List(table.Columns.Select(column => Sql.Name(column.Name)))} FROM {table.QuotedName}"
            )
        );
        Delete([table]);
        if (stage.Run(step) is not null)
        {
            return false;
        }

        var catalog = CatalogReader.Read(_session);
        var changed = catalog.Find(table.Oid)!;
        var restored = rows.Select((row, ordinal) => Restore(row, ordinal, table, changed)).ToList();
        writer.WithoutTriggers(() =>
            _thinnedTables.UnionWith(writer.Insert(changed, restored) < restored.Count ? [changed.Name] : [])
        );
        DeleteOrphans(catalog, [changed]);
        return true;
    }

    private Row Restore(ResultRow saved, int ordinal, PgTable before, PgTable after)
    {
        var row = new Row();
        foreach (var column in after.Columns.Where(column => !column.IsGenerated))
        {
            var at = before.Columns.FindIndex(old => old.Number == column.Number);
            if (at < 0 && !column.IsRequired)
            {
                continue;
            }

            var value = at < 0 ? null : saved.Values[at];
            var isMadeUp = value is null
                ? !column.AllowsNull
                : before.Columns[at].TypeName != column.TypeName && !Fits(value, column);
            row[column.Number] = isMadeUp ? SampleValues.Of(column, ordinal) : value;
            if (isMadeUp)
            {
                _madeUpColumns.Add(column.Name);
            }
        }

        return row;
    }

    private bool Fits(string value, PgColumn column) =>
        _session.Query($"SELECT pg_input_is_valid({Sql.Literal(value)}, {Sql.Literal(column.TypeName)})")[0].Flag(0);

    private void Delete(List<PgTable> tables) =>
        writer.WithoutTriggers(() => _session.Run(tables.Select(table => $"DELETE FROM {table.QuotedName}")));

    // A made-up value need not have a parent: deleting its row would only hide the failures that come later.
    private void DeleteOrphans(Catalog catalog, List<PgTable> changed) =>
        writer.WithoutTriggers(() =>
        {
            var shrunk = writer.DeleteOrphans(catalog, changed, table =>
                table.Constraints.Where(key =>
                    key is { Kind: 'f', IsValid: true }
                    && !key.Columns.Any(number => _madeUpColumns.Contains(table.Column(number).Name))
                )
            );
            _thinnedTables.UnionWith(shrunk.Select(table => table.Name));
            _emptiedTables.UnionWith(
                shrunk.Union(changed).Where(table => !writer.HasRows(table)).Select(table => table.Name)
            );
        });
}
