using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>Writes the SQL for the calls of the query interface that change rows.</summary>
internal static class RowCommands
{
    /// <summary>Null for another method.</summary>
    public static Func<string>? For(Invocation call)
    {
        var arguments = call.Arguments;
        var table = new SequelizeTable(arguments[0]).Quoted;
        return call.Name switch
        {
            "bulkInsert" => () => Whole(Insert(table, arguments[1], OptionsObject.Of(arguments[2]))),
            "bulkUpdate" => () => Whole(Update(table, OptionsObject.Of(arguments[1]), arguments[2])),
            "bulkDelete" => () => Whole(Delete(table, arguments[1], OptionsObject.Of(arguments[2]))),
            "insert" or "update" or "upsert" or "delete" or "increment" or "decrement" => () =>
                throw new UnreadableCallException(),
            _ => null,
        };
    }

    private static string Whole(string sql) => TextValue.HasHole(sql) ? throw new UnreadableCallException() : sql;

    private static string Insert(string table, Value? records, OptionsObject options)
    {
        List<OptionsObject> rows = [.. OptionsObject.ItemsOf(records).Select(OptionsObject.Of)];
        List<string> columns = [.. rows.SelectMany(row => row.Map.Entries.Keys).Distinct()];
        if (columns.Count == 0 || options["updateOnDuplicate"] is not null)
        {
            throw new UnreadableCallException();
        }

        // A row that leaves out a column of the others gets NULL there, and not the default.
        var tuples = rows.Select(row =>
            $"({string.Join(", ", columns.Select(column => SqlExpressions.Of(row[column] ?? Value.Null)))})"
        );
        return $"INSERT INTO {table} ({Identifier.QuoteAll(columns)}) VALUES {string.Join(", ", tuples)}"
            + options.Keyword("ON CONFLICT DO NOTHING", "ignoreDuplicates");
    }

    private static string Update(string table, OptionsObject values, Value? where)
    {
        var assignments = values.Map.Entries.Select(entry =>
            $"{Identifier.Quote(entry.Key)} = {Assigned(entry.Value)}"
        );
        return $"UPDATE {table} SET {string.Join(", ", assignments.DefaultIfEmpty(TextValue.Hole))}"
            + SqlExpressions.Where(where);

        static string Assigned(Value value) => value.IsUnknown ? SqlExpressions.Of(value) : ScriptLiterals.Bound(value);
    }

    private static string Delete(string table, Value? where, OptionsObject options) =>
        options.Flag("truncate")
            ? $"TRUNCATE {table}{options.Keyword("RESTART IDENTITY", "restartIdentity")}"
                + options.Keyword("CASCADE", "cascade")
            : $"DELETE FROM {table}{SqlExpressions.Where(where)}";
}
