using System.Globalization;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the expressions of one statement, and collects the function calls in them.</summary>
internal sealed class ExpressionTranslator
{
    // These are PostgreSQL's bits for the options of a window frame.
    private const int FrameEndsWithPreceding = 0x1000;
    private const int FrameStartsWithFollowing = 0x2000;
    private const int FrameExcludesCurrentRow = 0x8000;
    private const int FrameExcludesGroup = 0x10000;
    private const int FramesWithoutCurrentRow =
        FrameEndsWithPreceding | FrameStartsWithFollowing | FrameExcludesCurrentRow | FrameExcludesGroup;

    public ExpressionTranslator()
    {
        Queries = new QueryTranslator(this);
    }

    public QueryTranslator Queries { get; }

    /// <summary>Every function call met so far, in the order of translation.</summary>
    public List<Call> Calls { get; } = [];

    /// <summary>Syntax that reads like a call, such as COALESCE. It runs no routine, so it is not collected.</summary>
    public static Call BuiltInCall(string name, Expr[] arguments) =>
        new(new QualifiedName("pg_catalog", name), arguments);

    public Expr? Optional(Node wrapped) => wrapped.Exists ? Translate(wrapped) : null;

    public Expr[] All(Node list) => list.Exists ? list.Map(Translate) : [];

    public Expr Translate(Node wrapped)
    {
        var node = wrapped.Unwrapped;
        return wrapped.Kind switch
        {
            "A_Const" => Constant(node),
            "ColumnRef" => ColumnOrStar(node),
            "ParamRef" => new ColumnRef(Qualifier: null, $"${node["number"u8].Integer}"),
            "TypeCast" => new Cast(Translate(node["arg"u8]), NameReader.Type(node["typeName"u8])),
            "CollateClause" => Translate(node["arg"u8]),
            "FuncCall" => FunctionCall(node),
            "A_Expr" => OperatorExpression(node),
            "BoolExpr" => new Logic(LogicKindOf(node), All(node["args"u8])),
            "NullTest" => new NullTest(Translate(node["arg"u8]), IsNull: node["nulltesttype"u8].Is("IS_NULL"u8)),
            "BooleanTest" => new Operator(node["booltesttype"u8].Text, [Translate(node["arg"u8])]),
            "CaseExpr" => CaseExpression(node),
            "CoalesceExpr" => BuiltInCall("coalesce", All(node["args"u8])),
            "MinMaxExpr" when node["op"u8].Is("IS_GREATEST"u8) => BuiltInCall("greatest", All(node["args"u8])),
            "MinMaxExpr" => BuiltInCall("least", All(node["args"u8])),
            "A_ArrayExpr" => BuiltInCall("array", All(node["elements"u8])),
            "RowExpr" => BuiltInCall("row", All(node["args"u8])),
            "SQLValueFunction" => BuiltInCall(ValueFunctionName(node), arguments: []),
            "SubLink" => SubqueryExpression(node),
            "SetToDefault" => new DefaultValue(),
            "NamedArgExpr" => NamedArgument(node),
            "A_Indirection" => SubscriptOrField(node),
            _ => new OtherExpr(Inside(node)),
        };
    }

    /// <summary>The expressions anywhere inside a node whose own meaning is not modelled.</summary>
    public List<Expr> Inside(Node node)
    {
        var found = new List<Expr>();
        AddExpressionsInside(node, found);
        return found;
    }

    public Call FunctionCall(Node node)
    {
        var window = node["over"u8];
        var clauses = Inside(node["agg_order"u8]);
        AddExpressionsInside(window["orderClause"u8], clauses);
        var filter = Optional(node["agg_filter"u8]);
        if (filter is not null)
        {
            clauses.Add(filter);
        }

        var call = new Call(NameReader.Qualified(node["funcname"u8]), All(node["args"u8]))
        {
            Partition = PartitionOf(window),
            Clauses = clauses,
            MaySeeNoRows = filter is not null || MayLeaveOutCurrentRow(window),
            SpreadsArray = node["func_variadic"u8].IsTrue,
            IsOrderedSet = node["agg_within_group"u8].IsTrue,
        };
        Calls.Add(call);
        return call;
    }

    private static bool MayLeaveOutCurrentRow(Node window)
    {
        var isDefinedElsewhere = window["name"u8].Exists || window["refname"u8].Exists;
        return isDefinedElsewhere || (window["frameOptions"u8].Integer & FramesWithoutCurrentRow) != 0;
    }

    private static Literal Constant(Node node)
    {
        var value = NameReader.ConstantValue(node);
        return node.Kind switch
        {
            "ival" => new Literal(LiteralKind.Number, value.Integer.ToString(CultureInfo.InvariantCulture)),
            "fval" => new Literal(LiteralKind.Number, value.Text),
            "boolval" => value.IsTrue ? Literal.True : Literal.False,
            "bsval" => new Literal(LiteralKind.Text, value.Text) { IsBitString = true },
            "isnull" => Literal.Null,
            _ => new Literal(LiteralKind.Text, value.Text),
        };
    }

    private static Expr ColumnOrStar(Node node)
    {
        // A star is not a string, so it reads as an empty name.
        var parts = node["fields"u8].Strings();
        var (qualifier, name) = QualifiedName.Of(parts);
        var schema = parts is [.., var written, _, _] ? written : null;
        return name == "" ? new Star(qualifier) : new ColumnRef(qualifier, name) { Schema = schema };
    }

    private static LogicKind LogicKindOf(Node node) =>
        node["boolop"u8].Text switch
        {
            "AND_EXPR" => LogicKind.And,
            "OR_EXPR" => LogicKind.Or,
            _ => LogicKind.Not,
        };

    // CURRENT_TIME is SVFOP_CURRENT_TIME, and with a precision it is SVFOP_CURRENT_TIME_N.
    private static string ValueFunctionName(Node node)
    {
        var keyword = node["op"u8].Text["SVFOP_".Length..];
        return keyword.Replace("_N", "", StringComparison.Ordinal).ToLowerInvariant();
    }

    private static SubqueryKind SubqueryKindOf(Node node) =>
        node["subLinkType"u8].Text switch
        {
            "EXPR_SUBLINK" => SubqueryKind.Scalar,
            "EXISTS_SUBLINK" => SubqueryKind.Exists,
            "ARRAY_SUBLINK" => SubqueryKind.Array,

            // IN comes without an operator, and = ANY means the same.
            "ANY_SUBLINK" when node["operName"u8].Strings() is [] or ["="] => SubqueryKind.In,
            _ => SubqueryKind.Other,
        };

    private static bool IsExpression(Node node) =>
        node.IsObject && node.Kind is "ColumnRef" or "FuncCall" or "SubLink" or "TypeCast" or "A_Expr" or "A_Const";

    private void AddExpressionsInside(Node node, List<Expr> found)
    {
        foreach (var child in node)
        {
            if (IsExpression(child))
            {
                found.Add(Translate(child));
            }
            else
            {
                AddExpressionsInside(child, found);
            }
        }
    }

    private Expr[]? PartitionOf(Node window)
    {
        if (!window.Exists)
        {
            return null;
        }

        // In OVER w, the partition is written in the query's WINDOW clause.
        if (window["name"u8].Exists)
        {
            return [OtherExpr.Unknown];
        }

        return All(window["partitionClause"u8]);
    }

    private Expr OperatorExpression(Node node)
    {
        var (schema, symbol) = NameReader.Qualified(node["name"u8]);
        var operands = Operands(node);
        return node["kind"u8].Text switch
        {
            "AEXPR_NULLIF" => BuiltInCall("nullif", operands),
            "AEXPR_IN" => new Operator(symbol == "=" ? "IN" : "NOT IN", operands),
            "AEXPR_OP_ANY" => new Operator($"{symbol} ANY", operands) { Schema = schema },
            "AEXPR_OP_ALL" => new Operator($"{symbol} ALL", operands) { Schema = schema },
            "AEXPR_DISTINCT" => new Operator("IS DISTINCT FROM", operands),
            "AEXPR_NOT_DISTINCT" => new Operator("IS NOT DISTINCT FROM", operands),
            _ => new Operator(symbol, operands) { Schema = schema },
        };
    }

    private Expr[] Operands(Node node)
    {
        var left = Optional(node["lexpr"u8]);
        var right = node["rexpr"u8];
        if (left is null)
        {
            return [Translate(right)];
        }

        // The right side of IN and BETWEEN is a list.
        var items = right["List"u8]["items"u8];
        return items.Exists ? [left, .. All(items)] : [left, Translate(right)];
    }

    private Operator NamedArgument(Node node)
    {
        var name = new Literal(LiteralKind.Text, node["name"u8].Text);
        return new Operator("=>", [name, Translate(node["arg"u8])]);
    }

    // Only one element of an array that is written out or cast is modelled, as in (ARRAY[1, 2])[n].
    private Expr SubscriptOrField(Node node)
    {
        var subject = node["arg"u8];
        var steps = node["indirection"u8];
        var firstStep = steps.First.Unwrapped;
        var takesOneElement = steps.Count == 1 && firstStep["uidx"u8].Exists && !firstStep["is_slice"u8].IsTrue;
        if (takesOneElement && subject.Kind is "A_ArrayExpr" or "TypeCast")
        {
            return new Operator("[]", [Translate(subject), Translate(firstStep["uidx"u8])]);
        }

        var lastField = steps.Strings().LastOrDefault(field => field != "");
        return new OtherExpr(Inside(node), Name: lastField) { Selection = SelectionOf(subject, steps) };
    }

    private static Selection SelectionOf(Node subject, Node steps)
    {
        var kinds = steps.Map(step => step.Kind);
        if (kinds[^1] == "A_Star")
        {
            return Selection.AllFields;
        }

        // Any other subject is taken apart, and so is not the first operand.
        if (!IsExpression(subject) || kinds.Any(kind => kind != "A_Indices"))
        {
            return Selection.Other;
        }

        var hasSlice = steps.Map(step => step.Unwrapped["is_slice"u8].IsTrue).Contains(true);
        return hasSlice ? Selection.Slice : Selection.Element;
    }

    private Case CaseExpression(Node node)
    {
        var subject = Optional(node["arg"u8]);
        var arms = node["args"u8];
        var conditions = arms.Map(arm => Translate(arm.Unwrapped["expr"u8]));
        if (subject is not null)
        {
            // CASE x WHEN 1 is spelled out as CASE WHEN x = 1.
            conditions = Array.ConvertAll<Expr, Expr>(conditions, value => new Operator("=", [subject, value]));
        }

        var results = arms.Map(arm => Translate(arm.Unwrapped["result"u8]));
        var otherwise = Optional(node["defresult"u8]) ?? Literal.Null;
        return new Case(conditions, results, otherwise);
    }

    private Subquery SubqueryExpression(Node node)
    {
        var query = Queries.Translate(node["subselect"u8].Unwrapped);
        var testedValue = Optional(node["testexpr"u8]);
        return new Subquery(SubqueryKindOf(node), query, Operands: testedValue is null ? [] : [testedValue]);
    }
}
