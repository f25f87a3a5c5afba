using System.Globalization;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the expressions of one statement, and notes on the way what else running them does.</summary>
internal sealed class ExpressionTranslator
{
    // PostgreSQL's bits for ending with n PRECEDING, starting with n FOLLOWING, EXCLUDE CURRENT ROW and EXCLUDE GROUP.
    private const int FramesWithoutCurrentRow = 0x1000 | 0x2000 | 0x8000 | 0x10000;

    public ExpressionTranslator() => Queries = new QueryTranslator(this);

    public QueryTranslator Queries { get; }

    /// <summary>Every function call met so far.</summary>
    public List<Call> Calls { get; } = [];

    public Expr? Optional(Node node) => node.Exists ? Translate(node) : null;

    public Expr[] All(Node list) => list.Exists ? list.Map(Translate) : [];

    public Expr Translate(Node wrapped)
    {
        var node = wrapped.First;
        return wrapped.Kind switch
        {
            "A_Const" => Constant(node),
            "ColumnRef" => Column(node["fields"u8]),
            "ParamRef" => new ColumnRef(null, $"${node["number"u8].Integer}"),
            "TypeCast" => new Cast(Translate(node["arg"u8]), NameReader.Type(node["typeName"u8])),
            "CollateClause" => Translate(node["arg"u8]),
            "FuncCall" => FunctionCall(node),
            "A_Expr" => Operation(node),
            "BoolExpr" => new Logic(
                node["boolop"u8].Text switch
                {
                    "AND_EXPR" => LogicKind.And,
                    "OR_EXPR" => LogicKind.Or,
                    _ => LogicKind.Not,
                },
                All(node["args"u8])
            ),
            "NullTest" => new NullTest(Translate(node["arg"u8]), node["nulltesttype"u8].Is("IS_NULL"u8)),
            "BooleanTest" => new Operator(node["booltesttype"u8].Text, [Translate(node["arg"u8])]),
            "CaseExpr" => CaseExpression(node),
            "CoalesceExpr" => Keyword("coalesce", All(node["args"u8])),
            "MinMaxExpr" => Keyword(node["op"u8].Is("IS_GREATEST"u8) ? "greatest" : "least", All(node["args"u8])),
            "A_ArrayExpr" => Keyword("array", All(node["elements"u8])),
            "RowExpr" => Keyword("row", All(node["args"u8])),
            "SQLValueFunction" => Keyword(
                node["op"u8].Text["SVFOP_".Length..].Replace("_N", "", StringComparison.Ordinal).ToLowerInvariant(),
                []
            ),
            "SubLink" => SubLink(node),
            "SetToDefault" => new DefaultValue(),
            "NamedArgExpr" => new Operator(
                "=>",
                [new Literal(LiteralKind.Text, node["name"u8].Text), Translate(node["arg"u8])]
            ),
            "A_Indirection"
                when node["indirection"u8].Map(part => part.First) is [var only]
                    && only["uidx"u8].Exists
                    && !only["is_slice"u8].IsTrue
                    && node["arg"u8].Kind is "A_ArrayExpr" or "TypeCast" => new Operator(
                "[]",
                [Translate(node["arg"u8]), Translate(only["uidx"u8])]
            ),
            "A_Indirection" => new OtherExpr(
                Inside(node),
                node["indirection"u8].Strings().LastOrDefault(field => field != "")
            ),
            _ => new OtherExpr(Inside(node)),
        };
    }

    /// <summary>The expressions anywhere inside a node whose own meaning is not modelled.</summary>
    public List<Expr> Inside(Node node, List<Expr>? found = null)
    {
        found ??= [];
        foreach (var child in node)
        {
            if (
                child.IsObject
                && child.Kind is "ColumnRef" or "FuncCall" or "SubLink" or "TypeCast" or "A_Expr" or "A_Const"
            )
            {
                found.Add(Translate(child));
            }
            else
            {
                Inside(child, found);
            }
        }

        return found;
    }

    public Call FunctionCall(Node node)
    {
        var window = node["over"u8];
        var clauses = Inside(window["orderClause"u8], Inside(node["agg_order"u8]));
        if (Optional(node["agg_filter"u8]) is { } filter)
        {
            clauses.Add(filter);
        }

        var call = new Call(NameReader.Qualified(node["funcname"u8]), All(node["args"u8]))
        {
            Partition = window.Exists
                ? window["name"u8].Exists
                    ? [OtherExpr.Unknown]
                    : All(window["partitionClause"u8])
                : null,
            Clauses = clauses,
            MaySeeNoRows =
                node["agg_filter"u8].Exists
                || window["name"u8].Exists
                || window["refname"u8].Exists
                || (window["frameOptions"u8].Integer & FramesWithoutCurrentRow) != 0,
        };
        Calls.Add(call);
        return call;
    }

    private static Call Keyword(string name, Expr[] arguments) => new(new QualifiedName("pg_catalog", name), arguments);

    private static Literal Constant(Node node) =>
        node.Kind switch
        {
            "ival" => new Literal(LiteralKind.Number, node.First.First.Integer.ToString(CultureInfo.InvariantCulture)),
            "fval" => new Literal(LiteralKind.Number, node.First.First.Text),
            "boolval" => node.First.First.IsTrue ? Literal.True : Literal.False,
            "isnull" => Literal.Null,
            _ => new Literal(LiteralKind.Text, node.First.First.Text),
        };

    private static Expr Column(Node fields)
    {
        var name = NameReader.Qualified(fields);
        return name.Name == "" ? new Star(name.Schema) : new ColumnRef(name.Schema, name.Name);
    }

    private Expr Operation(Node node)
    {
        var symbol = NameReader.Qualified(node["name"u8]).Name;
        var right = node["rexpr"u8];
        var list = right["List"u8]["items"u8];
        Expr[] operands =
            Optional(node["lexpr"u8]) is not { } left ? [Translate(right)]
            : list.Exists ? [left, .. All(list)]
            : [left, Translate(right)];
        return node["kind"u8].Text switch
        {
            "AEXPR_NULLIF" => Keyword("nullif", operands),
            "AEXPR_IN" => new Operator(symbol == "=" ? "IN" : "NOT IN", operands),
            "AEXPR_OP_ANY" => new Operator($"{symbol} ANY", operands),
            "AEXPR_OP_ALL" => new Operator($"{symbol} ALL", operands),
            "AEXPR_DISTINCT" => new Operator("IS DISTINCT FROM", operands),
            "AEXPR_NOT_DISTINCT" => new Operator("IS NOT DISTINCT FROM", operands),
            _ => new Operator(symbol, operands),
        };
    }

    private Case CaseExpression(Node node)
    {
        var subject = Optional(node["arg"u8]);
        var conditions = node["args"u8].Map(arm => Translate(arm.First["expr"u8]));
        return new Case(
            subject is null
                ? conditions
                : Array.ConvertAll(conditions, Expr (value) => new Operator("=", [subject, value])),
            node["args"u8].Map(arm => Translate(arm.First["result"u8])),
            Optional(node["defresult"u8]) ?? Literal.Null
        );
    }

    private Subquery SubLink(Node node)
    {
        var kind = node["subLinkType"u8].Text switch
        {
            "EXPR_SUBLINK" => SubqueryKind.Scalar,
            "EXISTS_SUBLINK" => SubqueryKind.Exists,
            "ARRAY_SUBLINK" => SubqueryKind.Array,
            "ANY_SUBLINK" when node["operName"u8].Strings() is [] or ["="] => SubqueryKind.In,
            _ => SubqueryKind.Other,
        };
        return new Subquery(
            kind,
            Queries.Translate(node["subselect"u8].First),
            Optional(node["testexpr"u8]) is { } tested ? [tested] : []
        );
    }
}
