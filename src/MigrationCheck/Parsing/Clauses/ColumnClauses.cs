using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads a column's definition.</summary>
internal static class ColumnClauses
{
    private const string KeepOne = "Keep only one of them.";

    public static void Read(StatementClauses clauses, Node column, bool ifNotExists)
    {
        var name = column["colname"u8].Text;
        var type = NameReader.OptionalType(column["typeName"u8]);
        var constraints = column["constraints"u8].Map(constraint => constraint.Unwrapped);
        var isVirtual = constraints.Any(constraint => constraint["generated_kind"u8].Is("v"u8));
        var declared = new DeclaredColumn(name, type)
        {
            IsGenerated = constraints.Any(constraint => constraint["contype"u8].Is("CONSTR_GENERATED"u8)),
            IsVirtual = isVirtual,
            IfNotExists = ifNotExists,
        };
        clauses.Columns.Add(declared);
        clauses.OnColumn(name, ifNotExists, () => ReadParts(clauses, column, declared, constraints));
    }

    public static void ReadName(StatementClauses clauses, string name)
    {
        if (IsSystemColumn(name))
        {
            var message = $"A column cannot be called {name}, which is the name of a system column.";
            clauses.Refuse(SqlStates.DuplicateColumn, message, "Choose another name.");
        }
    }

    /// <summary>Reads the name of a column that a command changes.</summary>
    public static void ReadChangedName(StatementClauses clauses, string name)
    {
        if (IsSystemColumn(name))
        {
            var message = $"System column {name} cannot be changed or dropped.";
            clauses.Refuse(SqlStates.FeatureNotSupported, message, "Remove the command.");
        }
    }

    public static void ReadStorage(StatementClauses clauses, string? storage)
    {
        if (storage?.ToLowerInvariant() is not (null or "plain" or "external" or "extended" or "main" or "default"))
        {
            const string Help = "Use PLAIN, EXTERNAL, EXTENDED or MAIN.";
            clauses.Refuse(SqlStates.InvalidParameterValue, $"There is no kind of storage called {storage}.", Help);
        }
    }

    private static bool IsSystemColumn(string name) =>
        name is "ctid" or "xmin" or "xmax" or "cmin" or "cmax" or "tableoid";

    private static bool IsSerial(TypeName? type) =>
        type is { Name.Schema: null }
        && type.Name.Name is "smallserial" or "serial2" or "serial" or "serial4" or "bigserial" or "serial8";

    private static void ReadParts(StatementClauses clauses, Node column, DeclaredColumn declared, Node[] constraints)
    {
        var kinds = constraints.Select(constraint => constraint["contype"u8].Text).ToList();
        ConstraintAttributes.Read(clauses, kinds);
        ReadNullability(clauses, declared, kinds);
        ReadNoInherit(clauses, declared, constraints);
        ReadValueSources(clauses, declared, kinds);
        ReadType(clauses, column, declared, isIdentity: kinds.Contains("CONSTR_IDENTITY"));
        ReadStorage(clauses, column["storage_name"u8].OptionalText);
        ReadName(clauses, declared.Name);
        foreach (var constraint in constraints)
        {
            switch (constraint["contype"u8].Text)
            {
                case "CONSTR_DEFAULT":
                    clauses.AddExpression(constraint["raw_expr"u8], Place.Default);
                    break;
                case "CONSTR_GENERATED":
                    var place = declared.IsVirtual ? Place.VirtualGenerated : Place.Generated;
                    clauses.AddExpression(constraint["raw_expr"u8], place);
                    break;
                case "CONSTR_IDENTITY":
                    SequenceClauses.Identity(clauses, constraint["options"u8], declared.Type);
                    break;
                default:
                    ConstraintClauses.Read(clauses, constraint, declared.Name);
                    break;
            }
        }
    }

    private static void ReadType(StatementClauses clauses, Node column, DeclaredColumn declared, bool isIdentity)
    {
        if (declared.Type is not { } type)
        {
            return;
        }

        if (IsSerial(type) && type.IsArray)
        {
            var message = $"Column {declared.Name} cannot be an array of serial.";
            clauses.Refuse(SqlStates.FeatureNotSupported, message, "Use an array of integers.");
        }

        if (column["typeName"u8]["setof"u8].IsTrue)
        {
            var message = $"Column {declared.Name} cannot be declared SETOF.";
            clauses.Refuse(SqlStates.InvalidTableDefinition, message, "Use an array.");
        }

        var plainRole = declared.IsVirtual ? TypeRole.VirtualColumn : TypeRole.Column;
        var role = isIdentity ? TypeRole.IdentityColumn : plainRole;
        clauses.Add(new TypeClause(type, role, HasCollation: column["collClause"u8].Exists));
    }

    private static void ReadNullability(StatementClauses clauses, DeclaredColumn column, List<string> kinds)
    {
        if (!kinds.Contains("CONSTR_NULL"))
        {
            return;
        }

        const string Help = "Remove NULL, or what makes the column NOT NULL.";
        var message = $"Column {column.Name} is declared NULL, but the rest of its definition makes it NOT NULL.";
        if (kinds.Contains("CONSTR_NOTNULL") || kinds.Contains("CONSTR_IDENTITY") || IsSerial(column.Type))
        {
            clauses.Refuse(SqlStates.SyntaxError, message, Help);
        }
        else if (kinds.Contains("CONSTR_PRIMARY"))
        {
            clauses.Refuse(SqlStates.SyntaxError, message, Help, since: 18);
        }
    }

    private static void ReadNoInherit(StatementClauses clauses, DeclaredColumn column, Node[] constraints)
    {
        var requirements = constraints
            .Where(constraint =>
                constraint["contype"u8].Text is "CONSTR_NOTNULL" or "CONSTR_PRIMARY" or "CONSTR_IDENTITY"
            )
            .Select(constraint => constraint["is_no_inherit"u8].IsTrue)
            .ToList();
        var isInherited = requirements.Contains(false) || IsSerial(column.Type);
        if (isInherited && requirements.Contains(true))
        {
            var message = $"Column {column.Name} is NOT NULL NO INHERIT, but has a NOT NULL that is inherited too.";
            clauses.Refuse(SqlStates.SyntaxError, message, "Remove NO INHERIT.");
        }
    }

    // A column gets its value in at most one way.
    private static void ReadValueSources(StatementClauses clauses, DeclaredColumn column, List<string> kinds)
    {
        var sources = kinds.Select(ValueSourceOf).OfType<string>().ToList();
        if (IsSerial(column.Type))
        {
            sources.Insert(0, "the default of its serial type");
        }

        if (sources is [var first, var second, ..])
        {
            var problem = first == second ? $"has {first} twice" : $"cannot have both {first} and {second}";
            clauses.Refuse(SqlStates.SyntaxError, $"Column {column.Name} {problem}.", KeepOne);
        }
    }

    private static string? ValueSourceOf(string kind) =>
        kind switch
        {
            "CONSTR_DEFAULT" => "a DEFAULT",
            "CONSTR_IDENTITY" => "an identity",
            "CONSTR_GENERATED" => "a generation expression",
            _ => null,
        };
}
