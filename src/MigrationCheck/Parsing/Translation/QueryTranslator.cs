using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

internal sealed class QueryTranslator(ExpressionTranslator expressions)
{
    public Query Translate(Node select)
    {
        var distinct = select["distinctClause"u8];
        var isDistinctOn = distinct.First.First.Exists;
        var limit = select["limitCount"u8];
        var mayDropAll =
            select["havingClause"u8].Exists
            || select["limitOffset"u8].Exists
            || (limit.Exists && limit.First["ival"u8].First.Integer <= 0);
        var clauses = new List<Expr>();
        foreach (var field in select)
        {
            if (field.Key is "havingClause" or "sortClause" or "distinctClause" or "windowClause")
            {
                clauses.AddRange(field.IsObject ? [expressions.Translate(field)] : expressions.Inside(field));
            }
        }

        return new Query
        {
            With = With(select),
            From = From(select["fromClause"u8]),
            Outputs = Outputs(select["targetList"u8]),
            Where = expressions.Optional(select["whereClause"u8]),
            GroupBy = expressions.All(select["groupClause"u8]),
            Clauses = clauses,
            Values = select["valuesLists"u8].Map<IReadOnlyList<Expr>>(row => expressions.All(row.First["items"u8])),
            Branches = select["larg"u8].Exists ? [Translate(select["larg"u8]), Translate(select["rarg"u8])] : [],
            IsUnion = select["op"u8].Is("SETOP_UNION"u8),
            DropsRows = isDistinctOn || mayDropAll || limit.Exists,
            MayDropAll = mayDropAll,
            Partitions = select["windowClause"u8]
                .Map<IReadOnlyList<Expr>>(window => expressions.All(window.First["partitionClause"u8])),
            DistinctOn = isDistinctOn ? expressions.All(distinct) : [],
            IsDistinct = distinct.Exists && !isDistinctOn,
        };
    }

    public CommonTable[] With(Node statement)
    {
        var with = statement["withClause"u8];
        return with["ctes"u8]
            .Map(table => new CommonTable(
                table.First["ctename"u8].Text,
                table.First["aliascolnames"u8].Strings(),
                table.First["ctequery"u8]["SelectStmt"u8] is { Exists: true } query ? Translate(query) : null,
                with["recursive"u8].IsTrue
            )
            {
                Writes = table.First["ctequery"u8].First["relation"u8] is { Exists: true } written
                    ? NameReader.Relation(written)
                    : null,
                Insert =
                    table.First["ctequery"u8]["InsertStmt"u8] is { Exists: true } insert
                    && insert["returningClause"u8].Exists
                        ? Insert(insert)
                        : null,
            });
    }

    public Insert Insert(Node node) =>
        new(
            NameReader.Table(node["relation"u8]),
            TargetNames(node["cols"u8]),
            node["selectStmt"u8].Exists
                ? Translate(node["selectStmt"u8].First)
                : new Query
                {
                    Values =
                    [
                        [],
                    ],
                }
        )
        {
            MaySkipRows = node["onConflictClause"u8].Exists,
            ConflictColumns = node["onConflictClause"u8]
                ["infer"u8]["indexElems"u8]
                .Map(element => element.First["name"u8].OptionalText ?? ""),
            Returning = Outputs(node["returningClause"u8]["exprs"u8]),
        };

    public static string[] TargetNames(Node targets) => targets.Map(target => target.First["name"u8].Text);

    public FromItem[] From(Node list) => list.Exists ? list.Map(Source) : [];

    public FromItem Source(Node wrapped)
    {
        var node = wrapped.First;
        var alias = NameReader.Alias(node["alias"u8]);
        return wrapped.Kind switch
        {
            "RangeVar" => new FromTable(NameReader.Table(node), alias),
            "RangeSubselect" => new FromQuery(Translate(node["subquery"u8].First), alias, node["lateral"u8].IsTrue),
            "JoinExpr" when alias is null => Join(node),
            "JoinExpr" => new FromQuery(new Query { From = [Join(node)] }, alias),
            _ => new FromOther(expressions.Inside(node), alias),
        };
    }

    private Output[] Outputs(Node list) =>
        list.Map(target => new Output(
            target.First["name"u8].OptionalText,
            expressions.Translate(target.First["val"u8])
        ));

    private FromJoin Join(Node node) =>
        new(
            Source(node["larg"u8]),
            Source(node["rarg"u8]),
            KeepsLeft: node["jointype"u8].Text is "JOIN_LEFT" or "JOIN_FULL",
            KeepsRight: node["jointype"u8].Text is "JOIN_RIGHT" or "JOIN_FULL",
            expressions.Optional(node["quals"u8]),
            node["isNatural"u8].IsTrue ? null : node["usingClause"u8].Strings()
        );
}
