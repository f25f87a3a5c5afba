using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the statements that apply to any kind of object: DROP, RENAME, SET SCHEMA, COMMENT and GRANT.</summary>
internal static class ObjectTranslator
{
    public static void Drop(Translator t, Node node)
    {
        var type = node["removeType"u8].Text;
        var ifExists = node["missing_ok"u8].IsTrue;
        t.AddWhen(node["concurrent"u8].IsTrue, new NeedsAutocommit("DROP INDEX CONCURRENTLY"));
        if (KindOf(type) is { } kind)
        {
            t.Add(
                new DropObjects(
                    node["objects"u8].Map(name => Name(kind, name)),
                    ifExists,
                    node["behavior"u8].Is("DROP_CASCADE"u8)
                )
            );
        }
        else if (IsAttachment(type))
        {
            var (table, name) = PartOfTable(node["objects"u8].First);
            t.Add(new ChangeAttachment(new TableName(table, ifExists), type == "OBJECT_POLICY", name, null));
        }
    }

    public static void Rename(Translator t, Node node)
    {
        var type = node["renameType"u8].Text;
        var table = NameReader.Table(node["relation"u8], node["missing_ok"u8].IsTrue);
        var (part, newName) = (node["subname"u8].Text, node["newname"u8].Text);
        Operation? rename = type switch
        {
            "OBJECT_COLUMN" => new RenameColumn(table, part, newName),
            "OBJECT_TABCONSTRAINT" => new RenameConstraint(table, part, newName),
            "OBJECT_SCHEMA" => new MoveObject(
                new ObjectName(ObjectKind.Schema, new QualifiedName(null, part)),
                newName,
                null,
                false
            ),
            _ when IsAttachment(type) => new ChangeAttachment(table, type == "OBJECT_POLICY", part, newName),
            _ => Move(node, type, newName, null),
        };
        if (rename is not null)
        {
            t.Add(rename);
        }
    }

    public static void SetSchema(Translator t, Node node)
    {
        if (Move(node, node["objectType"u8].Text, null, node["newschema"u8].Text) is { } move)
        {
            t.Add(move);
        }
    }

    public static void Comment(Translator t, Node node)
    {
        if (node["objtype"u8].Is("OBJECT_COLUMN"u8))
        {
            var (table, column) = PartOfTable(node["object"u8]);
            t.Add(new UseColumn(new TableName(table), column));
        }
        else if (node["objtype"u8].Is("OBJECT_TABLE"u8))
        {
            t.Add(new UseTable(new TableName(Name(ObjectKind.Table, node["object"u8]).Name), BlocksWrites: false));
        }
    }

    public static void Grant(Translator t, Node node)
    {
        if (node["objtype"u8].Is("OBJECT_TABLE"u8) && node["targtype"u8].Is("ACL_TARGET_OBJECT"u8))
        {
            t.Operations.AddRange(
                node["objects"u8].Map(table => new UseTable(NameReader.Table(table.First), BlocksWrites: false))
            );
        }
    }

    public static ObjectName Routine(Node node) =>
        new(
            ObjectKind.Routine,
            NameReader.Qualified(node["objname"u8]),
            node["args_unspecified"u8].IsTrue ? null : node["objargs"u8].Map(type => NameReader.Type(type.First))
        );

    private static MoveObject? Move(Node node, string type, string? newName, string? newSchema)
    {
        if (KindOf(type) is not { } kind)
        {
            return null;
        }

        var name = node["relation"u8].Exists
            ? new ObjectName(kind, NameReader.Relation(node["relation"u8]))
            : Name(kind, node["object"u8]);
        return new MoveObject(name, newName, newSchema, node["missing_ok"u8].IsTrue);
    }

    private static bool IsAttachment(string type) => type is "OBJECT_POLICY" or "OBJECT_TRIGGER" or "OBJECT_RULE";

    private static (QualifiedName Table, string Part) PartOfTable(Node list)
    {
        var parts = list.First["items"u8].Strings();
        return (QualifiedName.Of(parts.AsSpan(..^1)), parts[^1]);
    }

    private static ObjectName Name(ObjectKind kind, Node wrapped) =>
        wrapped.Kind switch
        {
            "ObjectWithArgs" => Routine(wrapped.First),
            "TypeName" => new ObjectName(kind, NameReader.Type(wrapped.First).Name),
            "String" => new ObjectName(kind, new QualifiedName(null, wrapped.First.First.Text)),
            _ => new ObjectName(kind, NameReader.Qualified(wrapped.First["items"u8])),
        };

    private static ObjectKind? KindOf(string type) =>
        type switch
        {
            "OBJECT_TABLE" or "OBJECT_FOREIGN_TABLE" => ObjectKind.Table,
            "OBJECT_VIEW" or "OBJECT_MATVIEW" => ObjectKind.View,
            "OBJECT_INDEX" => ObjectKind.Index,
            "OBJECT_SEQUENCE" => ObjectKind.Sequence,
            "OBJECT_TYPE" or "OBJECT_DOMAIN" => ObjectKind.Type,
            "OBJECT_FUNCTION" or "OBJECT_PROCEDURE" or "OBJECT_ROUTINE" => ObjectKind.Routine,
            "OBJECT_SCHEMA" => ObjectKind.Schema,
            "OBJECT_EXTENSION" => ObjectKind.Extension,
            _ => null,
        };
}
