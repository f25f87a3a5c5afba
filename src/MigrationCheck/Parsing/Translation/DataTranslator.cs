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
                MergeTranslator.Translate(context, node, commonTables);
                break;
        }
    }

    public static TableName TargetTable(Node write) => NameReader.Table(write["relation"u8]);

    public static string? TargetAlias(Node write) => write["relation"u8]["alias"u8]["aliasname"u8].OptionalText;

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
        var written = context.Queries.Insert(node) with { With = commonTables };
        var insert = written with { Source = MovedRows.QueryOf(context, node, written) ?? written.Source };
        context.Add(insert);

        // ON CONFLICT DO UPDATE changes only the rows that conflict, and those are unknown.
        var conflictTargets = node["onConflictClause"u8]["targetList"u8];
        if (conflictTargets.Exists)
        {
            var assignments = AssignmentTranslator.Translate(context, conflictTargets);
            var condition = context.Expressions.Optional(node["onConflictClause"u8]["whereClause"u8]);
            var update = new Update(insert.Table, assignments)
            {
                Alias = TargetAlias(node),
                With = commonTables,
                Where = condition is null
                    ? OtherExpr.Unknown
                    : new Logic(LogicKind.And, [OtherExpr.Unknown, condition]),
                ProposedBy = insert,
            };
            context.AddUncertain(update);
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
}
