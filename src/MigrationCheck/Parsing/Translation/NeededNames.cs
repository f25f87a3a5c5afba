using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Reads the existing objects that a statement is about.</summary>
internal sealed class NeededNames(List<NameUse> uses)
{
    public void Read(string kind, Node node)
    {
        switch (kind)
        {
            case "DropStmt":
                ReadDrop(node);
                break;
            case "RenameStmt":
                ReadMove(node, node["renameType"u8].Text);
                break;
            case "AlterObjectSchemaStmt":
                ReadMove(node, node["objectType"u8].Text);
                break;
            case "CommentStmt":
                Add(ObjectAddress.Read(node["objtype"u8].Text, node["object"u8]));
                break;
            case "AlterOwnerStmt":
                Add(ObjectAddress.Read(node["objectType"u8].Text, node["object"u8]));
                break;
            case "GrantStmt":
                ReadGrant(node);
                break;
            case "AlterDefaultPrivilegesStmt":
                AddSchemas(OptionReader.Value(node["options"u8], "schemas"u8).Items);
                break;
            case "AlterFunctionStmt":
                Add(ObjectAddress.Routine(node["func"u8]));
                break;
            case "AlterEnumStmt" or "AlterDomainStmt":
                Add(new NameUse(NameKind.Type, NameReader.Qualified(node["typeName"u8])));
                break;
            case "AlterPolicyStmt":
                AddMember(NameKind.Policy, node["policy_name"u8].Text, node["table"u8]);
                break;
            case "AlterPublicationStmt":
                Add(NameUse.Of(NameKind.Publication, node["pubname"u8].Text));
                break;
            case "CreateTrigStmt" or "CreateEventTrigStmt":
                ReadTrigger(node);
                break;
            case "AlterTableStmt" when !node["missing_ok"u8].IsTrue:
                ReadAlterTable(node);
                break;
            case "AlterSeqStmt" when !node["missing_ok"u8].IsTrue:
                AddRelation(NameKind.Sequence, node["sequence"u8]);
                ReadSequenceOwner(node);
                break;
            case "CreateSeqStmt" when !node["if_not_exists"u8].IsTrue:
                ReadSequenceOwner(node);
                break;
            case "RefreshMatViewStmt":
                AddRelation(NameKind.View, node["relation"u8]);
                break;
            case "ReindexStmt":
                var isIndex = node["kind"u8].Is("REINDEX_OBJECT_INDEX"u8);
                AddRelation(isIndex ? NameKind.Index : NameKind.Table, node["relation"u8]);
                break;
            case "ClusterStmt":
                AddMember(NameKind.Index, node["indexname"u8].Text, node["relation"u8]);
                break;
            case "IndexStmt":
                SearchSchema(node["relation"u8]["schemaname"u8].OptionalText);
                break;
        }
    }

    private void ReadDrop(Node node)
    {
        var ifExists = node["missing_ok"u8].IsTrue;
        foreach (var address in node["objects"u8])
        {
            if (ObjectAddress.Read(node["removeType"u8].Text, address) is not { } use)
            {
                continue;
            }

            // The operation that drops a relation looks it up itself.
            if (!use.IsRelation)
            {
                Add(use with { Role = NameRole.Removes, IfExists = ifExists });
            }
            else if (!ifExists)
            {
                SearchSchema(use.Name.Schema);
            }
        }
    }

    private void ReadMove(Node node, string objectType)
    {
        var ifExists = node["missing_ok"u8].IsTrue;
        var newSchema = node["newschema"u8].OptionalText;
        if (MovedObject(node, objectType) is { } moved)
        {
            var newName = node["newname"u8].OptionalText;
            Add(moved with { Role = NameRole.Removes, IfExists = ifExists, NewName = newName, NewSchema = newSchema });
        }

        if (newSchema is not null && !ifExists)
        {
            Add(NameUse.Of(NameKind.Schema, newSchema));
        }
    }

    private static NameUse? MovedObject(Node node, string objectType)
    {
        var name = node["subname"u8].Text;
        return ObjectAddress.KindOf(objectType) switch
        {
            NameKind.Schema => NameUse.Of(NameKind.Schema, name),
            { } kind and (NameKind.Policy or NameKind.Trigger or NameKind.Rule) => Member(
                kind,
                name,
                node["relation"u8]
            ),
            _ => ObjectAddress.Read(objectType, node["object"u8]),
        };
    }

    private void ReadGrant(Node node)
    {
        if (node["targtype"u8].Is("ACL_TARGET_ALL_IN_SCHEMA"u8))
        {
            AddSchemas(node["objects"u8]);
            return;
        }

        foreach (var address in node["objects"u8])
        {
            if (!node["objtype"u8].Is("OBJECT_TABLE"u8))
            {
                Add(ObjectAddress.Read(node["objtype"u8].Text, address));
                continue;
            }

            foreach (var privilege in node["privileges"u8])
            {
                AddColumns(privilege.Unwrapped["cols"u8], address.Unwrapped);
            }
        }
    }

    private void ReadTrigger(Node node)
    {
        Add(new NameUse(NameKind.Function, NameReader.Qualified(node["funcname"u8])) { Signature = [] });
        AddColumns(node["columns"u8], node["relation"u8]);
    }

    private void ReadSequenceOwner(Node node)
    {
        // OWNED BY NONE has one part.
        var parts = OptionReader.Value(node["options"u8], "owned_by"u8).Items.Strings();
        if (parts.Length > 1)
        {
            var table = QualifiedName.Of(parts.AsSpan(..^1));
            Add(new NameUse(NameKind.Table, table));
            Add(NameUse.Of(NameKind.Column, parts[^1]) with { Table = table });
        }
    }

    private void ReadAlterTable(Node node)
    {
        var table = node["relation"u8];
        var kind = ObjectAddress.KindOf(node["objtype"u8].Text);
        if (kind is { } other and not NameKind.Table)
        {
            AddRelation(other, table);
            return;
        }

        SearchSchema(table["schemaname"u8].OptionalText);
        var isAlone = node["cmds"u8].Count == 1;
        foreach (var wrapped in node["cmds"u8])
        {
            ReadSubcommand(wrapped.Unwrapped, table, isAlone);
        }
    }

    /// <param name="isAlone">No other subcommand can make the index or constraint that this one names.</param>
    private void ReadSubcommand(Node command, Node table, bool isAlone)
    {
        var name = command["name"u8].Text;
        var definition = command["def"u8].Unwrapped;
        switch (command["subtype"u8].Text)
        {
            case "AT_EnableTrig" or "AT_EnableAlwaysTrig" or "AT_EnableReplicaTrig" or "AT_DisableTrig":
                AddMember(NameKind.Trigger, name, table);
                break;
            case "AT_EnableRule" or "AT_EnableAlwaysRule" or "AT_EnableReplicaRule" or "AT_DisableRule":
                AddMember(NameKind.Rule, name, table);
                break;
            case "AT_AddConstraint":
                AddMember(NameKind.Index, definition["indexname"u8].Text, table);
                break;
            case "AT_ClusterOn" when isAlone:
                AddMember(NameKind.Index, name, table);
                break;
            case "AT_ReplicaIdentity" when isAlone:
                AddMember(NameKind.Index, definition["name"u8].Text, table);
                break;
            case "AT_AlterConstraint" when isAlone:
                AddMember(NameKind.Constraint, definition["conname"u8].Text, table);
                break;
        }
    }

    private static NameUse Member(NameKind kind, string name, Node table) =>
        NameUse.Of(kind, name) with
        {
            Table = NameReader.Relation(table),
        };

    private void AddMember(NameKind kind, string name, Node table) => Add(Member(kind, name, table));

    private void AddRelation(NameKind kind, Node relation) => Add(new NameUse(kind, NameReader.Relation(relation)));

    private void AddColumns(Node strings, Node table)
    {
        foreach (var column in strings.Strings())
        {
            AddMember(NameKind.Column, column, table);
        }
    }

    private void AddSchemas(Node strings)
    {
        foreach (var schema in strings.Strings())
        {
            Add(NameUse.Of(NameKind.Schema, schema));
        }
    }

    private void SearchSchema(string? schema) => Add(NameUse.Of(NameKind.Schema, schema ?? "", NameRole.Searches));

    // A clause that is not written reads as an empty name.
    private void Add(NameUse? use)
    {
        if (use is { Name.Name.Length: > 0 })
        {
            uses.Add(use);
        }
    }
}
