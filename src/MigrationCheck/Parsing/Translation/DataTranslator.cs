using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the statements that read and write rows.</summary>
internal static class DataTranslator
{
    /// <summary>SELECT, INSERT, UPDATE, DELETE or MERGE, with the writes in its WITH clause and the routines it calls.</summary>
    public static void Translate(Translator t, Node wrapped)
    {
        var with = t.Queries.With(wrapped.First);
        var first = t.Operations.Count;
        Write(t, wrapped, with);
        foreach (var table in wrapped.First["withClause"u8]["ctes"u8])
        {
            if (table.First["ctequery"u8].Kind != "SelectStmt")
            {
                Write(t, table.First["ctequery"u8], with);
            }
        }

        // Writes of one statement do not see each other, so two on one table prove nothing.
        if (
            with.Length > 0
            && t.Operations[first..] is var writes
            && writes.OfType<DataOperation>().CountBy(write => write.Table.Name.Name).Any(table => table.Value > 1)
        )
        {
            t.Operations.RemoveRange(first, writes.Count);
            writes.ForEach(write => t.AddUncertain([write]));
        }

        AddCalls(t, t.Operations.Count > first ? t.Operations[first] as Select : null);
    }

    /// <param name="select">The statement, when it is a query whose result goes nowhere.</param>
    public static void AddCalls(Translator t, Select? select = null)
    {
        foreach (var call in t.Expressions.Calls)
        {
            var isForEffect =
                select is { Query: var query }
                && (
                    query.Outputs.Any(output => ReferenceEquals(output.Value.WithoutCasts, call))
                    || (query.From is [FromOther { Expressions: [var source] }] && ReferenceEquals(source, call))
                );
            t.Add(SearchPathChange(call) ?? new CallRoutine(call, isForEffect));
        }
    }

    public static void Truncate(Translator t, Node node)
    {
        foreach (var relation in node["relations"u8])
        {
            t.Add(new Truncate(NameReader.Table(relation.First), node["behavior"u8].Is("DROP_CASCADE"u8)));
        }
    }

    public static void Copy(Translator t, Node node) =>
        t.AddWhen(
            node["is_from"u8].IsTrue,
            new Insert(new TableName(NameReader.Relation(node["relation"u8])), node["attlist"u8].Strings(), null)
        );

    // pg_dump sets the search path with this function rather than with SET.
    private static Operation? SearchPathChange(Call call) =>
        call switch
        {
            { Function.Name: not "set_config" } => null,
            { Arguments: [Literal { Value: "search_path" }, Literal path, var isLocal] } => new SetSearchPath(
                [.. SchemasIn(path)],
                isLocal == Literal.True
            ),
            { Arguments: [Literal { Value: "search_path" }, var path, _] } => new MaySetSearchPath([
                .. path.Flatten().OfType<Literal>().SelectMany(SchemasIn),
            ]),
            _ => null,
        };

    private static IEnumerable<string> SchemasIn(Literal path) =>
        path
            .Value.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(name => Identifier.Parse(name).Name);

    private static void Write(Translator t, Node wrapped, CommonTable[] with)
    {
        var node = wrapped.First;
        var table = NameReader.Table(node["relation"u8]);
        var alias = node["relation"u8]["alias"u8]["aliasname"u8].OptionalText;
        var where = wrapped.Kind is "UpdateStmt" or "DeleteStmt" ? t.Expressions.Optional(node["whereClause"u8]) : null;
        switch (wrapped.Kind)
        {
            case "SelectStmt" when node["intoClause"u8].Exists:
                CreateTableTranslator.TableAs(
                    t,
                    node,
                    node["intoClause"u8],
                    isMaterializedView: false,
                    ifNotExists: false
                );
                break;
            case "SelectStmt":
                t.Add(new Select(t.Queries.Translate(node)));
                break;
            case "InsertStmt":
                Insert(t, node, table, with);
                break;
            case "UpdateStmt":
                t.Add(
                    new Update(table, Assignments(t, node["targetList"u8]))
                    {
                        Alias = alias,
                        With = with,
                        From = t.Queries.From(node["fromClause"u8]),
                        Where = where,
                    }
                );
                break;
            case "DeleteStmt":
                t.Add(
                    new Delete(table)
                    {
                        Alias = alias,
                        With = with,
                        From = t.Queries.From(node["usingClause"u8]),
                        Where = where,
                    }
                );
                break;
            default:
                Merge(t, node, table, alias, with);
                break;
        }
    }

    private static void Insert(Translator t, Node node, TableName table, CommonTable[] with)
    {
        t.Add(t.Queries.Insert(node) with { With = with });
        if (node["onConflictClause"u8]["targetList"u8] is { Exists: true } assignments)
        {
            t.AddUncertain([new Update(table, Assignments(t, assignments)) { Where = OtherExpr.Unknown }]);
        }
    }

    private static void Merge(Translator t, Node node, TableName table, string? alias, CommonTable[] with)
    {
        t.Add(new NewerSyntax("MERGE", 15));
        FromItem[] source = [t.Queries.Source(node["sourceRelation"u8])];
        var clauses = node["mergeWhenClauses"u8].Map(clause => clause);
        foreach (var wrapped in clauses)
        {
            var targets = wrapped.First["targetList"u8];
            DataOperation? write = wrapped.First["commandType"u8].Text switch
            {
                "CMD_INSERT" => new Insert(table, QueryTranslator.TargetNames(targets), null),
                "CMD_UPDATE" => new Update(table, Assignments(t, targets)),
                "CMD_DELETE" => new Delete(table),
                _ => null,
            };
            if (
                write is Update
                && clauses.Length == 1
                && wrapped.First["matchKind"u8].Is("MERGE_WHEN_MATCHED"u8)
                && !wrapped.First["condition"u8].Exists
            )
            {
                t.Add(
                    write with
                    {
                        Alias = alias,
                        With = with,
                        From = source,
                        Where = t.Expressions.Translate(node["joinCondition"u8]),
                    }
                );
            }
            else if (write is not null)
            {
                t.AddUncertain([write with { Alias = alias, With = with, From = source, Where = OtherExpr.Unknown }]);
            }
        }
    }

    // The other outputs of a subquery stay behind the wanted one, since an aggregate among them decides whether there is a row.
    private static Expr Part(Expr row, int position) =>
        row switch
        {
            Call values when position < values.Arguments.Count => values.Arguments[position],
            Subquery { Query: { Outputs: var outputs, Branches: [] } query } one
                when position < outputs.Count && !outputs.Any(output => output.Value is Star) => one with
            {
                Query = query with { Outputs = [outputs[position], .. outputs] },
            },
            _ => new OtherExpr([row]),
        };

    private static Assignment[] Assignments(Translator t, Node targets) =>
        targets.Map(wrapped =>
        {
            var target = wrapped.First;
            var column = target["name"u8].Text;
            if (target["val"u8]["MultiAssignRef"u8] is { Exists: true } multiple)
            {
                var source = t.Expressions.Translate(multiple["source"u8]);
                var position = multiple["colno"u8].Integer - 1;
                return new Assignment(column, Part(source, position), null);
            }

            var value = t.Expressions.Translate(target["val"u8]);
            return target["indirection"u8].Exists
                ? new Assignment(column, new Call(new QualifiedName("pg_catalog", "row"), [value]), null)
                : new Assignment(column, value, t.Offset(target));
        });
}
