using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Hands each kind of statement to its translator. A kind that is not listed changes nothing that the replay tracks.</summary>
internal static class StatementTranslator
{
    public static Statement Translate(Translator t, Node wrapped)
    {
        var kind = wrapped.Kind;
        if (SingleOperation(t, kind, wrapped.First) is { } operation)
        {
            t.Add(operation);
        }
        else
        {
            AddOperations(t, kind, wrapped);
        }

        return new Statement(t.Text, t.Operations) { Subcommands = t.Subcommands };
    }

    private static Operation? SingleOperation(Translator t, string kind, Node node) =>
        kind switch
        {
            "DoStmt" => PlpgsqlTranslator.Do(t, node),
            "CallStmt" => new CallRoutine(t.Expressions.FunctionCall(node["funccall"u8]), IsForEffect: true),
            "CreateEnumStmt" => new CreateEnum(NameReader.Qualified(node["typeName"u8]), node["vals"u8].Strings()),
            "AlterEnumStmt" => TypeTranslator.AlterEnum(node),
            "CreateDomainStmt" => TypeTranslator.Domain(t, node),
            "CompositeTypeStmt" => TypeTranslator.Composite(t, node),
            "CreateRangeStmt" => new CreateOtherType(NameReader.Qualified(node["typeName"u8]), []),
            "CreateCastStmt" => new CreateCast(),
            "CreateExtensionStmt" => new CreateExtension(
                node["extname"u8].Text,
                NameReader.OptionText(node["options"u8], "schema"u8)
            ),
            "CreatePolicyStmt" or "AlterPolicyStmt" => new SetPolicy(
                NameReader.Table(node["table"u8]),
                node["policy_name"u8].Text,
                t.Expressions.Optional(node["qual"u8]),
                t.Expressions.Optional(node["with_check"u8]),
                kind == "CreatePolicyStmt"
            ),
            "RuleStmt" => RoutineTranslator.Rule(node),
            "VariableSetStmt" => SessionTranslator.SearchPath(node),
            "AlterDatabaseSetStmt"
            or "AlterRoleSetStmt" when SessionTranslator.SearchPath(node["setstmt"u8])?.Schemas is { } schemas =>
                new MaySetSearchPath(schemas, IsForOneRole: node["role"u8]["rolename"u8].Exists),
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

    private static void AddOperations(Translator t, string kind, Node wrapped)
    {
        var node = wrapped.First;
        Action<Translator, Node>? translate = kind switch
        {
            "CreateStmt" => static (t, node) => CreateTableTranslator.Table(t, node),
            "CreateForeignTableStmt" => static (t, node) =>
                CreateTableTranslator.Table(t, node["base"u8], isForeign: true),
            "CreateTableAsStmt" => TableAs,
            "ViewStmt" => CreateTableTranslator.View,
            "IndexStmt" => CreateTableTranslator.Index,
            "AlterTableStmt" => AlterTableTranslator.Translate,
            "TruncateStmt" => DataTranslator.Truncate,
            "CopyStmt" => DataTranslator.Copy,
            "DropStmt" => ObjectTranslator.Drop,
            "RenameStmt" => ObjectTranslator.Rename,
            "AlterObjectSchemaStmt" => ObjectTranslator.SetSchema,
            "CommentStmt" => ObjectTranslator.Comment,
            "AlterDomainStmt" => TypeTranslator.AlterDomain,
            "CreateSeqStmt" => static (t, node) => TypeTranslator.Sequence(t, node, isNew: true),
            "AlterSeqStmt" => static (t, node) => TypeTranslator.Sequence(t, node, isNew: false),
            "CreateFunctionStmt" => RoutineTranslator.Create,
            "AlterFunctionStmt" => RoutineTranslator.Alter,
            "CreateTrigStmt" => RoutineTranslator.Trigger,
            "CreateSchemaStmt" => SessionTranslator.CreateSchema,
            "TransactionStmt" => SessionTranslator.Transaction,
            "GrantStmt" => ObjectTranslator.Grant,
            "LockStmt" => SessionTranslator.Lock,
            "VacuumStmt" => SessionTranslator.Vacuum,
            "ExplainStmt" when NameReader.IsOn(node["options"u8], "analyze"u8) => static (t, node) =>
                Translate(t, node["query"u8]),
            _ => null,
        };
        translate?.Invoke(t, node);
        if (kind is "SelectStmt" or "InsertStmt" or "UpdateStmt" or "DeleteStmt" or "MergeStmt")
        {
            DataTranslator.Translate(t, wrapped);
        }
    }

    private static void TableAs(Translator t, Node node)
    {
        CreateTableTranslator.TableAs(
            t,
            node["query"u8]["SelectStmt"u8],
            node["into"u8],
            node["objtype"u8].Is("OBJECT_MATVIEW"u8),
            node["if_not_exists"u8].IsTrue
        );
        DataTranslator.AddCalls(t);
    }
}
