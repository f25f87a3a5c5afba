using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>Writes SQLAlchemy's expressions as SQL. A part that is not known becomes a hole.</summary>
internal static class SaExpressions
{
    private const int MaxDepth = 16;

    /// <summary>Functions that are written without parentheses.</summary>
    private static readonly string[] Keywords =
    [
        "current_timestamp",
        "current_date",
        "current_time",
        "localtimestamp",
        "localtime",
        "current_user",
    ];

    /// <summary>For a place where a string is a value, as in <c>server_default="new"</c>.</summary>
    public static string Of(Value? value, int depth = 0) =>
        value?.Resolved switch
        {
            _ when depth > MaxDepth => TextValue.Hole,
            TextValue text => Identifier.QuoteLiteral(text.ToString()),
            NumberValue number => number.ToString(),
            BoolValue truth => truth.IsTrue ? "true" : "false",
            NullValue => "NULL",
            OperatorValue operation => OfOperator(operation, depth + 1),
            Invocation call => OfCall(call, depth + 1),
            Reference { Target: Reference { Name: "c" or "columns" } } column => Sa.Quote(column.Name),
            _ => TextValue.Hole,
        };

    /// <summary>For a place where a string is SQL, as in <c>CheckConstraint("a > 0")</c>.</summary>
    public static string OfClause(Value? value) =>
        value?.Resolved is TextValue ? TextClause.Of(value).ToString() : Of(value);

    /// <summary>For a place where a string is a column, as in the list of an index.</summary>
    public static string OfColumn(Value? value, int depth = 0) =>
        value?.Resolved is TextValue ? Sa.Quote(Sa.TextOf(value)) : Of(value, depth);

    private static string OfOperator(OperatorValue operation, int depth)
    {
        var operands = operation.Operands.Select(operand => Of(operand, depth)).ToList();
        return (operation.Symbol, operands) switch
        {
            ("==", [var left, "NULL"]) => $"{left} IS NULL",
            ("!=", [var left, "NULL"]) => $"{left} IS NOT NULL",
            ("==", [var left, var right]) => $"{left} = {right}",
            ("!=" or "<" or "<=" or ">" or ">=", [var left, var right]) => $"{left} {operation.Symbol} {right}",
            ("-" or "*", [var left, var right]) => $"({left} {operation.Symbol} {right})",
            ("+", [var left, var right]) when operation.Operands[1] is NumberValue => $"({left} + {right})",
            ("&", [var left, var right]) => $"({left} AND {right})",
            ("|", [var left, var right]) => $"({left} OR {right})",
            ("~", [var only]) => $"NOT ({only})",
            _ => TextValue.Hole,
        };
    }

    private static string OfCall(Invocation call, int depth)
    {
        var arguments = call.Arguments;
        if (call.Receiver is Reference { Name: "func" })
        {
            var isKeyword = Keywords.Contains(call.Name, StringComparer.OrdinalIgnoreCase);
            return isKeyword ? call.Name.ToUpperInvariant() : $"{call.Name}({Joined(", ", arguments.Positional)})";
        }

        var isMethod = call.Receiver is Invocation or OperatorValue or Reference { Target: Reference { Name: "c" } };
        var subject = isMethod ? call.Receiver : arguments[0];
        return call.Name switch
        {
            "text" or "bindparams" => TextClause.Of(call).ToString(),
            "literal_column" => Sa.TextOf(arguments[0]),
            "column" or "Column" => Sa.Quote(Sa.NameOf(call)),
            "literal" or "inline_literal" or "label" or "DefaultClause" => Of(subject, depth),
            "true" or "false" or "null" => call.Name,
            "and_" => $"({Joined(" AND ", arguments.Positional)})",
            "or_" => $"({Joined(" OR ", arguments.Positional)})",
            "not_" => $"NOT ({Of(arguments[0], depth)})",
            "is_" => $"{Of(subject, depth)} IS {Of(arguments[0], depth)}",
            "isnot" or "is_not" => $"{Of(subject, depth)} IS NOT {Of(arguments[0], depth)}",
            "in_" => $"{Of(subject, depth)} IN ({Joined(", ", arguments[0]?.AsList ?? [Value.Unknown])})",
            "like" or "ilike" => $"{Of(subject, depth)} {call.Name} {Of(arguments[0], depth)}",
            "cast" => $"CAST({Of(subject, depth)} AS {SaTypes.Read(arguments[isMethod ? 0 : 1, "type_"]).Sql})",
            "asc" or "desc" => $"{OfColumn(subject, depth)} {call.Name.ToUpperInvariant()}",
            "nulls_first" or "nullsfirst" => $"{OfColumn(subject, depth)} NULLS FIRST",
            "nulls_last" or "nullslast" => $"{OfColumn(subject, depth)} NULLS LAST",
            _ => TextValue.Hole,
        };

        string Joined(string separator, IEnumerable<Value> values) =>
            string.Join(separator, values.Select(value => Of(value, depth)));
    }
}
