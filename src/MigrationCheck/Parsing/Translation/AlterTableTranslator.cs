using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates ALTER TABLE into one operation per effect, in the order of PostgreSQL's passes.</summary>
internal static class AlterTableTranslator
{
    /// <summary>PostgreSQL carries out subcommands in this order, whatever order they are written in.</summary>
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

    public static void Translate(TranslationContext context, Node node)
    {
        // The parser gives ALTER INDEX, ALTER VIEW and the like the same kind of node.
        if (node["objtype"u8].Text is "OBJECT_TABLE" or "OBJECT_FOREIGN_TABLE")
        {
            TranslateForTable(context, node);
        }
        else if (node["objtype"u8].Is("OBJECT_TYPE"u8))
        {
            CompositeTranslator.Alter(context, node);
        }
        else
        {
            TranslateForOtherRelation(context, node);
        }
    }

    private static void TranslateForTable(TranslationContext context, Node node)
    {
        var table = NameReader.Table(node["relation"u8], ifExists: node["missing_ok"u8].IsTrue);
        var texts = AfterTableName(context.TextFrom(node["relation"u8])).SplitAtCommas();
        context.Subcommands = texts;

        var operations = new List<Operation>();
        var index = 0;
        foreach (var command in node["cmds"u8])
        {
            var text = index < texts.Length ? texts[index] : context.Text;
            new SubcommandTranslator(context, table, command.Unwrapped, text).AddTo(operations);
            index++;
        }

        context.Operations.AddRange(InOrderOfPasses(operations));
    }

    // Of these statements, only ALTER INDEX ... ATTACH PARTITION changes something that the replay tracks.
    private static void TranslateForOtherRelation(TranslationContext context, Node node)
    {
        var command = node["cmds"u8].First.Unwrapped;
        if (command["subtype"u8].Is("AT_AttachPartition"u8))
        {
            var parent = NameReader.Relation(node["relation"u8]);
            var partition = NameReader.Relation(command["def"u8].Unwrapped["name"u8]);
            context.Add(new AttachIndex(parent, partition));
        }
    }

    // The first subcommand starts at the first word that is not part of the table's name.
    private static SqlText AfterTableName(SqlText fromName)
    {
        var lexer = fromName.Lexer;
        var previous = lexer.NextSignificant();
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            var continuesName = lexer.IsSymbol(previous, '.') || lexer.IsWord(token, "uescape"u8);
            if (token.Kind == TokenKind.Word && !continuesName)
            {
                return fromName.From(token.Start);
            }

            previous = token;
        }

        return fromName;
    }

    private static IEnumerable<Operation> InOrderOfPasses(List<Operation> operations)
    {
        if (operations.Count == 1)
        {
            return operations;
        }

        var hasUsing = operations.Exists(operation => operation is AlterType { Using: not null });
        return operations.OrderBy(operation => (int)PassOf(operation, hasUsing));
    }

    private static Pass PassOf(Operation operation, bool statementHasUsing) =>
        operation switch
        {
            // A USING expression still sees the columns that the same statement drops.
            DropColumn when statementHasUsing => Pass.DropAfterUsing,
            DropColumn or DropConstraint or DropNotNull => Pass.Drop,
            SetDefault { Default: null } => Pass.Drop,
            SetGenerated { Expression: null } => Pass.Drop,
            SetIdentity { IsIdentity: false } => Pass.Drop,
            AlterType => Pass.AlterType,
            AddColumn => Pass.AddColumn,
            SetGenerated => Pass.SetExpression,
            SetNotNull or AddConstraint { Kind: ConstraintKind.NotNull } => Pass.ColumnAttributes,
            AddConstraint { Index: not null } => Pass.AddIndex,
            AddConstraint or SetDefault or SetIdentity => Pass.AddOtherConstraint,
            _ => Pass.Other,
        };
}
