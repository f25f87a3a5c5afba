using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>
/// Translates the statements that apply to any kind of object (DROP, RENAME, SET SCHEMA, COMMENT and GRANT), and those
/// that make schemas and extensions.
/// </summary>
internal static class ObjectTranslator
{
    public static void CreateSchema(TranslationContext context, Node node)
    {
        // CREATE SCHEMA AUTHORIZATION app names the schema after the role.
        var name = node["schemaname"u8].OptionalText ?? node["authrole"u8]["rolename"u8].Text;
        context.Add(new CreateSchema(name, IfNotExists: node["if_not_exists"u8].IsTrue));

        // The objects written inside the statement go into the new schema.
        var firstIndex = context.Operations.Count;
        foreach (var element in node["schemaElts"u8].Map(element => element).OrderBy(CreationOrder))
        {
            StatementTranslator.AddOperations(context, element);
        }

        if (context.Operations.Count > firstIndex)
        {
            var elements = context.TakeOperationsFrom(firstIndex);
            context.Add(new InSchema(name, new Statement(context.Text, elements)));
        }
    }

    public static CreateExtension CreateExtension(Node node) =>
        new(node["extname"u8].Text, Schema: OptionReader.Text(node["options"u8], "schema"u8));

    public static void Drop(TranslationContext context, Node node)
    {
        if (node["concurrent"u8].IsTrue)
        {
            context.Add(new NeedsAutocommit("DROP INDEX CONCURRENTLY"));
        }

        var objectType = node["removeType"u8].Text;
        var ifExists = node["missing_ok"u8].IsTrue;
        if (KindOf(objectType) is { } kind)
        {
            var objects = node["objects"u8].Map(name => NameOf(kind, name));
            context.Add(new DropObjects(objects, ifExists, Cascade: node["behavior"u8].Is("DROP_CASCADE"u8)));
        }
        else if (IsAttachment(objectType))
        {
            var (table, name) = MemberOfTable(node["objects"u8].First);
            context.Add(
                new ChangeAttachment(new TableName(table, ifExists), IsPolicy(objectType), name, NewName: null)
            );
        }
        else if (node["behavior"u8].Is("DROP_CASCADE"u8) && MayBeUsedByTables(objectType))
        {
            var isCollation = objectType == "OBJECT_COLLATION";
            var collations = isCollation ? node["objects"u8].Map(name => NameReader.Qualified(name.Items)) : [];
            context.Add(new CascadeFromUnlisted(collations));
        }
    }

    public static Operation? Rename(Node node)
    {
        var objectType = node["renameType"u8].Text;
        var table = NameReader.Table(node["relation"u8], ifExists: node["missing_ok"u8].IsTrue);
        var oldName = node["subname"u8].Text;
        var newName = node["newname"u8].Text;
        return objectType switch
        {
            "OBJECT_COLUMN" => new RenameColumn(table, oldName, newName),
            "OBJECT_TABCONSTRAINT" => new RenameConstraint(table, oldName, newName),
            "OBJECT_ATTRIBUTE" => CompositeTranslator.Rename(node),
            "OBJECT_SCHEMA" => RenameSchema(oldName, newName),
            _ when IsAttachment(objectType) => new ChangeAttachment(table, IsPolicy(objectType), oldName, newName),
            _ => Move(node, objectType, newName, newSchema: null),
        };
    }

    public static MoveObject? SetSchema(Node node) =>
        Move(node, node["objectType"u8].Text, newName: null, newSchema: node["newschema"u8].Text);

    public static Operation? Comment(Node node)
    {
        if (node["objtype"u8].Is("OBJECT_COLUMN"u8))
        {
            var (table, column) = MemberOfTable(node["object"u8]);
            return new UseColumn(new TableName(table), column);
        }

        if (node["objtype"u8].Is("OBJECT_TABLE"u8))
        {
            var table = NameOf(ObjectKind.Table, node["object"u8]).Name;
            return new UseTable(new TableName(table), LockLevel.Weak);
        }

        return null;
    }

    public static void Grant(TranslationContext context, Node node)
    {
        // The other kind of target is ALL TABLES IN SCHEMA.
        var namesTables = node["objtype"u8].Is("OBJECT_TABLE"u8) && node["targtype"u8].Is("ACL_TARGET_OBJECT"u8);
        if (!namesTables)
        {
            return;
        }

        foreach (var table in node["objects"u8])
        {
            context.Add(new UseTable(NameReader.Table(table.Unwrapped), LockLevel.Weak));
        }
    }

    /// <summary>A routine's name with its argument types, as in <c>DROP FUNCTION f(integer)</c>.</summary>
    public static ObjectName RoutineName(Node node)
    {
        var hasArgumentList = !node["args_unspecified"u8].IsTrue;
        var arguments = hasArgumentList ? node["objargs"u8].Map(type => NameReader.Type(type.Unwrapped)) : null;
        return new ObjectName(ObjectKind.Routine, NameReader.Qualified(node["objname"u8]), arguments);
    }

    // CREATE SCHEMA makes its elements kind by kind, so an index may be written before its table.
    private static int CreationOrder(Node element) =>
        element.Kind switch
        {
            "CreateSeqStmt" => 0,
            "CreateStmt" => 1,
            "ViewStmt" => 2,
            "IndexStmt" => 3,
            "CreateTrigStmt" => 4,
            _ => 5,
        };

    private static bool MayBeUsedByTables(string objectType) =>
        objectType
            is "OBJECT_COLLATION"
                or "OBJECT_OPERATOR"
                or "OBJECT_OPCLASS"
                or "OBJECT_OPFAMILY"
                or "OBJECT_AGGREGATE"
                or "OBJECT_ACCESS_METHOD"
                or "OBJECT_TSCONFIGURATION"
                or "OBJECT_TSDICTIONARY"
                or "OBJECT_FOREIGN_SERVER"
                or "OBJECT_FDW"
                or "OBJECT_LANGUAGE";

    private static MoveObject RenameSchema(string oldName, string newName)
    {
        var schema = new ObjectName(ObjectKind.Schema, new QualifiedName(Schema: null, oldName));
        return new MoveObject(schema, newName, NewSchema: null, IfExists: false);
    }

    private static MoveObject? Move(Node node, string objectType, string? newName, string? newSchema)
    {
        if (KindOf(objectType) is not { } kind)
        {
            return null;
        }

        var name = node["relation"u8].Exists
            ? new ObjectName(kind, NameReader.Relation(node["relation"u8]))
            : NameOf(kind, node["object"u8]);
        return new MoveObject(name, newName, newSchema, IfExists: node["missing_ok"u8].IsTrue);
    }

    private static bool IsPolicy(string objectType) => objectType == "OBJECT_POLICY";

    private static bool IsAttachment(string objectType) =>
        objectType is "OBJECT_POLICY" or "OBJECT_TRIGGER" or "OBJECT_RULE";

    /// <summary>
    /// Splits a name such as <c>app.users.email</c> into the table and its column, trigger or policy.
    /// </summary>
    private static (QualifiedName Table, string Member) MemberOfTable(Node list)
    {
        var parts = list.Items.Strings();
        return (QualifiedName.Of(parts.AsSpan(..^1)), parts[^1]);
    }

    private static ObjectName NameOf(ObjectKind kind, Node wrapped)
    {
        var node = wrapped.Unwrapped;
        return wrapped.Kind switch
        {
            "ObjectWithArgs" => RoutineName(node),
            "TypeName" => new ObjectName(kind, NameReader.Type(node).Name),
            "String" => new ObjectName(kind, new QualifiedName(Schema: null, node["sval"u8].Text)),
            _ => new ObjectName(kind, NameReader.Qualified(wrapped.Items)),
        };
    }

    /// <summary>Null for objects that the replay does not track by themselves.</summary>
    private static ObjectKind? KindOf(string objectType) =>
        objectType switch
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
