using MigrationCheck.Parsing.Native;

namespace MigrationCheck.Parsing.Outlines;

/// <summary>
/// How many times larger than a stored value the values in a query can become. <c>a || a</c> doubles a value, and
/// thirty subqueries that each do so would fill the server's memory before any timeout struck.
/// </summary>
internal static class ValueGrowth
{
    // A constant of this length counts as one stored value.
    private const double CharactersOfValue = 1000;

    // The most that encoding, or a cast to text, makes of one byte.
    private const double EscapeLength = 4;

    // Bytes become two digits each when they are cast back to text.
    private const double HexLength = 2;

    public static double Of(Node statement) => Of(statement, columnSize: 1);

    /// <param name="columnSize">The growth of the columns that are in scope.</param>
    private static double Of(Node node, double columnSize) =>
        node.Key switch
        {
            "ColumnRef" => columnSize,
            "A_Const" => (node["sval"u8]["sval"u8].Text.Length + 1) / CharactersOfValue,
            "SelectStmt" or "larg" or "rarg" when node["targetList"u8].Exists => OfSelect(node, columnSize),
            "SelectStmt" or "larg" or "rarg" or "JoinExpr" or "ctes" or "fromClause" => InTurn(node, columnSize),
            "FuncCall" => OfCall(node, columnSize),
            "TypeCast" when node["typeName"u8]["names"u8].Strings() is [.., "bytea"] => HexLength
                * Largest(node, columnSize),
            "A_ArrayExpr" => Sizes(node["elements"u8], columnSize).Sum(),
            "RowExpr" => Sizes(node["args"u8], columnSize).Sum(),
            "A_Expr" when node["name"u8].Strings() is [.., "||"] => Sizes(node, columnSize).Sum(),
            _ => Largest(node, columnSize),
        };

    private static double Largest(Node parent, double columnSize)
    {
        var largest = 0.0;
        foreach (var child in parent)
        {
            largest = Math.Max(largest, Of(child, columnSize));
        }

        return largest;
    }

    private static double[] Sizes(Node parent, double columnSize) => parent.Map(child => Of(child, columnSize));

    private static double OfSelect(Node select, double columnSize)
    {
        var afterWith = Math.Max(columnSize, Of(select["withClause"u8], columnSize));
        var afterFrom = Math.Max(afterWith, Of(select["fromClause"u8], afterWith));
        var sizes = select.Map(part => part.Key is "withClause" or "fromClause" ? afterFrom : Of(part, afterFrom));
        return sizes.Max();
    }

    /// <summary>For sources of rows, each of which may read those before it. WITH comes before all.</summary>
    private static double InTurn(Node sources, double columnSize)
    {
        var size = Math.Max(columnSize, Of(sources["withClause"u8], columnSize));
        foreach (var source in sources)
        {
            if (source.Key != "withClause")
            {
                size = Math.Max(size, Of(source, size));
            }
        }

        return size;
    }

    private static double OfCall(Node call, double columnSize)
    {
        var arguments = call["args"u8].Map(argument => argument["A_Const"u8]);
        var sizes = Sizes(call["args"u8], columnSize);
        var size = sizes.Sum() + Of(call["agg_filter"u8], columnSize);
        return (call["funcname"u8].Strings()[^1], arguments) switch
        {
            ("replace", [_, var old, var replacement]) => size * Math.Max(1, Length(replacement) / AtLeastOne(old)),
            ("regexp_replace", [_, _, var replacement, ..]) => size * (1 + Length(replacement)),
            ("lpad" or "rpad", [_, var width, ..]) => size + (Number(width) / CharactersOfValue),
            ("encode" or "like_escape" or "similar_to_escape", _) => size * EscapeLength,
            ("decode", _) => size * HexLength,

            // The path becomes a key, which is escaped in the value's text.
            ("jsonb_set", [_, _, ..]) => size + (sizes[1] * EscapeLength),
            _ => size,
        };
    }

    // What is not a constant may be of any size.
    private static double Length(Node constant) =>
        constant["sval"u8].Exists ? constant["sval"u8]["sval"u8].Text.Length : double.PositiveInfinity;

    private static double Number(Node constant) =>
        constant["ival"u8].Exists ? Math.Max(0, constant["ival"u8]["ival"u8].Integer) : double.PositiveInfinity;

    private static double AtLeastOne(Node constant) => Math.Max(1, constant["sval"u8]["sval"u8].Text.Length);
}
