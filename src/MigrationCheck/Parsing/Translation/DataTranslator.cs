using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the statements that read and write rows.</summary>
internal static class DataTranslator
{
    /// <summary>
    /// Translates SELECT, INSERT, UPDATE, DELETE or MERGE, with the writes in its WITH clause and the routines that it
    /// calls.
    /// </summary>
    public static void Translate(TranslationContext context, Node wrapped)
    {
        var commonTables = context.Queries.CommonTables(wrapped.Unwrapped);
        var firstIndex = context.Operations.Count;
        AddStatement(context, wrapped, commonTables);
        AddWritesOfWithClause(context, wrapped.Unwrapped, commonTables);

        // The writes of one statement do not see each other, so two on the same table prove nothing.
        if (commonTables.Length > 0 && WritesATableTwice(context.Operations[firstIndex..]))
        {
            foreach (var operation in context.TakeOperationsFrom(firstIndex))
            {
                context.AddUncertain(operation);
            }
        }

        var select = context.Operations.ElementAtOrDefault(firstIndex) as Select;
        CallTranslator.AddCalls(context, discardedQuery: select?.Query);
    }

    public static void Truncate(TranslationContext context, Node node)
    {
        var cascade = node["behavior"u8].Is("DROP_CASCADE"u8);
        foreach (var relation in node["relations"u8])
        {
            context.Add(new Truncate(NameReader.Table(relation.Unwrapped), cascade));
        }
    }

    public static void Copy(TranslationContext context, Node node)
    {
        if (node["is_from"u8].IsTrue)
        {
            var table = new TableName(NameReader.Relation(node["relation"u8]));
            context.Add(new Insert(table, node["attlist"u8].Strings(), Source: null));
        }
    }

    private static bool WritesATableTwice(List<Operation> operations)
    {
        var writesPerTable = operations.OfType<DataOperation>().CountBy(write => write.Table.Name.Name);
        return writesPerTable.Any(writes => writes.Value > 1);
    }

    private static void AddWritesOfWithClause(TranslationContext context, Node statement, CommonTable[] commonTables)
    {
        foreach (var commonTable in statement["withClause"u8]["ctes"u8])
        {
            var body = commonTable.Unwrapped["ctequery"u8];
            if (body.Kind != "SelectStmt")
            {
                AddStatement(context, body, commonTables);
            }
        }
    }

    private static void AddStatement(TranslationContext context, Node wrapped, CommonTable[] commonTables)
    {
        var node = wrapped.Unwrapped;
        switch (wrapped.Kind)
        {
            case "SelectStmt":
                context.Add(TranslateSelect(context, node));
                break;
            case "InsertStmt":
                AddInsert(context, node, commonTables);
                break;
            case "UpdateStmt":
                context.Add(TranslateUpdate(context, node, commonTables));
                break;
            case "DeleteStmt":
                context.Add(TranslateDelete(context, node, commonTables));
                break;
            default:
                AddMerge(context, node, commonTables);
                break;
        }
    }

    private static TableName TargetTable(Node write) => NameReader.Table(write["relation"u8]);

    private static string? TargetAlias(Node write) => write["relation"u8]["alias"u8]["aliasname"u8].OptionalText;

    private static Operation TranslateSelect(TranslationContext context, Node node)
    {
        var into = node["intoClause"u8];
        if (into.Exists)
        {
            return CreateTableTranslator.TableFromQuery(context, node, into, ifNotExists: false);
        }

        return new Select(context.Queries.Translate(node));
    }

    private static void AddInsert(TranslationContext context, Node node, CommonTable[] commonTables)
    {
        var insert = context.Queries.Insert(node);
        context.Add(insert with { With = commonTables });

        // ON CONFLICT DO UPDATE changes only the rows that conflict, and those are unknown.
        var conflictTargets = node["onConflictClause"u8]["targetList"u8];
        if (conflictTargets.Exists)
        {
            var assignments = AssignmentTranslator.Translate(context, conflictTargets);
            context.AddUncertain(new Update(insert.Table, assignments) { Where = OtherExpr.Unknown });
        }
    }

    private static Update TranslateUpdate(TranslationContext context, Node node, CommonTable[] commonTables)
    {
        var condition = context.Expressions.Optional(node["whereClause"u8]);
        var assignments = AssignmentTranslator.Translate(context, node["targetList"u8]);
        return new Update(TargetTable(node), assignments)
        {
            Alias = TargetAlias(node),
            With = commonTables,
            From = context.Queries.Sources(node["fromClause"u8]),
            Where = condition,
        };
    }

    private static Delete TranslateDelete(TranslationContext context, Node node, CommonTable[] commonTables) =>
        new(TargetTable(node))
        {
            Alias = TargetAlias(node),
            With = commonTables,
            Where = context.Expressions.Optional(node["whereClause"u8]),
            From = context.Queries.Sources(node["usingClause"u8]),
        };

    private static void AddMerge(TranslationContext context, Node node, CommonTable[] commonTables)
    {
        context.RequireVersion(15, "MERGE");
        var table = TargetTable(node);
        var alias = TargetAlias(node);
        FromItem[] sources = [context.Queries.Source(node["sourceRelation"u8])];
        var clauses = node["mergeWhenClauses"u8].Map(clause => clause.Unwrapped);
        foreach (var clause in clauses)
        {
            if (MergeAction(context, clause, table) is not { } action)
            {
                continue;
            }

            var write = action with { Alias = alias, With = commonTables, From = sources, Where = OtherExpr.Unknown };

            // A MERGE with nothing but WHEN MATCHED THEN UPDATE is the same as UPDATE ... FROM.
            var isPlainUpdate = write is Update && clauses.Length == 1 && TakesEveryMatchedRow(clause);
            if (isPlainUpdate)
            {
                context.Add(write with { Where = context.Expressions.Translate(node["joinCondition"u8]) });
            }
            else
            {
                context.AddUncertain(write);
            }
        }
    }

    /// <summary>What a WHEN clause does; null for DO NOTHING.</summary>
    private static DataOperation? MergeAction(TranslationContext context, Node clause, TableName table)
    {
        var targets = clause["targetList"u8];
        return clause["commandType"u8].Text switch
        {
            "CMD_INSERT" => new Insert(table, QueryTranslator.TargetNames(targets), Source: null),
            "CMD_UPDATE" => new Update(table, AssignmentTranslator.Translate(context, targets)),
            "CMD_DELETE" => new Delete(table),
            _ => null,
        };
    }

    private static bool TakesEveryMatchedRow(Node clause) =>
        clause["matchKind"u8].Is("MERGE_WHEN_MATCHED"u8) && !clause["condition"u8].Exists;
}
