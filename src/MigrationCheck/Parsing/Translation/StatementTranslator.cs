using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>
/// Hands each kind of statement to its translator. A kind that is not listed changes nothing that the replay tracks.
/// </summary>
internal static class StatementTranslator
{
    public static Statement Translate(TranslationContext context, Node wrapped)
    {
        AddOperations(context, wrapped);
        return new Statement(context.Text, context.Operations) { Subcommands = context.Subcommands };
    }

    /// <summary>Adds the operations of a statement, which may be written inside another one.</summary>
    public static void AddOperations(TranslationContext context, Node wrapped)
    {
        var kind = wrapped.Kind;
        var node = wrapped.Unwrapped;
        switch (kind)
        {
            case "SelectStmt" or "InsertStmt" or "UpdateStmt" or "DeleteStmt" or "MergeStmt":
                DataTranslator.Translate(context, wrapped);
                break;
            case "AlterSeqStmt" when OptionReader.Find(node["options"u8], "restart"u8).Exists:
                var sequence = NameReader.Relation(node["sequence"u8]);
                context.Add(new RestartSequence(new Literal(LiteralKind.Text, sequence.Name)));
                if (TypeTranslator.SequenceOwner(node) is { } owner)
                {
                    context.Add(owner);
                }

                break;
            case "TruncateStmt":
                DataTranslator.Truncate(context, node);
                break;
            case "CopyStmt":
                DataTranslator.Copy(context, node);
                break;
            case "CreateStmt":
                CreateTableTranslator.Table(context, node, isForeign: false);
                break;
            case "CreateForeignTableStmt":
                CreateTableTranslator.Table(context, node["base"u8], isForeign: true);
                break;
            case "CreateTableAsStmt":
                CreateTableTranslator.TableAs(context, node);
                break;
            case "ViewStmt":
                CreateTableTranslator.View(context, node);
                break;
            case "IndexStmt":
                IndexTranslator.Create(context, node);
                break;
            case "AlterTableStmt":
                AlterTableTranslator.Translate(context, node);
                break;
            case "DropStmt":
                ObjectTranslator.Drop(context, node);
                break;
            case "GrantStmt":
                ObjectTranslator.Grant(context, node);
                break;
            case "CreateSchemaStmt":
                ObjectTranslator.CreateSchema(context, node);
                break;
            case "CreateSeqStmt":
                TypeTranslator.CreateSequence(context, node);
                break;
            case "TransactionStmt":
                SessionTranslator.Transaction(context, node);
                break;
            case "VariableSetStmt":
                SettingTranslator.Set(context, node);
                break;
            case "LockStmt":
                SessionTranslator.Lock(context, node);
                break;
            case "VacuumStmt":
                SessionTranslator.Vacuum(context, node);
                break;
            case "ExplainStmt" when OptionReader.IsOn(node["options"u8], "analyze"u8):
                // EXPLAIN ANALYZE really runs its statement.
                AddOperations(context, node["query"u8]);
                break;
            default:
                if (MainOperation(context, kind, node) is { } operation)
                {
                    context.Add(operation);
                }

                break;
        }
    }

    /// <summary>For the statements that have one effect at most, apart from the version that they need.</summary>
    private static Operation? MainOperation(TranslationContext context, string kind, Node node) =>
        kind switch
        {
            "DoStmt" => PlpgsqlTranslator.Do(context, node),
            "CallStmt" => new CallRoutine(context.Expressions.FunctionCall(node["funccall"u8]), IsForEffect: true),
            "CreateFunctionStmt" => RoutineTranslator.Create(context, node),
            "AlterFunctionStmt" => RoutineTranslator.Alter(node),

            "CreateEnumStmt" => new CreateEnum(NameReader.Qualified(node["typeName"u8]), node["vals"u8].Strings()),
            "AlterEnumStmt" => TypeTranslator.AlterEnum(node),
            "CreateDomainStmt" => TypeTranslator.Domain(context, node),
            "AlterDomainStmt" => TypeTranslator.AlterDomain(context, node),
            "CompositeTypeStmt" => TypeTranslator.Composite(context, node),
            "CreateRangeStmt" => TypeTranslator.Range(node),
            "DefineStmt" => new DefineUnlisted(NameReader.Qualified(node["defnames"u8])),
            "CreateCastStmt" => new CreateCast(),
            "AlterSeqStmt" => TypeTranslator.SequenceOwner(node),

            "CreateExtensionStmt" => ObjectTranslator.CreateExtension(node),
            "RenameStmt" => ObjectTranslator.Rename(node),
            "AlterObjectSchemaStmt" => ObjectTranslator.SetSchema(node),
            "CommentStmt" => ObjectTranslator.Comment(node),

            "CreatePolicyStmt" => AttachmentTranslator.Policy(context, node, isNew: true),
            "AlterPolicyStmt" => AttachmentTranslator.Policy(context, node, isNew: false),
            "CreateTrigStmt" => AttachmentTranslator.Trigger(context, node),
            "RuleStmt" => AttachmentTranslator.Rule(node),

            "ConstraintsSetStmt" => SettingTranslator.Constraints(node),
            "AlterDatabaseSetStmt" or "AlterRoleSetStmt" => SessionTranslator.DefaultSearchPath(node),
            "ClusterStmt" => SessionTranslator.Cluster(node),
            "ReindexStmt" => SessionTranslator.Reindex(node),

            "CreatedbStmt" => new NeedsAutocommit("CREATE DATABASE"),
            "DropdbStmt" => new NeedsAutocommit("DROP DATABASE"),
            "CreateTableSpaceStmt" => new NeedsAutocommit("CREATE TABLESPACE"),
            "DropTableSpaceStmt" => new NeedsAutocommit("DROP TABLESPACE"),
            "AlterSystemStmt" => new NeedsAutocommit("ALTER SYSTEM"),

            "ExecuteStmt" => new UnknownStep("EXECUTE of a prepared statement"),
            "ImportForeignSchemaStmt" => new UnknownStep("IMPORT FOREIGN SCHEMA"),
            "DropOwnedStmt" => new UnknownStep("DROP OWNED"),
            _ => null,
        };
}
