using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Writes seed data, with one statement for each row.</summary>
internal sealed class SeedSql(Operation operation, EfCoreHistory history)
{
    public List<string> Inserts()
    {
        var names = operation.Names("column");
        var table = history.Schema.Table(operation.TableName);

        // Npgsql asks its model whether a column is GENERATED ALWAYS. For any other, the clause changes nothing.
        var setsNumber = names.Exists(name => table?.Column(name)?.Sequence is not null);
        var start = $"INSERT INTO {operation.Table} ({Identifier.QuoteAll(names)})";
        var overriding = setsNumber ? " OVERRIDING SYSTEM VALUE" : "";
        return Rows("column", "value")
            .ConvertAll(row => $"{start}{overriding} VALUES ({string.Join(", ", row.Select(cell => cell.Sql))})");
    }

    public List<string> Updates()
    {
        var assignments = Rows("column", "value")
            .ConvertAll(row => string.Join(", ", row.Select(cell => $"{cell.Column} = {cell.Sql}")));

        // EF Core generates an update without columns when only a value that the database makes has changed.
        return
        [
            .. assignments
                .Zip(Conditions())
                .Where(pair => pair.First != "")
                .Select(pair => $"UPDATE {operation.Table} SET {pair.First} WHERE {pair.Second}"),
        ];
    }

    public List<string> Deletes() => Conditions().ConvertAll(key => $"DELETE FROM {operation.Table} WHERE {key}");

    private static string Test(Cell cell) =>
        cell.Sql == "NULL" ? $"{cell.Column} IS NULL" : $"{cell.Column} = {cell.Sql}";

    private List<string> Conditions() =>
        Rows("keyColumn", "keyValue").ConvertAll(row => string.Join(" AND ", row.Select(Test)));

    private List<List<Cell>> Rows(string columnParameter, string valueParameter)
    {
        var names = operation.Names(columnParameter);
        var rows = ValuesOf(operation[columnParameter], valueParameter);
        operation.IsInDoubt |= rows.Exists(row => row.Count != names.Count);
        return rows.ConvertAll(row => names.Zip(row, CellOf).ToList());
    }

    private List<IReadOnlyList<Value>> ValuesOf(Value? columns, string parameter)
    {
        var values = operation[parameter] ?? Value.Null;
        if (EfValues.GridOf(values) is { } grid)
        {
            return [.. grid.Select(row => row.AsList ?? [])];
        }

        if (columns?.AsList is not null)
        {
            return [values.AsList ?? []];
        }

        // With one column, a list holds a value for each row, unless it is that column's own array.
        var named = operation.Source.Arguments.Named;
        var isOneValue = named[parameter] is not null || values.AsList is null;
        return isOneValue
            ?
            [
                [values],
            ]
            : [.. values.AsList!.Select(value => (IReadOnlyList<Value>)[value])];
    }

    private Cell CellOf(string name, Value value)
    {
        // The column's type only matters for an enum, so the schema is not asked otherwise.
        var type = history.Enums.Count > 0 ? history.Schema.Table(operation.TableName)?.Column(name)?.Type : null;
        var enumType = history.Enums.Keys.FirstOrDefault(key => key.Split('.')[^1] == type?.Name.Name);
        return new Cell(Identifier.Quote(name), EfValues.Literal(value, enumType, history.Enums));
    }

    private sealed record Cell(string Column, string Sql);
}
