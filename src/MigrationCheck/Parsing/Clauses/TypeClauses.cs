using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads the statements about domains, enums and composite types.</summary>
internal static class TypeClauses
{
    private const int LongestLabel = 63;

    public static void Domain(StatementClauses clauses, Node node)
    {
        clauses.Name = NameReader.Qualified(node["domainname"u8]).Name;
        var baseType = NameReader.Type(node["typeName"u8]);
        clauses.Add(new TypeClause(baseType, TypeRole.DomainBase, HasCollation: node["collClause"u8].Exists));

        var kinds = node["constraints"u8].Map(constraint => constraint.Unwrapped["contype"u8].Text);
        if (kinds.Count(kind => kind == "CONSTR_DEFAULT") > 1)
        {
            RefuseDomain(clauses, SqlStates.SyntaxError, "has two defaults");
        }

        if (kinds.Contains("CONSTR_NULL") && kinds.Contains("CONSTR_NOTNULL"))
        {
            RefuseDomain(clauses, SqlStates.SyntaxError, "is declared both NULL and NOT NULL");
        }

        foreach (var constraint in node["constraints"u8])
        {
            ReadDomainConstraint(clauses, constraint.Unwrapped);
        }
    }

    public static void AlterDomain(StatementClauses clauses, Node node)
    {
        var domain = NameReader.Qualified(node["typeName"u8]);
        clauses.Name = domain.Name;
        clauses.Add(new TypeCommand(domain, "ALTER DOMAIN", NeedsDomain: true));

        var definition = node["def"u8];
        if (definition.Kind == "Constraint")
        {
            ReadDomainConstraint(clauses, definition.Unwrapped);
        }
        else
        {
            clauses.AddExpression(definition, Place.Default);
        }
    }

    public static void Enum(StatementClauses clauses, Node node)
    {
        clauses.Name = NameReader.Qualified(node["typeName"u8]).Name;
        var labels = node["vals"u8].Strings();
        foreach (var label in labels)
        {
            ReadLabel(clauses, label);
        }

        // It is the unique index of pg_enum that refuses this.
        if (StatementClauses.FirstRepeated(labels) is { } repeated)
        {
            var message = $"Enum {clauses.Name} lists the value '{repeated}' twice.";
            clauses.Refuse(SqlStates.UniqueViolation, message, "List it once.");
        }
    }

    public static void AlterEnum(StatementClauses clauses, Node node)
    {
        var type = NameReader.Qualified(node["typeName"u8]);
        clauses.Name = type.Name;
        var command = node["oldVal"u8].Exists ? "RENAME VALUE" : "ADD VALUE";
        clauses.Add(new TypeCommand(type, command, NeedsDomain: false));
        ReadLabel(clauses, node["newVal"u8].Text);
    }

    public static void Composite(StatementClauses clauses, Node node)
    {
        clauses.Name = NameReader.Relation(node["typevar"u8]).Name;
        var attributes = node["coldeflist"u8].Map(attribute => attribute.Unwrapped);
        if (StatementClauses.FirstRepeated(attributes.Select(attribute => attribute["colname"u8].Text)) is { } repeated)
        {
            var message = $"Type {clauses.Name} declares attribute {repeated} twice.";
            clauses.Refuse(SqlStates.DuplicateColumn, message, "Rename or remove one of them.");
        }

        foreach (var attribute in attributes)
        {
            var type = NameReader.Type(attribute["typeName"u8]);
            clauses.Add(new TypeClause(type, TypeRole.Column, HasCollation: attribute["collClause"u8].Exists));
        }
    }

    private static void ReadLabel(StatementClauses clauses, string label)
    {
        if (Encoding.UTF8.GetByteCount(label) > LongestLabel)
        {
            var message = $"A value of enum {clauses.Name} is longer than {LongestLabel} bytes.";
            clauses.Refuse(SqlStates.InvalidName, message, "Shorten it.");
        }
    }

    private static void ReadDomainConstraint(StatementClauses clauses, Node constraint)
    {
        switch (constraint["contype"u8].Text)
        {
            case "CONSTR_CHECK" or "CONSTR_NOTNULL" when constraint["is_no_inherit"u8].IsTrue:
                RefuseDomain(clauses, SqlStates.InvalidObjectDefinition, "cannot have a NO INHERIT constraint");
                break;
            case "CONSTR_CHECK":
                clauses.AddExpression(constraint["raw_expr"u8], Place.Check);
                break;
            case "CONSTR_DEFAULT":
                clauses.AddExpression(constraint["raw_expr"u8], Place.Default);
                break;
            case "CONSTR_PRIMARY" or "CONSTR_UNIQUE" or "CONSTR_FOREIGN":
                RefuseDomain(clauses, SqlStates.SyntaxError, "cannot have a key or a foreign key");
                break;
            case "CONSTR_GENERATED" or "CONSTR_IDENTITY":
                RefuseDomain(clauses, SqlStates.FeatureNotSupported, "cannot be GENERATED");
                break;
            case "CONSTR_ATTR_ENFORCED" or "CONSTR_ATTR_NOT_ENFORCED":
                RefuseDomain(clauses, SqlStates.InvalidObjectDefinition, "cannot say whether a constraint is enforced");
                break;
            case "CONSTR_ATTR_DEFERRABLE" or "CONSTR_ATTR_NOT_DEFERRABLE":
            case "CONSTR_ATTR_DEFERRED" or "CONSTR_ATTR_IMMEDIATE":
                RefuseDomain(clauses, SqlStates.FeatureNotSupported, "cannot say when a constraint is checked");
                break;
        }
    }

    private static void RefuseDomain(StatementClauses clauses, string sqlState, string problem) =>
        clauses.Refuse(sqlState, $"Domain {clauses.Name} {problem}.", "Remove that clause.");
}
