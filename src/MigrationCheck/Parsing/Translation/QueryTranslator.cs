using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates queries and their parts: WITH, FROM and the list of outputs.</summary>
internal sealed class QueryTranslator(ExpressionTranslator expressions)
{
    /// <summary>The columns that an INSERT names.</summary>
    public static string[] TargetNames(Node targets) => targets.Map(target => target.Unwrapped["name"u8].Text);

    public Query Translate(Node select)
    {
        // The parser gives a plain DISTINCT as a list of one empty node.
        var distinct = select["distinctClause"u8];
        var isDistinctOn = distinct.First.Unwrapped.Exists;
        var having = expressions.Optional(select["havingClause"u8]);
        var limitMayDropAll = LimitMayDropAll(select);
        var mayDropAll = having is not null || limitMayDropAll;
        return new Query
        {
            Clauses = OtherClauses(select, having),
            Having = having,
            IsLimited = limitMayDropAll || select["limitCount"u8].Exists,
            LimitMayDropAll = limitMayDropAll,
            With = CommonTables(select),
            From = Sources(select["fromClause"u8]),
            Outputs = Outputs(select["targetList"u8]),
            Where = expressions.Optional(select["whereClause"u8]),
            GroupBy = expressions.All(select["groupClause"u8]),
            Values = select["valuesLists"u8].Map<IReadOnlyList<Expr>>(ValuesRow),
            Branches = select["larg"u8].Exists ? [Translate(select["larg"u8]), Translate(select["rarg"u8])] : [],
            IsUnion = select["op"u8].Is("SETOP_UNION"u8),
            KeepsDuplicates = select["all"u8].IsTrue,
            IsLimitedToOneRow = IsLimitedToOneRow(select),
            DropsRows = isDistinctOn || mayDropAll || select["limitCount"u8].Exists,
            MayDropAll = mayDropAll,
            Partitions = select["windowClause"u8].Map<IReadOnlyList<Expr>>(WindowPartition),
            DistinctOn = isDistinctOn ? expressions.All(distinct) : [],
            IsDistinct = distinct.Exists && !isDistinctOn,
        };
    }

    /// <summary>The named queries of a statement's WITH clause.</summary>
    public CommonTable[] CommonTables(Node statement)
    {
        var withClause = statement["withClause"u8];
        var isRecursive = withClause["recursive"u8].IsTrue;
        return withClause["ctes"u8].Map(table => TranslateCommonTable(table.Unwrapped, isRecursive));
    }

    public Insert Insert(Node node)
    {
        var select = node["selectStmt"u8];
        var source = select.Exists ? Translate(select.Unwrapped) : DefaultValues();
        var onConflict = node["onConflictClause"u8];
        var conflictElements = onConflict["infer"u8]["indexElems"u8];
        var conflictExpressions = conflictElements.Map(element => expressions.Optional(element.Unwrapped["expr"u8]));
        return new Insert(NameReader.Table(node["relation"u8]), TargetNames(node["cols"u8]), source)
        {
            SetsPartOfColumn = node["cols"u8].Map(target => target.Unwrapped["indirection"u8].Exists).Contains(true),
            Overrides = !node["override"u8].Is("OVERRIDING_NOT_SET"u8),
            MaySkipRows = onConflict.Exists,
            ConflictColumns = conflictElements.Map(element => element.Unwrapped["name"u8].Text),
            ConflictExpressions = [.. conflictExpressions.OfType<Expr>()],
            ConflictWhere = expressions.Optional(onConflict["infer"u8]["whereClause"u8]),
            ConflictConstraint = onConflict["infer"u8]["conname"u8].OptionalText,
            UpdatesOnConflict = onConflict["targetList"u8].Exists,
            Returning = Outputs(node["returningClause"u8]["exprs"u8]),
        };
    }

    /// <summary>The items of a FROM or USING clause.</summary>
    public FromItem[] Sources(Node list) => list.Exists ? list.Map(Source) : [];

    public FromItem Source(Node wrapped)
    {
        var node = wrapped.Unwrapped;
        var alias = NameReader.Alias(node["alias"u8]);
        return wrapped.Kind switch
        {
            "RangeVar" => new FromTable(NameReader.Table(node), alias),
            "RangeSubselect" => new FromQuery(Translate(node["subquery"u8].Unwrapped), alias, node["lateral"u8].IsTrue),
            "JoinExpr" when alias is null => Join(node),

            // A join with an alias hides the names of its tables, as a subquery does.
            "JoinExpr" => new FromQuery(new Query { From = [Join(node)] }, alias),
            "RangeFunction" => FunctionSource(node, alias),
            _ => new FromOther(expressions.Inside(node), alias),
        };
    }

    private static bool IsLimitedToOneRow(Node select) =>
        select["limitOption"u8].Is("LIMIT_OPTION_COUNT"u8)
        && select["limitCount"u8].Unwrapped["ival"u8].First.Integer == 1;

    private static bool LimitMayDropAll(Node select)
    {
        if (select["limitOffset"u8].Exists)
        {
            return true;
        }

        var limit = select["limitCount"u8];
        var isPositiveConstant = limit.Unwrapped["ival"u8].First.Integer > 0;
        return limit.Exists && !isPositiveConstant;
    }

    /// <summary>DEFAULT VALUES, as one row that gives no value.</summary>
    private static Query DefaultValues()
    {
        IReadOnlyList<Expr> emptyRow = [];
        return new Query { Values = [emptyRow] };
    }

    private List<Expr> OtherClauses(Node select, Expr? having)
    {
        var clauses = new List<Expr>();
        foreach (var field in select)
        {
            switch (field.Key)
            {
                case "havingClause" when having is not null:
                    clauses.Add(having);
                    break;
                case "sortClause" or "distinctClause" or "windowClause":
                    clauses.AddRange(expressions.Inside(field));
                    break;
            }
        }

        return clauses;
    }

    private FromOther FunctionSource(Node node, Alias? alias)
    {
        var inside = expressions.Inside(node);
        var isPlainCall =
            node["functions"u8].First.Items.First.Kind == "FuncCall"
            && !node["is_rowsfrom"u8].IsTrue
            && !node["coldeflist"u8].Exists;
        return new FromOther(inside, alias)
        {
            Function = isPlainCall ? inside[0] as Call : null,
            WithOrdinality = node["ordinality"u8].IsTrue,
        };
    }

    private Expr[] ValuesRow(Node row) => expressions.All(row.Items);

    private Expr[] WindowPartition(Node window) => expressions.All(window.Unwrapped["partitionClause"u8]);

    private CommonTable TranslateCommonTable(Node node, bool isRecursive)
    {
        var body = node["ctequery"u8];
        var select = body["SelectStmt"u8];
        var insert = body["InsertStmt"u8];
        var writtenTable = body.Unwrapped["relation"u8];
        var query = select.Exists ? Translate(select) : null;
        return new CommonTable(node["ctename"u8].Text, node["aliascolnames"u8].Strings(), query, isRecursive)
        {
            Writes = writtenTable.Exists ? NameReader.Relation(writtenTable) : null,
            Insert = insert["returningClause"u8].Exists ? Insert(insert) : null,
        };
    }

    private Output[] Outputs(Node targets) => targets.Map(target => TranslateOutput(target.Unwrapped));

    private Output TranslateOutput(Node target) =>
        new(Alias: target["name"u8].OptionalText, expressions.Translate(target["val"u8]));

    private FromJoin Join(Node node)
    {
        var joinType = node["jointype"u8].Text;
        return new FromJoin(
            Left: Source(node["larg"u8]),
            Right: Source(node["rarg"u8]),
            KeepsLeft: joinType is "JOIN_LEFT" or "JOIN_FULL",
            KeepsRight: joinType is "JOIN_RIGHT" or "JOIN_FULL",
            On: expressions.Optional(node["quals"u8]),
            Using: node["isNatural"u8].IsTrue ? null : node["usingClause"u8].Strings()
        )
        {
            UsingAlias = NameReader.Alias(node["join_using_alias"u8])?.Name,
        };
    }
}
