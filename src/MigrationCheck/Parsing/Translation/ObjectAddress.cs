using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Reads the object that DROP, COMMENT, GRANT, RENAME and the like are about.</summary>
internal static class ObjectAddress
{
    /// <param name="objectType">Such as <c>OBJECT_POLICY</c>.</param>
    /// <returns>Null for a kind of object whose name is not followed.</returns>
    public static NameUse? Read(string objectType, Node wrapped)
    {
        if (KindOf(objectType) is not { } kind || !wrapped.Exists)
        {
            return null;
        }

        var node = wrapped.Unwrapped;
        switch (wrapped.Kind)
        {
            case "ObjectWithArgs":
                return Routine(node);
            case "TypeName":
                return new NameUse(kind, NameReader.Type(node).Name);
            case "RangeVar":
                return new NameUse(kind, NameReader.Relation(node));
            case "String":
                return NameUse.Of(kind, node["sval"u8].Text);
            default:
                return FromParts(kind, wrapped.Items.Strings());
        }
    }

    public static NameUse Routine(Node objectWithArguments)
    {
        var routine = ObjectTranslator.RoutineName(objectWithArguments);
        return new NameUse(NameKind.Function, routine.Name) { Signature = routine.Arguments };
    }

    public static NameKind? KindOf(string objectType) =>
        objectType switch
        {
            "OBJECT_TABLE" or "OBJECT_FOREIGN_TABLE" => NameKind.Table,
            "OBJECT_VIEW" or "OBJECT_MATVIEW" => NameKind.View,
            "OBJECT_INDEX" => NameKind.Index,
            "OBJECT_SEQUENCE" => NameKind.Sequence,
            "OBJECT_TYPE" or "OBJECT_DOMAIN" => NameKind.Type,
            "OBJECT_FUNCTION" or "OBJECT_PROCEDURE" or "OBJECT_ROUTINE" or "OBJECT_AGGREGATE" => NameKind.Function,
            "OBJECT_SCHEMA" => NameKind.Schema,
            "OBJECT_EXTENSION" => NameKind.Extension,
            "OBJECT_POLICY" => NameKind.Policy,
            "OBJECT_TRIGGER" => NameKind.Trigger,
            "OBJECT_RULE" => NameKind.Rule,
            "OBJECT_TABCONSTRAINT" => NameKind.Constraint,
            "OBJECT_OPCLASS" => NameKind.OperatorClass,
            "OBJECT_COLLATION" => NameKind.Collation,
            "OBJECT_PUBLICATION" => NameKind.Publication,
            _ => null,
        };

    private static NameUse? FromParts(NameKind kind, string[] parts)
    {
        if (parts.Length == 0)
        {
            return null;
        }

        return kind switch
        {
            // The first part is the index method.
            NameKind.OperatorClass => new NameUse(kind, QualifiedName.Of(parts.AsSpan(1))),
            NameKind.Policy or NameKind.Trigger or NameKind.Rule or NameKind.Constraint => Member(kind, parts),
            _ => new NameUse(kind, QualifiedName.Of(parts)),
        };
    }

    private static NameUse Member(NameKind kind, string[] parts) =>
        NameUse.Of(kind, parts[^1]) with
        {
            Table = QualifiedName.Of(parts.AsSpan(..^1)),
        };
}
