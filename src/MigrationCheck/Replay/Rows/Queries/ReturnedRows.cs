using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>
/// Describes what an INSERT in a WITH clause yields, as in
/// <c>WITH added AS (INSERT INTO teams (owner_id) SELECT id FROM users RETURNING id, owner_id)</c>.
/// </summary>
internal sealed class ReturnedRows
{
    private readonly IReadOnlyRowFacts _rows;
    private readonly Table _table;

    // The rows of the INSERT's query, and the names of the columns that their values go into.
    private readonly Source _given;
    private readonly List<string> _targetNames;

    private ReturnedRows(IReadOnlyRowFacts rows, Table table, Insert insert, Source given)
    {
        _rows = rows;
        _table = table;
        _given = given;
        _targetNames =
            insert.Columns.Count > 0 ? [.. insert.Columns] : [.. table.Columns.Select(column => column.Name)];
    }

    /// <summary>The rows of the RETURNING clause, or null when the inserted rows are not known.</summary>
    public static Source? Of(QueryEvaluator queries, Insert insert, Scope scope)
    {
        if (insert is not { Source: { } query, MaySkipRows: false })
        {
            return null;
        }

        var table = queries.Rows.Catalog.FindTable(insert.Table.Name);
        if (table is null || table.IsAssumed || Triggers.MaySkipRows(table, Writes.Insert))
        {
            return null;
        }

        var given = queries.Describe(query, scope).AsSource();
        if (given.IsOpen)
        {
            return null;
        }

        // RETURNING is read as a SELECT from a WITH query that has the table's name and holds only the new rows.
        var newRows = new ReturnedRows(queries.Rows, table, insert, given).NewRows();
        var withNewRows = new Scope(scope) { CommonTables = { [table.Name] = newRows } };
        var tableName = new TableName(new QualifiedName(Schema: null, table.Name));
        var returning = new Query { From = [new FromTable(tableName, Alias: null)], Outputs = insert.Returning };
        return queries.Describe(returning, withNewRows).AsSource();
    }

    private Source NewRows() =>
        Source.Of(_table, _table.Name, column => Field.Of(column.Name, column.Type, () => ValueOf(column))) with
        {
            // These are not all of the table's rows, so the source must not pass for the table.
            Table = null,
            HasRow = _given.HasRow,
            IsEmpty = _given.IsEmpty,
            Derivations = new(() => [.. _given.Derivations.Value.Select(InOrderOfColumns)]),
        };

    private Term ValueOf(Column column)
    {
        // A NOT NULL column returns no NULL whatever it was given, since the INSERT would have failed.
        if (GivenPositionOf(column) is { } position && !column.IsNeverNull)
        {
            return _given.Fields[position].Value.Value;
        }

        return _rows.AnyValue(column, mayBeNull: !column.IsNeverNull);
    }

    private Derivation InOrderOfColumns(Derivation row)
    {
        return row with { Values = [.. _table.Columns.Select(GivenValueOf)] };

        Term? GivenValueOf(Column column) =>
            GivenPositionOf(column) is { } position ? row.Values.ElementAtOrDefault(position) : null;
    }

    /// <summary>The position of the given value that a column stores unchanged, if there is one.</summary>
    private int? GivenPositionOf(Column column)
    {
        var position = _targetNames.IndexOf(column.Name);
        if (position < 0 || position >= _given.Fields.Count)
        {
            return null;
        }

        var isStoredUnchanged = column.StoresUnchanged(_given.Fields[position].Type) && !Triggers.MayFill(column);
        return isStoredUnchanged ? position : null;
    }
}
