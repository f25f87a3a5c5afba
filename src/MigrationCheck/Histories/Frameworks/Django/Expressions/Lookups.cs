using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Django.Expressions;

/// <summary>Writes the test at the end of <c>total__gte=0</c>.</summary>
internal static class Lookups
{
    private static readonly HashSet<string> Names =
    [
        .. "exact iexact gt gte lt lte in range isnull regex iregex contains icontains startswith".Split(' '),
        .. "istartswith endswith iendswith contained_by overlap has_key has_keys has_any_keys".Split(' '),
        .. "fully_lt fully_gt not_lt not_gt adjacent_to".Split(' '),
    ];

    public static bool IsLookup(string name) => Names.Contains(name);

    public static bool IsRange(FieldType type) =>
        type.Item is null && type.Name.EndsWith("range", StringComparison.Ordinal);

    /// <summary>The lookup that a class such as <c>GreaterThan</c> stands for.</summary>
    public static string? NameOfClass(string name) =>
        name switch
        {
            "Exact" or "IExact" or "In" or "IsNull" or "Range" or "Regex" => name.ToLowerInvariant(),
            "GreaterThan" => "gt",
            "GreaterThanOrEqual" => "gte",
            "LessThan" => "lt",
            "LessThanOrEqual" => "lte",
            _ => null,
        };

    public static string Write(ExpressionWriter writer, Term left, string lookup, Value right)
    {
        var isCollection = left.Type is { } type && (type.Item is not null || type.IsJson || IsRange(type));
        var holdsParts = isCollection || left.Type?.Sql == "hstore";
        return lookup switch
        {
            "isnull" when right.AsBool is { } isNull => $"{left.Sql} IS {(isNull ? "NULL" : "NOT NULL")}",
            "exact" or "iexact" when right.IsNull => $"{left.Sql} IS NULL",
            "exact" when left.Type?.Sql == "boolean" && right.AsBool is { } truth => (truth ? "" : "NOT ") + left.Sql,
            "iexact" => $"UPPER({left.Sql}::text) = UPPER({Right(right)})",
            "in" when right.AsList is { } items => Among(items),
            "range" when right.AsList is [var low, var high] => $"{left.Sql} BETWEEN {Right(low)} AND {Right(high)}",
            "regex" => $"{left.Sql}::text ~ {Right(right)}",
            "iregex" => $"{left.Sql}::text ~* {Right(right)}",
            "has_key" => $"{left.Sql} ? {writer.Operand(right)}",
            "has_keys" => $"{left.Sql} ?& {writer.Operand(right, FieldType.Text.ArrayOf(size: null))}",
            "has_any_keys" => $"{left.Sql} ?| {writer.Operand(right, FieldType.Text.ArrayOf(size: null))}",
            "contains" when holdsParts => $"{left.Sql} @> {Right(right)}",
            _ when OperatorOf(lookup) is { } symbol => $"{left.Sql} {symbol} {Right(right)}",
            _ => Like(left, lookup, right.AsString) ?? writer.GiveUp(),
        };

        string Right(Value value) => writer.Operand(value, left.Type);

        string Among(IReadOnlyList<Value> items)
        {
            var constants = items.Where(item => !item.IsNull).Select(Right).Distinct().ToList();
            return constants.Count == 0 ? "false" : $"{left.Sql} IN ({string.Join(", ", constants)})";
        }
    }

    private static string? OperatorOf(string lookup) =>
        lookup switch
        {
            "exact" => "=",
            "gt" => ">",
            "gte" => ">=",
            "lt" => "<",
            "lte" => "<=",
            "contained_by" => "<@",
            "overlap" => "&&",
            "fully_lt" => "<<",
            "fully_gt" => ">>",
            "not_lt" => "&>",
            "not_gt" => "&<",
            "adjacent_to" => "-|-",
            _ => null,
        };

    private static string? Like(Term left, string lookup, string? text)
    {
        var escaped = string.Concat(
            (text ?? "").Select(letter => letter is '\\' or '%' or '_' ? $"\\{letter}" : $"{letter}")
        );
        var pattern = lookup switch
        {
            "contains" or "icontains" => $"%{escaped}%",
            "startswith" or "istartswith" => $"{escaped}%",
            "endswith" or "iendswith" => $"%{escaped}",
            _ => null,
        };
        if (text is null || pattern is null)
        {
            return null;
        }

        var literal = Identifier.QuoteLiteral(pattern);
        var ignoresCase = lookup[0] == 'i';
        return ignoresCase ? $"UPPER({left.Sql}::text) LIKE UPPER({literal})" : $"{left.Sql}::text LIKE {literal}";
    }
}
