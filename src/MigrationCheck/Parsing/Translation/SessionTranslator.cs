using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates transaction control, settings, locks and maintenance commands.</summary>
internal static class SessionTranslator
{
    // PostgreSQL numbers its lock modes by strength, and SHARE is the weakest that blocks writes.
    private const int ShareLock = 5;
    private const int AccessExclusiveLock = 8;

    public static void Transaction(TranslationContext context, Node node)
    {
        if (TransactionActionOf(node) is not { } action)
        {
            return;
        }

        context.Add(new TransactionControl(action));

        // COMMIT AND CHAIN starts the next transaction at once.
        if (node["chain"u8].IsTrue)
        {
            context.Add(new TransactionControl(TransactionAction.Begin));
        }
    }

    /// <summary>Null when the SET or RESET leaves the search path alone.</summary>
    public static SetSearchPath? SearchPath(Node set)
    {
        var resetsAll = set["kind"u8].Is("VAR_RESET_ALL"u8);
        var namesSearchPath = set["name"u8].Text.Equals("search_path", StringComparison.OrdinalIgnoreCase);
        if (!resetsAll && !namesSearchPath)
        {
            return null;
        }

        var values = set["args"u8];
        var schemas = values.Exists ? values.Map(value => NameReader.ConstantValue(value.Unwrapped).Text) : null;
        return new SetSearchPath(schemas, IsLocal: set["is_local"u8].IsTrue);
    }

    /// <summary>The search path that ALTER DATABASE or ALTER ROLE sets for later sessions, if any.</summary>
    public static MaySetSearchPath? DefaultSearchPath(Node node)
    {
        var schemas = SearchPath(node["setstmt"u8])?.Schemas;
        if (schemas is null)
        {
            return null;
        }

        return new MaySetSearchPath(schemas, IsForOneRole: node["role"u8]["rolename"u8].Exists);
    }

    public static void Lock(TranslationContext context, Node node)
    {
        var level = node["mode"u8].Integer switch
        {
            AccessExclusiveLock => LockLevel.BlocksReads,
            >= ShareLock => LockLevel.BlocksWrites,
            _ => LockLevel.Weak,
        };
        foreach (var relation in node["relations"u8])
        {
            context.Add(new UseTable(NameReader.Table(relation.Unwrapped), level));
        }
    }

    /// <summary>VACUUM or ANALYZE, which the parser gives the same kind of node.</summary>
    public static void Vacuum(TranslationContext context, Node node)
    {
        if (node["is_vacuumcmd"u8].IsTrue)
        {
            context.Add(new NeedsAutocommit("VACUUM"));
        }

        var isFull = OptionReader.IsOn(node["options"u8], "full"u8);
        foreach (var relation in node["rels"u8])
        {
            var table = NameReader.Table(relation.Unwrapped["relation"u8]);
            context.Add(isFull ? new RewriteTable(table, "VACUUM FULL") : new UseTable(table, LockLevel.Weak));
        }
    }

    public static Operation Cluster(Node node) =>
        node["relation"u8].Exists
            ? new RewriteTable(NameReader.Table(node["relation"u8]), "CLUSTER")
            : new NeedsAutocommit("CLUSTER");

    public static Operation Reindex(Node node)
    {
        if (OptionReader.IsOn(node["params"u8], "concurrently"u8))
        {
            return new NeedsAutocommit("REINDEX CONCURRENTLY");
        }

        if (node["relation"u8].Exists)
        {
            return new Reindex(NameReader.Relation(node["relation"u8]));
        }

        // The scope is SCHEMA, DATABASE or SYSTEM.
        var scope = node["kind"u8].Text["REINDEX_OBJECT_".Length..];
        return new NeedsAutocommit($"REINDEX {scope}");
    }

    private static TransactionAction? TransactionActionOf(Node node) =>
        node["kind"u8].Text switch
        {
            "TRANS_STMT_BEGIN" or "TRANS_STMT_START" => TransactionAction.Begin,
            "TRANS_STMT_COMMIT" or "TRANS_STMT_PREPARE" => TransactionAction.Commit,
            "TRANS_STMT_ROLLBACK" => TransactionAction.Rollback,
            "TRANS_STMT_ROLLBACK_TO" => TransactionAction.RollbackToSavepoint,
            _ => null,
        };
}
