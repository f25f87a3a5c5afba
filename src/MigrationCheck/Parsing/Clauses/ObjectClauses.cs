using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads the statements that name a kind of object, which the object must be of.</summary>
internal static class ObjectClauses
{
    public static void Drop(StatementClauses clauses, Node node)
    {
        foreach (var name in node["objects"u8])
        {
            Read(clauses, "DROP", node["removeType"u8].Text, name);
        }

        if (!node["concurrent"u8].IsTrue)
        {
            return;
        }

        if (node["objects"u8].Count > 1)
        {
            const string Message = "DROP INDEX CONCURRENTLY cannot drop several indexes.";
            clauses.Refuse(SqlStates.FeatureNotSupported, Message, "Write one statement for each index.");
        }

        if (node["behavior"u8].Is("DROP_CASCADE"u8))
        {
            const string Message = "DROP INDEX CONCURRENTLY cannot have CASCADE.";
            clauses.Refuse(SqlStates.FeatureNotSupported, Message, "Remove CASCADE.");
        }
    }

    public static void Comment(StatementClauses clauses, Node node) =>
        Read(clauses, "COMMENT ON", node["objtype"u8].Text, node["object"u8]);

    public static void Rename(StatementClauses clauses, Node node)
    {
        if (!node["relation"u8].Exists)
        {
            return;
        }

        var relation = NameReader.Relation(node["relation"u8]);
        var objectType = node["renameType"u8].Text;
        clauses.Relation = relation;
        clauses.IsSkippedIfMissing = node["missing_ok"u8].IsTrue;

        // ALTER INDEX renames any relation, as ALTER TABLE does.
        if (objectType != "OBJECT_INDEX")
        {
            ReadAlter(clauses, relation, objectType);
        }
    }

    /// <summary>Reads the word after ALTER. TABLE stands for any relation.</summary>
    public static void ReadAlter(StatementClauses clauses, QualifiedName relation, string objectType)
    {
        if (objectType != "OBJECT_TABLE" && RelationKindOf(objectType) is var (words, kind))
        {
            clauses.Add(new RelationCommand(relation, $"ALTER {words}", kind));
        }
    }

    private static void Read(StatementClauses clauses, string verb, string objectType, Node name)
    {
        if (RelationKindOf(objectType) is var (words, kind))
        {
            clauses.Add(new RelationCommand(NameReader.Qualified(name.Items), $"{verb} {words}", kind));
        }
        else if (objectType == "OBJECT_DOMAIN")
        {
            clauses.Add(new TypeCommand(NameReader.Type(name.Unwrapped).Name, $"{verb} DOMAIN", NeedsDomain: true));
        }
        else
        {
            ReadRoutine(clauses, verb, objectType, name.Unwrapped);
        }
    }

    public static void ReadRoutine(StatementClauses clauses, string verb, string objectType, Node name)
    {
        // Without arguments, a routine of the other kind is not found at all.
        if (objectType is not ("OBJECT_FUNCTION" or "OBJECT_PROCEDURE") || name["args_unspecified"u8].IsTrue)
        {
            return;
        }

        var needsProcedure = objectType == "OBJECT_PROCEDURE";
        var command = needsProcedure ? $"{verb} PROCEDURE" : $"{verb} FUNCTION";
        clauses.Add(new RoutineCommand(ObjectTranslator.RoutineName(name), command, needsProcedure));
    }

    private static (string Words, RelationKinds Kind)? RelationKindOf(string objectType) =>
        objectType switch
        {
            "OBJECT_TABLE" => ("TABLE", RelationKinds.Table),
            "OBJECT_FOREIGN_TABLE" => ("FOREIGN TABLE", RelationKinds.ForeignTable),
            "OBJECT_VIEW" => ("VIEW", RelationKinds.View),
            "OBJECT_MATVIEW" => ("MATERIALIZED VIEW", RelationKinds.MaterializedView),
            "OBJECT_INDEX" => ("INDEX", RelationKinds.Index),
            "OBJECT_SEQUENCE" => ("SEQUENCE", RelationKinds.Sequence),
            _ => null,
        };
}
