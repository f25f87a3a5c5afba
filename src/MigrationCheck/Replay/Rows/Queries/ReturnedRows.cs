using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows.Expressions;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>Describes what the RETURNING clause of an INSERT in a WITH clause yields.</summary>
internal static class ReturnedRows
{
    /// <summary>Null when the inserted rows are not known.</summary>
    public static Source? Of(QueryEvaluator queries, Insert insert, Scope scope)
    {
        var rows = queries.Rows;
        if (
            insert is not { Source: { } query, MaySkipRows: false }
            || rows.Catalog.FindTable(insert.Table.Name) is not { IsAssumed: false } table
            || Triggers.MaySkipRows(table, Writes.Insert)
            || queries.Describe(query, scope).AsSource() is not { IsOpen: false } given
        )
        {
            return null;
        }

        var names =
            insert.Columns.Count > 0 ? insert.Columns.ToList() : [.. table.Columns.Select(column => column.Name)];
        int? PositionOf(Column column) =>
            names.IndexOf(column.Name) is >= 0 and var at
            && at < given.Fields.Count
            && column.Keeps(given.Fields[at].Type)
            && !Triggers.MayFill(column)
                ? at
                : null;
        var inserted = Source.Of(table, table.Name, column =>
            Field.Of(column.Name, column.Type, () =>
                PositionOf(column) is { } at && !column.IsNeverNull
                    ? given.Fields[at].Value.Value
                    : rows.AnyValue(column, !column.IsNeverNull)
            )
        ) with
        {
            Table = null,
            HasRow = given.HasRow,
            IsEmpty = given.IsEmpty,
            Derivations = new(() =>
                given
                    .Derivations.Value.ToList()
                    .ConvertAll(row =>
                        row with
                        {
                            Values =
                            [
                                .. table.Columns.Select(column =>
                                    PositionOf(column) is { } at ? row.Values.ElementAtOrDefault(at) : null
                                ),
                            ],
                        }
                    )
            ),
        };
        var inner = new Scope(scope) { CommonTables = { [table.Name] = inserted } };
        return queries
            .Describe(
                new Query
                {
                    From = [new FromTable(new TableName(new QualifiedName(null, table.Name)), null)],
                    Outputs = insert.Returning,
                },
                inner
            )
            .AsSource();
    }
}
