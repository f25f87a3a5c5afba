using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Kysely;

/// <summary>
/// Writes the operands of one statement: names, values, callbacks, <c>sql</c> fragments and subqueries.
/// </summary>
/// <param name="isInline">Kysely writes the values into the statement, as it does in a view or a default.</param>
internal sealed class Expressions(KyselyFrontEnd kysely, bool isInline = false)
{
    /// <summary>Whether a value has been written that Kysely sends as a bind parameter.</summary>
    public bool HasParameters { get; private set; }

    /// <summary>What a callback gives for a new builder. Any other value stays as it is.</summary>
    public Value Built(Value value) =>
        value.Resolved switch
        {
            FunctionValue => kysely.Code.Call(value, new Chain(kysely)).Resolved,

            // A constant of another file was evaluated without a front end.
            Invocation call => (Value?)kysely.FromTag(call) ?? call,
            var plain => plain,
        };

    /// <summary>Where a string names a column or a table.</summary>
    public string Reference(Value value) =>
        Built(value) switch
        {
            Chain chain => Write(chain),
            TextValue name => kysely.Quote(name.ToString()),
            _ => TextValue.Hole,
        };

    public IEnumerable<string> References(Value value) => Items(Built(value)).Select(Reference);

    /// <summary>A column that may bring its direction, as in <c>"age desc"</c>.</summary>
    public string Ordered(Value key) =>
        key.AsString?.Split(' ') is [var name, "asc" or "desc"] parts
            ? $"{kysely.Quote(name)} {parts[1]}"
            : Reference(key);

    /// <summary>Where a string is a value.</summary>
    public string Operand(Value value)
    {
        var built = Built(value);
        if (built is Chain chain)
        {
            return Write(chain);
        }

        HasParameters |= !isInline;
        return isInline ? Inline(built) : Bound(built);
    }

    /// <summary>A query or fragment without parentheses around it.</summary>
    public string Statement(Value value) =>
        Built(value) switch
        {
            Chain { IsRaw: true } fragment => Write(fragment),
            Chain query => Query(query),
            _ => TextValue.Hole,
        };

    /// <summary>The arguments of <c>where</c>, <c>on</c> and their like.</summary>
    public string Condition(ChainCall call)
    {
        if (call.All is not [var left, var written, var right])
        {
            return call.All.Count == 1 ? Operand(call[0]) : TextValue.Hole;
        }

        var symbol = written.AsString ?? Operand(written);
        var isReference = call.Name.EndsWith("Ref", StringComparison.Ordinal);
        return $"{Reference(left)} {symbol} {(isReference ? Reference(right) : RightSide(symbol, right))}";
    }

    /// <summary>The <c>sql</c> tag or one of its helpers. The result remembers where its text was written.</summary>
    public TextValue Raw(ChainCall call) =>
        call.Name switch
        {
            "sql" => Template(call),
            "sql.raw" => call[0].Resolved as TextValue ?? TextValue.Missing,
            _ => TextValue.Plain(Helper(call)),
        };

    private string RightSide(string symbol, Value right)
    {
        if (right.AsList is { } items)
        {
            return $"({Commas(items.Select(Operand))})";
        }

        var isKeyword = symbol is "is" or "is not" && right.Resolved is NullValue or BoolValue;
        return isKeyword ? Inline(right) : Operand(right);
    }

    private TextValue Template(ChainCall call)
    {
        if (call[0].AsList is not { } strings || strings.Count != call.All.Count)
        {
            return TextValue.Missing;
        }

        var parts = new List<TextValue>();
        for (var i = 0; i < strings.Count; i++)
        {
            parts.Add(strings[i] as TextValue ?? TextValue.Missing);
            if (i + 1 < strings.Count)
            {
                parts.Add(Interpolated(call[i + 1]));
            }
        }

        return TextValue.Concat(parts);
    }

    private TextValue Interpolated(Value value) =>
        value is Chain { IsRaw: true, Calls: [var only] }
            ? kysely.Nested(() => Raw(only))
            : TextValue.Plain(Operand(value));

    private string Helper(ChainCall call) =>
        call.Name switch
        {
            "sql.ref" or "sql.table" => kysely.Quote(Text(call[0])),
            "sql.id" => string.Join('.', call.All.Select(part => kysely.QuoteOne(Text(part)))),
            "sql.lit" or "sql.literal" => Inline(call[0]),
            "sql.val" or "sql.value" => Operand(call[0]),
            "sql.join" => string.Join(call.Has(1) ? Operand(call[1]) : ", ", Items(call[0]).Select(Operand)),
            _ => TextValue.Hole,
        };

    private string Query(Chain query) => kysely.Nested(() => new QueryWriter(kysely, this, query).Write().ToString());

    private string Write(Chain chain) => kysely.Nested(() => WriteWithAlias(chain));

    private string WriteWithAlias(Chain chain)
    {
        var alias = chain.Calls is [.., { Name: "as" } last] ? $" as {Reference(last[0])}" : "";
        if (chain.Has("selectFrom") || chain.Has("selectNoFrom"))
        {
            return $"({Query(chain)}){alias}";
        }

        List<ChainCall> calls = [.. alias == "" ? chain.Calls : chain.Calls.SkipLast(1)];
        return WriteCalls(calls) + alias;
    }

    private string WriteCalls(List<ChainCall> calls) =>
        calls switch
        {
            [{ Name: "fn" }, var function] => Function(function, distinct: ""),
            [{ Name: "fn" }, var function, { Name: "distinct" }] => Function(function, distinct: "distinct "),
            [{ Name: "dynamic" }, { Name: "ref" or "table" } name] => Reference(name[0]),
            [{ Name: "case" }, .., { Name: "end" }] => Words(calls.Select(CasePart)),
            [var only] => Start(only),
            [.., { Name: "and" or "or" } last] => $"({WriteCalls(calls[..^1])} {last.Name} {Condition(last)})",
            _ => TextValue.Hole,
        };

    private string Start(ChainCall call) =>
        call.Name switch
        {
            "" => Condition(call),
            "ref" or "table" => Reference(call[0]),
            "val" => Operand(call[0]),
            "lit" => Inline(call[0]),
            "and" or "or" => Junction(call),
            "not" or "exists" => $"{call.Name} {Reference(call[0])}",
            "neg" => $"-{Reference(call[0])}",
            "parens" => $"({Condition(call)})",
            "between" => $"{Reference(call[0])} between {Operand(call[1])} and {Operand(call[2])}",
            "cast" => $"cast({Reference(call[0])} as {Type(call[1])})",
            _ => Raw(call).ToString(),
        };

    /// <summary>A data type is a string that is sent as it is, or a fragment.</summary>
    public string Type(Value type) => type.Resolved is TextValue ? Text(type) : Statement(type);

    private string Junction(ChainCall call)
    {
        var tests = call[0].AsList is { } list ? [.. list.Select(Operand)] : Equalities(call[0], kysely.Quote, Operand);
        if (tests.Count == 0)
        {
            return call.Name == "and" ? "true" : "false";
        }

        return $"({string.Join($" {call.Name} ", tests)})";
    }

    private string Function(ChainCall call, string distinct) =>
        call.Name switch
        {
            "" or "agg" => $"{Text(call[0])}({distinct}{(call.Has(1) ? Commas(References(call[1])) : "")})",
            "countAll" when !call.Has(0) => "count(*)",
            "count" or "sum" or "avg" or "min" or "max" or "coalesce" or "any" =>
                $"{call.Name}({distinct}{Commas(call.All.Select(Reference))})",
            _ => TextValue.Hole,
        };

    private string CasePart(ChainCall call) =>
        call.Name switch
        {
            "case" => Words("case", call.Has(0) ? Reference(call[0]) : null),
            "when" => $"when {Condition(call)}",
            "then" or "else" when call[0].Resolved is NumberValue or BoolValue => $"{call.Name} {Inline(call[0])}",
            "then" or "else" => $"{call.Name} {Operand(call[0])}",
            "end" => "end",
            _ => TextValue.Hole,
        };
}
