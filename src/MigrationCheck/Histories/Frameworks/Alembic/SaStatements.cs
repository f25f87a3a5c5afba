using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>Writes the INSERT, UPDATE and DELETE statements that are built with SQLAlchemy Core.</summary>
internal static class SaStatements
{
    /// <summary>The calls of a chain such as <c>users.update().where(...).values(...)</c>, first to last.</summary>
    public static List<Invocation> ChainOf(Value statement)
    {
        var chain = new List<Invocation>();
        for (
            var link = statement.Resolved as Invocation;
            link is not null;
            link = link.Receiver?.Resolved as Invocation
        )
        {
            chain.Add(link);
        }

        chain.Reverse();
        return chain;
    }

    public static TableName? TableOf(Value? table) =>
        Sa.IsCall(table, "table", "Table") is { } call
            ? TableName.Of(call.Arguments[0, "name"], call.Arguments["schema"])
            : null;

    public static bool IsWrite(Invocation link) => link.Name is "insert" or "update" or "delete";

    /// <summary>Null when the table is not known, or the chain has a call that is not.</summary>
    public static string? Write(List<Invocation> chain)
    {
        var links = chain.SkipWhile(link => !IsWrite(link)).ToList();
        var start = links[0];
        var table = TableOf(start.Receiver) ?? TableOf(start.Arguments[0]);
        var hasOldStyleArguments = start.Arguments.All.Any(argument => TableOf(argument) is null);
        if (table is null || hasOldStyleArguments || links.Skip(1).Any(link => link.Name is not ("where" or "values")))
        {
            return null;
        }

        var values = ValuesOf(links);
        var conditions = links
            .Where(link => link.Name == "where")
            .SelectMany(link => link.Arguments.Positional)
            .ToList();
        var where =
            conditions.Count == 0 ? "" : $" WHERE {string.Join(" AND ", conditions.Select(SaExpressions.OfClause))}";
        if (start.Name == "delete")
        {
            return $"DELETE FROM {table}{where}";
        }

        if (values.IsPartial || values.Entries.Count == 0)
        {
            return null;
        }

        var assignments = values.Entries.Select(entry => $"{Sa.Quote(entry.Key)} = {SaExpressions.Of(entry.Value)}");
        return start.Name == "insert"
            ? Insert(table, values)
            : $"UPDATE {table} SET {string.Join(", ", assignments)}{where}";
    }

    public static string Insert(TableName table, MapValue row) =>
        $"INSERT INTO {table} ({Sa.QuoteAll(row.Entries.Keys)}) "
        + $"VALUES ({string.Join(", ", row.Entries.Values.Select(value => SaExpressions.Of(value)))})";

    /// <summary>Whether the table gives some columns a value in Python, which then goes into each write.</summary>
    public static bool HasClientDefaults(Value? table) =>
        Sa.IsCall(table, "Table") is { } call
        && call.Arguments.Positional.Exists(column =>
            Sa.IsCall(column, "Column")?.Arguments is { } options
            && (options["default"] ?? options["onupdate"]) is not null
        );

    private static MapValue ValuesOf(List<Invocation> links)
    {
        var values = new MapValue();
        foreach (var link in links.Where(link => link.Name == "values"))
        {
            values.AddAll(link.Arguments.Named);
            if (link.Arguments[0] is { } given)
            {
                values.AddAll(given.AsMap ?? Value.Unknown);
            }
        }

        return values;
    }
}
