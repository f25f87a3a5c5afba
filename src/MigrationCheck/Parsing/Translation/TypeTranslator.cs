using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the statements about enums, domains, composite types and sequences.</summary>
internal static class TypeTranslator
{
    public static Operation AlterEnum(Node node)
    {
        var type = NameReader.Qualified(node["typeName"u8]);
        return node["oldVal"u8].Exists
            ? new RenameEnumLabel(type, node["oldVal"u8].Text, node["newVal"u8].Text)
            : new AddEnumLabel(
                type,
                node["newVal"u8].Text,
                node["newValNeighbor"u8].OptionalText,
                node["newValIsAfter"u8].IsTrue,
                node["skipIfNewValExists"u8].IsTrue
            );
    }

    public static Operation Composite(Translator t, Node node) =>
        new CreateOtherType(
            NameReader.Relation(node["typevar"u8]),
            node["coldeflist"u8].Map(column => ColumnTranslator.Column(t, column.First, default, []))
        );

    public static Operation Domain(Translator t, Node node)
    {
        var checks = new List<AddConstraint>();
        var definition = ColumnTranslator.Column(t, node, default, checks);
        return new CreateDomain(NameReader.Qualified(node["domainname"u8]), definition, checks);
    }

    public static void AlterDomain(Translator t, Node node)
    {
        var domain = NameReader.Qualified(node["typeName"u8]);
        var constraint = node["def"u8].First;
        Operation? change = node["subtype"u8].Text switch
        {
            "O" => new SetDomainNotNull(domain, true),
            "N" => new SetDomainNotNull(domain, false),
            "T" => new SetDomainDefault(domain, t.Written(node["def"u8], t.Text.After("default"u8))),
            "C" when constraint["contype"u8].Is("CONSTR_NOTNULL"u8) => new SetDomainNotNull(domain, true),
            "C" => new AddDomainCheck(domain, ColumnTranslator.Constraint(t, constraint, default, null)),
            "X" => new DropDomainCheck(domain, node["name"u8].Text),
            _ => null,
        };
        if (change is not null)
        {
            t.Add(change);
        }
    }

    public static void Sequence(Translator t, Node node, bool isNew)
    {
        var name = NameReader.Relation(node["sequence"u8]);
        t.AddWhen(isNew, new CreateSequence(name, node["if_not_exists"u8].IsTrue));
        if (
            NameReader.Option(node["options"u8], "owned_by"u8)["arg"u8].First["items"u8].Strings()
            is [.. var table, var column]
        )
        {
            t.Add(new SetSequenceOwner(name, table.Length > 0 ? QualifiedName.Of(table) : null, column));
        }
    }
}
