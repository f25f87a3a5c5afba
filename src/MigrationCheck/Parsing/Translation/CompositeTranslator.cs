using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the forms of ALTER TYPE that change the attributes of a composite type.</summary>
internal static class CompositeTranslator
{
    public static void Alter(TranslationContext context, Node node)
    {
        var type = NameReader.Relation(node["relation"u8]);
        var changes = node["cmds"u8].Map(command => Subcommand(context, type, command.Unwrapped));

        // As in ALTER TABLE, the drops come first.
        context.Operations.AddRange(changes.OrderBy(change => change is not DropAttribute));
    }

    public static RenameAttribute Rename(Node node) =>
        new(NameReader.Relation(node["relation"u8]), node["subname"u8].Text, node["newname"u8].Text)
        {
            Cascade = Cascades(node),
        };

    private static AttributeOperation Subcommand(TranslationContext context, QualifiedName type, Node command)
    {
        var name = command["name"u8].Text;
        var column = command["def"u8].Unwrapped;
        AttributeOperation change = command["subtype"u8].Text switch
        {
            "AT_AddColumn" => new AddAttribute(type, ColumnTranslator.Translate(context, column, table: default, [])),
            "AT_DropColumn" => new DropAttribute(type, name),
            _ => new RetypeAttribute(type, name, NameReader.Type(column["typeName"u8])),
        };
        return change with { Cascade = Cascades(command) };
    }

    private static bool Cascades(Node node) => node["behavior"u8].Is("DROP_CASCADE"u8);
}
