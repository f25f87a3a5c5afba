using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>Writes the <c>where</c> family of Knex's query builder.</summary>
internal static class Conditions
{
    /// <summary>Null for a call of another family. A name such as <c>orWhereNotIn</c> is read part by part.</summary>
    public static (string Connector, string Sql)? Read(KnexFrontEnd knex, ChainCall call)
    {
        string[] starts = ["where", "andWhere", "orWhere"];
        if (starts.FirstOrDefault(start => call.Name.StartsWith(start, StringComparison.Ordinal)) is not { } prefix)
        {
            return null;
        }

        var rest = call.Name[prefix.Length..];
        var isNegated = rest.StartsWith("Not", StringComparison.Ordinal);
        var test = isNegated ? rest["Not".Length..] : rest;
        return (prefix == "orWhere" ? "or" : "and", Test(knex, test, call, isNegated ? "not " : ""));
    }

    private static string Test(KnexFrontEnd knex, string test, ChainCall call, string not) =>
        test switch
        {
            "" => Plain(knex, call, not),
            "Null" => $"{knex.Name(call[0])} is {not}null",
            "In" => In(knex, call[0], call[1], not),
            "Raw" => new RawQuery(knex, call[0], call[1]).AsPart(),
            "Exists" => $"{not}exists {Parenthesized(knex, call[0])}",
            "Like" or "ILike" => $"{knex.Name(call[0])} {not}{test.ToLowerInvariant()} {knex.Parameter(call[1])}",
            "Between" => Between(knex, call[0], call[1], not),
            "Column" when call.All is [var left, var right] => $"{not}{knex.Name(left)} = {knex.Name(right)}",
            _ => TextValue.Hole,
        };

    private static string Plain(KnexFrontEnd knex, ChainCall call, string not) =>
        call.All switch
        {
            [RawQuery raw] => not + raw.AsPart(),
            [FunctionValue group] => knex.QueryOf(group).Conditions() is { Length: > 0 } sql ? $"{not}({sql})" : "",
            [BoolValue truth] => not + Text(truth),
            [{ AsMap: { IsPartial: false } entries }] => AllEqual(knex, entries, not),
            [var column, var value] => Comparison(knex, column, "=", value, not),
            [var column, { AsString: { } symbol }, var value] => Comparison(knex, column, symbol, value, not),
            _ => TextValue.Hole,
        };

    private static string AllEqual(KnexFrontEnd knex, MapValue entries, string not)
    {
        var tests = entries
            .Entries.ToList()
            .Select(entry => Comparison(knex, Value.Of(entry.Key), "=", entry.Value, not));
        return string.Join(" and ", tests);
    }

    private static string Comparison(KnexFrontEnd knex, Value column, string written, Value value, string not)
    {
        var symbol = written.Trim().ToLowerInvariant();
        return symbol switch
        {
            "in" or "not in" => not + In(knex, column, value, symbol == "in" ? "" : "not "),
            "between" or "not between" => not + Between(knex, column, value, symbol == "between" ? "" : "not "),
            "=" or "is" when value.IsNull => $"{knex.Name(column)} is {not}null",
            "is" or "is not" => $"{not}{knex.Name(column)} {symbol} {Inline(value)}",
            _ => $"{not}{knex.Name(column)} {symbol} {knex.Parameter(value)}",
        };
    }

    private static string In(KnexFrontEnd knex, Value column, Value values, string not)
    {
        if (values.AsList is [])
        {
            return not == "" ? "1 = 0" : "1 = 1";
        }

        if (column.AsList is not null)
        {
            return TextValue.Hole;
        }

        var set = values.AsList is { } items
            ? $"({Commas(items.Select(knex.Parameter))})"
            : Parenthesized(knex, values);
        return $"{knex.Name(column)} {not}in {set}";
    }

    private static string Between(KnexFrontEnd knex, Value column, Value bounds, string not) =>
        bounds.AsList is [var low, var high]
            ? $"{knex.Name(column)} {not}between {knex.Parameter(low)} and {knex.Parameter(high)}"
            : TextValue.Hole;

    private static string Parenthesized(KnexFrontEnd knex, Value query) =>
        query.Resolved is QueryBuilder or FunctionValue ? knex.Parameter(query) : $"({knex.Parameter(query)})";
}
