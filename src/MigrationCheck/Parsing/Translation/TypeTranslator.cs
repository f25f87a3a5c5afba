using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the statements about enums, domains, composite types and sequences.</summary>
internal static class TypeTranslator
{
    // PostgreSQL's letters for the forms of ALTER DOMAIN.
    private const string SetsNotNull = "O";
    private const string DropsNotNull = "N";
    private const string ChangesDefault = "T";
    private const string AddsConstraint = "C";
    private const string DropsConstraint = "X";

    // Domains and attributes are translated as columns are, but belong to no table.
    private static TableName NoTable => default;

    public static Operation AlterEnum(Node node)
    {
        var type = NameReader.Qualified(node["typeName"u8]);
        var newLabel = node["newVal"u8].Text;
        if (node["oldVal"u8].Exists)
        {
            return new RenameEnumLabel(type, node["oldVal"u8].Text, newLabel);
        }

        return new AddEnumLabel(
            type,
            newLabel,
            Neighbor: node["newValNeighbor"u8].OptionalText,
            IsAfter: node["newValIsAfter"u8].IsTrue,
            IfNotExists: node["skipIfNewValExists"u8].IsTrue
        );
    }

    public static CreateOtherType Composite(TranslationContext context, Node node)
    {
        var list = node["coldeflist"u8];
        var attributes = list.Map(item =>
            ColumnTranslator.Translate(context, item.Unwrapped, NoTable, constraints: [])
        );
        return new CreateOtherType(NameReader.Relation(node["typevar"u8]), attributes);
    }

    public static CreateOtherType Range(Node node) =>
        new(NameReader.Qualified(node["typeName"u8]), Attributes: [])
        {
            Subtype = NameReader.OptionalType(OptionReader.Value(node["params"u8], "subtype"u8)["TypeName"u8]),
        };

    public static CreateDomain Domain(TranslationContext context, Node node)
    {
        var checks = new List<AddConstraint>();
        var definition = ColumnTranslator.Translate(context, node, NoTable, checks);
        return new CreateDomain(NameReader.Qualified(node["domainname"u8]), definition, checks);
    }

    public static Operation? AlterDomain(TranslationContext context, Node node)
    {
        var domain = NameReader.Qualified(node["typeName"u8]);
        return node["subtype"u8].Text switch
        {
            SetsNotNull => new SetDomainNotNull(domain, NotNull: true),
            DropsNotNull => new SetDomainNotNull(domain, NotNull: false),
            ChangesDefault => ChangeDomainDefault(context, domain, node["def"u8]),
            AddsConstraint => AddDomainConstraint(context, domain, node["def"u8].Unwrapped),
            DropsConstraint => new DropDomainCheck(domain, node["name"u8].Text),
            _ => null,
        };
    }

    public static void CreateSequence(TranslationContext context, Node node)
    {
        var name = NameReader.Relation(node["sequence"u8]);
        context.Add(new CreateSequence(name, IfNotExists: node["if_not_exists"u8].IsTrue));
        if (SequenceOwner(node) is { } owner)
        {
            context.Add(owner);
        }
    }

    /// <summary>The OWNED BY clause of CREATE SEQUENCE or ALTER SEQUENCE; null when there is none.</summary>
    public static SetSequenceOwner? SequenceOwner(Node node)
    {
        var owner = OptionReader.Value(node["options"u8], "owned_by"u8).Items.Strings();
        if (owner is not [.. var tableParts, var column])
        {
            return null;
        }

        // OWNED BY NONE comes as a name of one part.
        QualifiedName? table = tableParts.Length > 0 ? QualifiedName.Of(tableParts) : null;
        return new SetSequenceOwner(NameReader.Relation(node["sequence"u8]), table, column);
    }

    private static SetDomainDefault ChangeDomainDefault(TranslationContext context, QualifiedName domain, Node value) =>
        new(domain, context.WrittenExpression(value, context.Text.After("default"u8)));

    private static Operation AddDomainConstraint(TranslationContext context, QualifiedName domain, Node constraint)
    {
        if (constraint["contype"u8].Is("CONSTR_NOTNULL"u8))
        {
            return new SetDomainNotNull(domain, NotNull: true);
        }

        return new AddDomainCheck(domain, ConstraintTranslator.Translate(context, constraint, NoTable));
    }
}
