using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>Types INSERT, UPDATE and DELETE, and checks that each value can be stored in its column.</summary>
internal sealed class WriteTyper(Typer typer)
{
    public void Check(DataOperation write, NameScope outer)
    {
        var scope = typer.Queries.AddCommonTables(write.With, outer);
        var table = typer.Sources.OfRelation(write.Table.Name);
        var target = write.Alias is null ? table : table.As(new Alias(write.Alias, Columns: []));

        switch (write)
        {
            case Insert insert:
                CheckInsert(insert, table, scope);
                break;
            case Update update:
                CheckUpdate(update, table, RowScope(write, target, scope));
                break;
            case Delete:
                typer.Condition(write.Where, RowScope(write, target, scope), "WHERE");
                break;
        }
    }

    private NameScope RowScope(DataOperation write, RowSource target, NameScope scope)
    {
        if (write is Update { ProposedBy: not null })
        {
            return scope.With(target, target.As(new Alias("excluded", Columns: [])));
        }

        return typer.Sources.Add(write.From, scope.With(target));
    }

    private void CheckUpdate(Update update, RowSource table, NameScope scope)
    {
        typer.Condition(update.Where, scope, "WHERE");
        foreach (var assignment in update.Assignments)
        {
            Store(typer.Type(assignment.Value, scope), ColumnOf(table, assignment.Column), table);
        }
    }

    private void CheckInsert(Insert insert, RowSource table, NameScope scope)
    {
        var columns = insert.Columns.Select(name => ColumnOf(table, name)).ToList();
        if (insert.Columns.Count == 0 && !table.IsOpen)
        {
            columns.AddRange(table.Columns);
        }

        foreach (var row in RowsOf(insert.Source, scope))
        {
            // The values cannot be paired with their columns.
            if (insert.SetsPartOfColumn || row.Count > columns.Count)
            {
                continue;
            }

            foreach (var (value, column) in row.Zip(columns))
            {
                Store(value, column, table);
            }
        }
    }

    private IEnumerable<List<Operand>> RowsOf(Query? source, NameScope scope)
    {
        if (source is null)
        {
            return [];
        }

        // The rows of a plain VALUES list are not brought to a common type, but each is converted to the columns'.
        if (source is { Values.Count: > 0, With: [], Clauses: [], DropsRows: false })
        {
            var rows = source.Values.Select(row => typer.TypeAll(row, scope));
            return rows.Where(row =>
                !row.Exists(value => value.Expr is Star or OtherExpr { Selection: Selection.AllFields })
            );
        }

        var outputs = typer.Queries.OutputsOf(source, scope);
        return outputs is null ? [] : [outputs.ConvertAll(output => output.Value)];
    }

    private TypedColumn ColumnOf(RowSource table, string name)
    {
        var column = table.Columns.FirstOrDefault(column => column.Name == name);
        if (column is null && !table.MayHaveOtherNames)
        {
            typer.Columns.ReportMissing(new QualifiedName(Schema: null, name), [table]);
        }

        return column ?? new TypedColumn(name, Type: null);
    }

    private void Store(Operand value, TypedColumn column, RowSource table) =>
        typer.Conversions.Assign(value, column.Type, $"column {table.Name}.{column.Name}", column.IsDoubtful);
}
