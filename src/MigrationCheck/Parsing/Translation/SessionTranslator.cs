using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates transaction control, settings, locks and maintenance commands.</summary>
internal static class SessionTranslator
{
    private const int ShareLock = 5;

    public static void Transaction(Translator t, Node node)
    {
        TransactionAction? action = node["kind"u8].Text switch
        {
            "TRANS_STMT_BEGIN" or "TRANS_STMT_START" => TransactionAction.Begin,
            "TRANS_STMT_COMMIT" or "TRANS_STMT_PREPARE" => TransactionAction.Commit,
            "TRANS_STMT_ROLLBACK" => TransactionAction.Rollback,
            "TRANS_STMT_ROLLBACK_TO" => TransactionAction.RollbackToSavepoint,
            _ => null,
        };
        if (action is { } known)
        {
            t.Add(new TransactionControl(known));
            t.AddWhen(node["chain"u8].IsTrue, new TransactionControl(TransactionAction.Begin));
        }
    }

    /// <summary>Null when the SET or RESET leaves the search path alone.</summary>
    public static SetSearchPath? SearchPath(Node set) =>
        set["kind"u8].Is("VAR_RESET_ALL"u8)
        || set["name"u8].Text.Equals("search_path", StringComparison.OrdinalIgnoreCase)
            ? new SetSearchPath(
                set["args"u8].Exists ? set["args"u8].Map(value => value.First.First.First.Text) : null,
                set["is_local"u8].IsTrue
            )
            : null;

    public static void Lock(Translator t, Node node)
    {
        foreach (var relation in node["relations"u8])
        {
            t.Add(new UseTable(NameReader.Table(relation.First), BlocksWrites: node["mode"u8].Integer >= ShareLock));
        }
    }

    public static void Vacuum(Translator t, Node node)
    {
        t.AddWhen(node["is_vacuumcmd"u8].IsTrue, new NeedsAutocommit("VACUUM"));
        foreach (var relation in node["rels"u8])
        {
            var table = NameReader.Table(relation.First["relation"u8]);
            t.Add(
                NameReader.IsOn(node["options"u8], "full"u8)
                    ? new RewriteTable(table, "VACUUM FULL")
                    : new UseTable(table, BlocksWrites: false)
            );
        }
    }

    public static Operation Cluster(Node node) =>
        node["relation"u8].Exists
            ? new RewriteTable(NameReader.Table(node["relation"u8]), "CLUSTER")
            : new NeedsAutocommit("CLUSTER");

    public static Operation Reindex(Node node) =>
        NameReader.IsOn(node["params"u8], "concurrently"u8) ? new NeedsAutocommit("REINDEX CONCURRENTLY")
        : node["relation"u8].Exists ? new Reindex(NameReader.Relation(node["relation"u8]))
        : new NeedsAutocommit($"REINDEX {node["kind"u8].Text["REINDEX_OBJECT_".Length..]}");

    // The objects written inside CREATE SCHEMA go into the new schema.
    public static void CreateSchema(Translator t, Node node)
    {
        var name = node["schemaname"u8].OptionalText ?? node["authrole"u8]["rolename"u8].Text;
        t.Add(new CreateSchema(name, node["if_not_exists"u8].IsTrue));
        var first = t.Operations.Count;
        foreach (var element in node["schemaElts"u8])
        {
            StatementTranslator.Translate(t, element);
        }

        if (t.Operations.Count > first)
        {
            var elements = t.Operations[first..];
            t.Operations.RemoveRange(first, elements.Count);
            t.Add(new InSchema(name, new Statement(t.Text, elements)));
        }
    }
}
