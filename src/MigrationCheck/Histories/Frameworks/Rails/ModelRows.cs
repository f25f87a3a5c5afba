using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Some rows of a model's table, such as <c>User.where(admin: nil)</c>.</summary>
internal sealed class ModelRows(Session session, string model, string table, IReadOnlyList<string> conditions)
    : HostValue(model)
{
    private bool _negatesNext;

    public override bool ReachesDatabase => false;

    private string Filter => conditions.Count == 0 ? "" : $" WHERE {string.Join(" AND ", conditions)}";

    public override Value? Call(Invocation call)
    {
        var arguments = call.Arguments;
        switch (call.Name)
        {
            case "all" or "unscoped" or "in_batches" or "order" or "reorder" when arguments.Block is null:
                return arguments["start"] is null && arguments["finish"] is null ? this : null;

            // The batches together are all the rows.
            case "in_batches" when arguments.Block is { } block && (arguments["start"] ?? arguments["finish"]) is null:
                session.Code.Call(block, this);
                return Null;
            case "where" when !arguments.All.Any():
                return new ModelRows(session, Path, table, conditions) { _negatesNext = true };
            case "where" or "not" when Fragment(arguments, Comparison, " AND ") is { } condition:
                var term = _negatesNext ? $"NOT ({condition})" : $"({condition})";
                return new ModelRows(session, Path, table, [.. conditions, term]);
            case "update_all" when Fragment(arguments, Assignment, ", ") is { } assignments:
                session.Output.Send(call.Place, $"UPDATE {RailsNames.QuoteTable(table)} SET {assignments}{Filter}");
                return Unknown;
            case "delete_all" when !arguments.All.Any():
                session.Output.Send(call.Place, $"DELETE FROM {RailsNames.QuoteTable(table)}{Filter}");
                return Unknown;
            default:
                return null;
        }
    }

    private static string? WithBindings(string sql, IReadOnlyList<Value> values)
    {
        var parts = values.Count == 0 ? [sql] : sql.Split('?');
        if (parts.Length != values.Count + 1)
        {
            return null;
        }

        return parts[0]
            + string.Concat(values.Select((value, i) => Listed(value.AsList ?? [value], column: null) + parts[i + 1]));
    }

    private static string Listed(IEnumerable<Value> values, KnownColumn? column) =>
        string.Join(", ", values.Select(value => ColumnValues.ToSql(value, column)).DefaultIfEmpty("NULL"));

    private static string Assignment(KnownColumn column, Value value) =>
        $"{RailsNames.Quote(column.Name)} = {ColumnValues.ToSql(value, column)}";

    private static string Comparison(KnownColumn column, Value value)
    {
        var name = RailsNames.Quote(column.Name);
        if (value.AsList is not { } choices || column.Type is { IsArray: true })
        {
            return value.IsNull ? $"{name} IS NULL" : Assignment(column, value);
        }

        var among = $"{name} IN ({Listed(choices.Where(choice => !choice.IsNull), column)})";
        return choices.Any(choice => choice.IsNull) ? $"({among} OR {name} IS NULL)" : among;
    }

    /// <summary>SQL from a string with its bindings, or from a hash by column. Null when it is anything else.</summary>
    private string? Fragment(Arguments arguments, Func<KnownColumn, Value, string> write, string separator)
    {
        var values = arguments.Positional is [{ AsList: { } list }] ? list : arguments.Positional;
        if (values is [{ Resolved: TextValue sql }, ..])
        {
            return arguments.Named.Entries.Count == 0 ? WithBindings(sql.ToString(), [.. values.Skip(1)]) : null;
        }

        var hash = values.Count == 0 ? arguments.Named : values[0].AsMap;
        if (hash is not { IsPartial: false, Entries.Count: > 0 } || values.Count > 1)
        {
            return null;
        }

        // A key that is no column may be an association or an alias.
        var parts = hash
            .Entries.Select(entry => session.Column(table, entry.Key) is { } column ? write(column, entry.Value) : null)
            .ToList();
        return parts.Contains(null) ? null : string.Join(separator, parts);
    }
}
