using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates ALTER TABLE into one operation per effect, in the order of PostgreSQL's passes.</summary>
internal static class AlterTableTranslator
{
    private enum Pass
    {
        Drop,
        AlterType,
        DropAfterUsing,
        AddColumn,
        SetExpression,
        ColumnAttributes,
        AddIndex,
        AddOtherConstraint,
        Other,
    }

    public static void Translate(Translator t, Node node)
    {
        if (node["objtype"u8].Text is not ("OBJECT_TABLE" or "OBJECT_FOREIGN_TABLE"))
        {
            var only = node["cmds"u8].First.First;
            t.AddWhen(
                only["subtype"u8].Is("AT_AttachPartition"u8),
                new AttachIndex(
                    NameReader.Relation(node["relation"u8]),
                    NameReader.Relation(only["def"u8].First["name"u8])
                )
            );
            return;
        }

        var table = NameReader.Table(node["relation"u8], node["missing_ok"u8].IsTrue);
        t.Subcommands = AfterName(t.From(node["relation"u8])).SplitAtCommas();
        var operations = new List<Operation>();
        var index = 0;
        foreach (var command in node["cmds"u8])
        {
            var text = index < t.Subcommands.Count ? t.Subcommands[index++] : t.Text;
            if (command.First["subtype"u8].Is("AT_AddColumn"u8))
            {
                AddColumn(t, command.First, table, text, operations);
            }
            else
            {
                operations.Add(Subcommand(t, command.First, table, text) with { Text = text });
            }
        }

        // A USING expression still sees the columns that the same statement drops.
        var hasUsing = operations.Exists(operation => operation is AlterType { Using: not null });
        t.Operations.AddRange(
            operations.Count == 1
                ? operations
                : operations.OrderBy(operation =>
                    (int)(hasUsing && operation is DropColumn ? Pass.DropAfterUsing : PassOf(operation))
                )
        );
    }

    private static Pass PassOf(Operation operation) =>
        operation switch
        {
            DropColumn
            or DropConstraint
            or DropNotNull
            or SetDefault { Default: null }
            or SetGenerated { Expression: null }
            or SetIdentity { IsIdentity: false } => Pass.Drop,
            AlterType => Pass.AlterType,
            Syntax.AddColumn => Pass.AddColumn,
            SetGenerated => Pass.SetExpression,
            SetNotNull or AddConstraint { Kind: ConstraintKind.NotNull } => Pass.ColumnAttributes,
            AddConstraint { Index: not null } => Pass.AddIndex,
            AddConstraint or SetDefault or SetIdentity => Pass.AddOtherConstraint,
            _ => Pass.Other,
        };

    // The first subcommand starts at the first word that is no part of the table's name.
    private static SqlText AfterName(SqlText text)
    {
        var lexer = text.Lexer;
        var previous = lexer.NextSignificant();
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (token.Kind == TokenKind.Word && !lexer.IsSymbol(previous, '.') && !lexer.IsWord(token, "uescape"u8))
            {
                return text.From(token.Start);
            }

            previous = token;
        }

        return text;
    }

    private static void AddColumn(Translator t, Node command, TableName table, SqlText text, List<Operation> operations)
    {
        var constraints = new List<AddConstraint>();
        var add = new AddColumn(
            table,
            ColumnTranslator.Column(t, command["def"u8].First, table, constraints),
            command["missing_ok"u8].IsTrue
        )
        {
            Text = text,
        };
        operations.Add(add);
        foreach (var constraint in CreateTableTranslator.WithoutRepeatedKeys(constraints))
        {
            operations.Add(constraint with { DeclaredIn = add });
        }
    }

    private static Operation Subcommand(Translator t, Node command, TableName table, SqlText text)
    {
        var name = command["name"u8].Text;
        var definition = command["def"u8];
        var ifExists = command["missing_ok"u8].IsTrue;
        var cascade = command["behavior"u8].Is("DROP_CASCADE"u8);
        var subtype = command["subtype"u8].Text;
        t.NeedsVersionWhen(subtype == "AT_SetExpression", "SET EXPRESSION", 17);
        t.NeedsVersionWhen(subtype == "AT_DropExpression", "DROP EXPRESSION", 13);
        return subtype switch
        {
            "AT_AddConstraint" => ColumnTranslator.Constraint(t, definition.First, table),
            "AT_DropConstraint" => new DropConstraint(table, name, ifExists, cascade),
            "AT_ValidateConstraint" => new ValidateConstraint(table, name),
            "AT_AlterConstraint"
                when definition.First["alterEnforceability"u8].IsTrue && definition.First["is_enforced"u8].IsTrue =>
                new ValidateConstraint(table, definition.First["conname"u8].Text),
            "AT_DropColumn" => new DropColumn(table, name, ifExists, cascade),
            "AT_SetNotNull" => new SetNotNull(table, name),
            "AT_DropNotNull" => new DropNotNull(table, name),
            "AT_ColumnDefault" => new SetDefault(table, name, t.Written(definition, text.After("default"u8))),
            "AT_SetExpression" or "AT_DropExpression" => new SetGenerated(
                table,
                name,
                t.Written(definition, text.Parenthesized())
            ),
            "AT_AddIdentity" or "AT_DropIdentity" => new SetIdentity(
                table,
                name,
                definition.Exists,
                ColumnTranslator.IdentitySequence(definition.First)
            ),
            "AT_AlterColumnType" => new AlterType(
                table,
                name,
                NameReader.Type(definition.First["typeName"u8]),
                t.Written(definition.First["raw_default"u8], text.After("using"u8))
            ),
            "AT_SetStatistics"
            or "AT_SetOptions"
            or "AT_ResetOptions"
            or "AT_SetStorage"
            or "AT_SetCompression"
            or "AT_SetIdentity" when name != "" => new UseColumn(table, name),
            "AT_EnableTrig" or "AT_EnableAlwaysTrig" or "AT_EnableTrigAll" or "AT_EnableTrigUser" => new EnableTrigger(
                table,
                command["name"u8].OptionalText,
                IsEnabled: true
            ),
            "AT_DisableTrig" or "AT_DisableTrigAll" or "AT_DisableTrigUser" => new EnableTrigger(
                table,
                command["name"u8].OptionalText,
                IsEnabled: false
            ),
            "AT_SetLogged" => new RewriteTable(table, "SET LOGGED"),
            "AT_SetUnLogged" => new RewriteTable(table, "SET UNLOGGED"),
            "AT_SetTableSpace" => new RewriteTable(table, "SET TABLESPACE"),
            "AT_AddInherit" or "AT_DropInherit" => new SetParent(
                table,
                NameReader.Relation(definition.First),
                IsPartition: false,
                subtype == "AT_AddInherit"
            ),
            "AT_AttachPartition" or "AT_DetachPartition" => Partition(
                t,
                definition.First,
                table,
                subtype == "AT_AttachPartition"
            ),
            _ => new UseTable(
                table,
                BlocksWrites: subtype
                    is not ("AT_SetRelOptions" or "AT_ResetRelOptions" or "AT_ClusterOn" or "AT_DropCluster")
            ),
        };
    }

    private static SetParent Partition(Translator t, Node node, TableName table, bool attach)
    {
        t.NeedsVersionWhen(node["concurrent"u8].IsTrue, "DETACH PARTITION CONCURRENTLY", 14);
        t.AddWhen(node["concurrent"u8].IsTrue, new NeedsAutocommit("DETACH PARTITION CONCURRENTLY"));
        return new SetParent(table, NameReader.Relation(node["name"u8]), IsPartition: true, attach)
        {
            IsDefault = node["bound"u8]["is_default"u8].IsTrue,
        };
    }
}
