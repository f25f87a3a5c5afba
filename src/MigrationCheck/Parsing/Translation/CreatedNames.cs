using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Reads the name that a CREATE statement takes, and the schema that it needs for that.</summary>
internal sealed class CreatedNames(List<NameUse> uses)
{
    public void Read(string kind, Node node)
    {
        var mayExist = node["replace"u8].IsTrue || node["if_not_exists"u8].IsTrue;
        var role = mayExist ? NameRole.Ensures : NameRole.Creates;
        switch (kind)
        {
            case "CreateStmt":
                NeedSchema(node["relation"u8]["schemaname"u8].OptionalText);
                break;
            case "ViewStmt":
                NeedSchema(node["view"u8]["schemaname"u8].OptionalText);
                break;
            case "CreateTableAsStmt":
                NeedSchema(node["into"u8]["rel"u8]["schemaname"u8].OptionalText);
                break;
            case "CreateSeqStmt":
                NeedSchema(node["sequence"u8]["schemaname"u8].OptionalText);
                break;
            case "CreateSchemaStmt":
                uses.Add(NameUse.Of(NameKind.Schema, node["schemaname"u8].Text, role));
                break;
            case "CreateExtensionStmt":
                ReadExtension(node, role);
                break;
            case "CreateFunctionStmt":
                ReadRoutine(node, role);
                break;
            case "CreateEnumStmt":
                Add(NameKind.Type, NameReader.Qualified(node["typeName"u8]), role);
                break;
            case "CreateRangeStmt":
                ReadRange(node);
                break;
            case "CreateDomainStmt":
                Add(NameKind.Type, NameReader.Qualified(node["domainname"u8]), role);
                break;
            case "CompositeTypeStmt":
                Add(NameKind.Type, NameReader.Relation(node["typevar"u8]), role);
                break;
            case "DefineStmt" when ObjectAddress.KindOf(node["kind"u8].Text) is { } defined:
                var isListed = defined == NameKind.Collation;
                Add(defined, NameReader.Qualified(node["defnames"u8]), isListed ? role : NameRole.Provides);
                break;
            case "CreateOpClassStmt":
                // Each index method may have a class of this name.
                Add(NameKind.OperatorClass, NameReader.Qualified(node["opclassname"u8]), NameRole.Provides);
                break;
            case "CreatePublicationStmt":
                uses.Add(NameUse.Of(NameKind.Publication, node["pubname"u8].Text, role));
                break;
            case "CreatePolicyStmt":
                AddAttachment(NameKind.Policy, node["policy_name"u8], node["table"u8], role);
                break;
            case "CreateTrigStmt":
                AddAttachment(NameKind.Trigger, node["trigname"u8], node["relation"u8], role);
                break;
            case "RuleStmt":
                AddAttachment(NameKind.Rule, node["rulename"u8], node["relation"u8], role);
                break;
        }
    }

    private void ReadExtension(Node node, NameRole role)
    {
        uses.Add(NameUse.Of(NameKind.Extension, node["extname"u8].Text, role));

        // IF NOT EXISTS may skip the statement before the schema is looked up.
        if (role == NameRole.Creates)
        {
            NeedSchema(OptionReader.Text(node["options"u8], "schema"u8));
        }
    }

    private void ReadRoutine(Node node, NameRole role)
    {
        Add(NameKind.Function, NameReader.Qualified(node["funcname"u8]), role);

        // A function in C that returns an unknown type makes a shell of that type.
        var language = OptionReader.Text(node["options"u8], "language"u8)?.ToLowerInvariant();
        if (language is "c" or "internal" && NameReader.OptionalType(node["returnType"u8]) is { } result)
        {
            uses.Add(new NameUse(NameKind.Type, result.Name, NameRole.Provides));
        }
    }

    private void ReadRange(Node node)
    {
        var name = NameReader.Qualified(node["typeName"u8]);
        Add(NameKind.Type, name, NameRole.Creates);

        // It comes with a multirange type, and each of the two with a function that keeps its name for ever.
        var written = OptionReader.Value(node["params"u8], "multirange_type_name"u8).Unwrapped["names"u8];
        var multirange = written.Exists ? NameReader.Qualified(written).Name : MultirangeNameFor(name.Name);
        uses.Add(NameUse.Of(NameKind.Type, multirange, NameRole.Provides));
        uses.Add(NameUse.Of(NameKind.Function, multirange, NameRole.Provides));
        uses.Add(NameUse.Of(NameKind.Function, name.Name, NameRole.Provides));
    }

    private static string MultirangeNameFor(string range)
    {
        var position = range.IndexOf("range", StringComparison.Ordinal);
        return position < 0 ? $"{range}_multirange" : range.Insert(position, "multi");
    }

    private void Add(NameKind kind, QualifiedName name, NameRole role)
    {
        NeedSchema(name.Schema);
        uses.Add(new NameUse(kind, name, role));
    }

    private void AddAttachment(NameKind kind, Node name, Node table, NameRole role) =>
        uses.Add(NameUse.Of(kind, name.Text, role) with { Table = NameReader.Relation(table) });

    private void NeedSchema(string? schema)
    {
        if (schema is not null)
        {
            uses.Add(NameUse.Of(NameKind.Schema, schema));
        }
    }
}
