using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads ALTER TABLE, and the forms of ALTER VIEW, ALTER INDEX and the like that share its grammar.</summary>
internal static class AlterTableClauses
{
    private const RelationKinds Tables = RelationKinds.AnyTable;
    private const RelationKinds Stored = RelationKinds.Table | RelationKinds.MaterializedView;

    public static void Read(StatementClauses clauses, Node node)
    {
        // ALTER TYPE ... ADD ATTRIBUTE has this grammar too.
        var objectType = node["objtype"u8].Text;
        if (objectType == "OBJECT_TYPE")
        {
            return;
        }

        var relation = NameReader.Relation(node["relation"u8]);
        clauses.Relation = relation;
        clauses.IsSkippedIfMissing = node["missing_ok"u8].IsTrue;
        ObjectClauses.ReadAlter(clauses, relation, objectType);

        var commands = node["cmds"u8].Map(command => command.Unwrapped);
        foreach (var command in commands)
        {
            if (Limits(command["subtype"u8].Text) is var (words, allowed))
            {
                clauses.Add(new RelationCommand(relation, words, allowed));
            }
        }

        var mentions = commands.CountBy(ColumnOf).ToDictionary();
        foreach (var command in commands)
        {
            ReadCommand(clauses, command, isAloneOnColumn: mentions[ColumnOf(command)] == 1);
        }
    }

    private static string ColumnOf(Node command) =>
        command["name"u8].OptionalText ?? command["def"u8].Unwrapped["colname"u8].Text;

    private static (string Words, RelationKinds Allowed)? Limits(string subtype) =>
        subtype switch
        {
            "AT_AddColumn" => ("ADD COLUMN", Tables),
            "AT_DropColumn" => ("DROP COLUMN", Tables),
            "AT_AlterColumnType" => ("ALTER COLUMN ... TYPE", Tables),
            "AT_SetNotNull" => ("SET NOT NULL", Tables),
            "AT_DropNotNull" => ("DROP NOT NULL", Tables),
            "AT_SetExpression" => ("SET EXPRESSION", Tables),
            "AT_DropExpression" => ("DROP EXPRESSION", Tables),
            "AT_AddConstraint" => ("ADD CONSTRAINT", Tables),
            "AT_DropConstraint" => ("DROP CONSTRAINT", Tables),
            "AT_ValidateConstraint" => ("VALIDATE CONSTRAINT", Tables),
            "AT_AlterConstraint" => ("ALTER CONSTRAINT", RelationKinds.Table),
            "AT_AddInherit" => ("INHERIT", Tables),
            "AT_DropInherit" => ("NO INHERIT", Tables),
            "AT_ColumnDefault" => ("A change of a default", Tables | RelationKinds.View),
            "AT_SetStorage" => ("SET STORAGE", Tables | Stored),
            "AT_SetCompression" => ("SET COMPRESSION", Stored),
            "AT_SetStatistics" => ("SET STATISTICS", Tables | Stored | RelationKinds.Index),
            "AT_SetOptions" or "AT_ResetOptions" => ("A change of a column's options", Tables | Stored),
            "AT_SetRelOptions" => ("SET (...)", Stored | RelationKinds.View | RelationKinds.Index),
            "AT_SetTableSpace" => ("SET TABLESPACE", Stored | RelationKinds.Index),
            "AT_SetLogged" => ("SET LOGGED", RelationKinds.Table | RelationKinds.Sequence),
            "AT_SetUnLogged" => ("SET UNLOGGED", RelationKinds.Table | RelationKinds.Sequence),
            "AT_ClusterOn" => ("CLUSTER ON", Stored),
            "AT_ReplicaIdentity" => ("REPLICA IDENTITY", Stored),
            "AT_EnableRowSecurity" or "AT_DisableRowSecurity" => ("Row-level security", RelationKinds.Table),
            "AT_ForceRowSecurity" or "AT_NoForceRowSecurity" => ("Row-level security", RelationKinds.Table),
            "AT_EnableTrig" or "AT_EnableTrigAll" or "AT_EnableTrigUser" => ("ENABLE TRIGGER", Tables),
            "AT_DisableTrig" or "AT_DisableTrigAll" or "AT_DisableTrigUser" => ("DISABLE TRIGGER", Tables),
            _ => null,
        };

    private static void ReadCommand(StatementClauses clauses, Node command, bool isAloneOnColumn)
    {
        var definition = command["def"u8];
        switch (command["subtype"u8].Text)
        {
            case "AT_AddColumn":
                ColumnClauses.Read(clauses, definition.Unwrapped, ifNotExists: command["missing_ok"u8].IsTrue);
                break;
            case "AT_AddConstraint":
                ConstraintClauses.Read(clauses, definition.Unwrapped, column: null);
                break;
            case "AT_SetRelOptions":
                OptionClauses.Read(clauses, owner: null, definition.Items);
                break;
            case "AT_ResetRelOptions" or "AT_ResetOptions":
                OptionClauses.ReadReset(clauses, definition.Items);
                break;
            case "AT_ReplicaIdentity" when definition.Unwrapped["name"u8].OptionalText is { } index:
                clauses.Add(new ReplicaIdentityIndex(index));
                break;
            case "AT_DropColumn" or "AT_SetNotNull" or "AT_DropNotNull":
                ColumnClauses.ReadChangedName(clauses, command["name"u8].Text);
                break;
            default:
                var column = command["name"u8].Text;
                clauses.OnColumn(column, ifNotExists: false, () => ReadColumnChange(clauses, command, isAloneOnColumn));
                break;
        }
    }

    /// <param name="isAloneOnColumn">
    /// No other subcommand may make the column an identity or generated one first.
    /// </param>
    private static void ReadColumnChange(StatementClauses clauses, Node command, bool isAloneOnColumn)
    {
        var subtype = command["subtype"u8].Text;
        if (isAloneOnColumn && !command["missing_ok"u8].IsTrue && NeedOf(subtype) is { } need)
        {
            clauses.Add(need);
        }

        var definition = command["def"u8];
        switch (subtype)
        {
            case "AT_ColumnDefault":
                ColumnClauses.ReadChangedName(clauses, command["name"u8].Text);
                clauses.AddExpression(definition, Place.Default);
                break;
            case "AT_SetExpression":
                clauses.AddExpression(definition, Place.Generated);
                break;
            case "AT_AlterColumnType":
                ReadNewType(clauses, command["name"u8].Text, definition.Unwrapped);
                break;
            case "AT_AddIdentity":
                SequenceClauses.Identity(clauses, definition.Unwrapped["options"u8], type: null);
                break;
            case "AT_SetIdentity":
                SequenceClauses.ReadChanges(clauses, definition.Items);
                break;
            case "AT_SetOptions":
                OptionClauses.Read(clauses, "column", definition.Items);
                break;
            case "AT_SetStorage":
                ColumnClauses.ReadStorage(clauses, definition.Unwrapped["sval"u8].Text);
                break;
            case "AT_SetStatistics" when definition.Unwrapped.First.Integer < -1:
                const string Help = "Give a target from 0 to 10000, or -1 for the default.";
                clauses.Refuse(SqlStates.InvalidParameterValue, "A statistics target cannot be below -1.", Help);
                break;
        }
    }

    private static ColumnCommand? NeedOf(string subtype) =>
        subtype switch
        {
            "AT_DropIdentity" => new ColumnCommand("DROP IDENTITY", NeedsIdentity: true),
            "AT_SetIdentity" => new ColumnCommand("A change of identity options", NeedsIdentity: true),
            "AT_DropExpression" => new ColumnCommand("DROP EXPRESSION", NeedsIdentity: false),
            "AT_SetExpression" => new ColumnCommand("SET EXPRESSION", NeedsIdentity: false),
            _ => null,
        };

    private static void ReadNewType(StatementClauses clauses, string column, Node definition)
    {
        var type = NameReader.Type(definition["typeName"u8]);
        ColumnClauses.ReadChangedName(clauses, column);
        clauses.Columns.Add(new DeclaredColumn(column, type));
        clauses.Add(new TypeClause(type, TypeRole.Column, HasCollation: definition["collClause"u8].Exists));
    }
}
