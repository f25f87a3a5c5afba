using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>Writes Sequelize's values and <c>where</c> objects as SQL. What is not known becomes a hole.</summary>
internal static class SqlExpressions
{
    private const int MaxDepth = 12;

    private static readonly Dictionary<string, string> Comparisons = new(StringComparer.Ordinal)
    {
        ["$eq"] = "=",
        ["$ne"] = "!=",
        ["$gt"] = ">",
        ["$gte"] = ">=",
        ["$lt"] = "<",
        ["$lte"] = "<=",
        ["$like"] = "LIKE",
        ["$notLike"] = "NOT LIKE",
        ["$iLike"] = "ILIKE",
        ["$notILike"] = "NOT ILIKE",
        ["$regexp"] = "~",
        ["$notRegexp"] = "!~",
        ["$iRegexp"] = "~*",
        ["$notIRegexp"] = "!~*",
    };

    public static bool IsHelper(string name) =>
        name is "literal" or "fn" or "col" or "cast" or "where" or "and" or "or" or "json";

    public static string Of(Value? value) => Of(value, depth: 0);

    /// <summary>A WHERE clause after a space, or nothing for an empty object.</summary>
    public static string Where(Value? where) =>
        where is null or { IsNull: true } or { AsMap: { Entries.Count: 0, IsPartial: false } }
            ? ""
            : $" WHERE {Condition(where)}";

    public static string Condition(Value? where) => Condition(where ?? Value.Unknown, column: null, "AND", depth: 0);

    public static string Deferrable(Value mode) =>
        DataTypes.KeyOf(mode) switch
        {
            "INITIALLY_DEFERRED" => "DEFERRABLE INITIALLY DEFERRED",
            "INITIALLY_IMMEDIATE" => "DEFERRABLE INITIALLY IMMEDIATE",
            "NOT" => "NOT DEFERRABLE",
            _ => throw new UnreadableCallException(),
        };

    private static string Of(Value? value, int depth)
    {
        if (depth == MaxDepth)
        {
            throw new UnreadableCallException();
        }

        return value?.Resolved switch
        {
            ListValue list => $"ARRAY[{All(list.Items)}]",
            Invocation { Name: "literal" } call => ScriptLiterals.Text(call.Arguments[0]),
            Invocation { Name: "col" } call => Column(ScriptLiterals.Text(call.Arguments[0])),
            Invocation { Name: "fn" } call =>
                $"{ScriptLiterals.Text(call.Arguments[0])}({All(call.Arguments.Positional.Skip(1))})",
            Invocation { Name: "cast" } call =>
                $"CAST({Of(call.Arguments[0], depth + 1)} AS {ScriptLiterals.Text(call.Arguments[1])})",
            MapValue map when map["$col"] is { } column => Column(ScriptLiterals.Text(column)),
            _ => ScriptLiterals.Spread(value),
        };

        string All(IEnumerable<Value> items) => string.Join(", ", items.Select(item => Of(item, depth + 1)));
    }

    private static string Column(string path) => string.Join('.', path.Split('.').Select(Identifier.Quote));

    /// <param name="column">The column that the enclosing object has named, if any.</param>
    private static string Condition(Value where, string? column, string connective, int depth)
    {
        if (depth == MaxDepth)
        {
            throw new UnreadableCallException();
        }

        IEnumerable<string> parts = where.Resolved switch
        {
            MapValue { IsPartial: false } map => map.Entries.Select(entry =>
                Entry(entry.Key, entry.Value, column, depth + 1)
            ),
            MapValue => [TextValue.Hole],
            ListValue list => list.Items.Select(item => Condition(item, column, "AND", depth + 1)),
            Invocation { Name: "where", Arguments.Positional: [var left, var right] } =>
            [
                Test(Of(left), right, depth + 1),
            ],
            _ => [column is null ? Of(where) : Compare(column, "$eq", where)],
        };
        return string.Join($" {connective} ", parts.DefaultIfEmpty("true"));
    }

    private static string Entry(string key, Value value, string? column, int depth)
    {
        if (key is "$and" or "$or")
        {
            return $"({Condition(value, column, key[1..].ToUpperInvariant(), depth)})";
        }

        if (key == "$not" && value.AsMap is not null)
        {
            return $"NOT ({Condition(value, column, "AND", depth)})";
        }

        if (key.StartsWith('$'))
        {
            return column is null ? TextValue.Hole : Compare(column, key, value);
        }

        // A name with a dot, or inside another one, is a path into JSON.
        return column is null && !key.Contains('.') ? Test(Identifier.Quote(key), value, depth) : TextValue.Hole;
    }

    private static string Test(string column, Value value, int depth) =>
        value.AsList is null ? Condition(value, column, "AND", depth) : Compare(column, "$in", value);

    private static string Compare(string column, string symbol, Value value) =>
        (symbol, value.Resolved) switch
        {
            ("$eq", NullValue) or ("$is", NullValue or BoolValue) => $"{column} IS {Of(value)}",
            ("$ne", NullValue) or ("$not", NullValue or BoolValue) => $"{column} IS NOT {Of(value)}",
            ("$not", ListValue) => Compare(column, "$notIn", value),
            ("$not", _) => Compare(column, "$ne", value),
            ("$col", _) => $"{column} = {Column(ScriptLiterals.Text(value))}",
            ("$in" or "$notIn", ListValue { Items: [] }) => symbol == "$in" ? "false" : "true",
            ("$in" or "$notIn", ListValue) =>
                $"{column} {(symbol == "$in" ? "IN" : "NOT IN")} ({ScriptLiterals.Spread(value)})",
            ("$between", ListValue { Items: [var low, var high] }) => $"{column} BETWEEN {Of(low)} AND {Of(high)}",
            ("$notBetween", ListValue { Items: [var low, var high] }) =>
                $"{column} NOT BETWEEN {Of(low)} AND {Of(high)}",
            _ => Comparisons.TryGetValue(symbol, out var comparison)
                ? $"{column} {comparison} {Of(value)}"
                : TextValue.Hole,
        };
}
