using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Rules.Definitions.Clauses;

/// <summary>Judges the type of a column, a domain or a parameter.</summary>
internal static class DeclaredTypes
{
    private const int LongestString = 10_485_760;
    private const int LongestBitString = LongestString * 8;
    private const int MostDigits = 1000;

    public static IEnumerable<Objection> ObjectionsTo(TypeClause clause, Subject subject)
    {
        var type = subject.Catalog.Resolve(clause.Type);
        var isBuiltin = type is { Definition: null, OutsideSchema: null, Entry.Extension: null };
        var known = Types.Known(type);
        Objection?[] objections =
        [
            isBuiltin || known is { Definition: not ExtensionType }
                ? ObjectionToModifiers(type, subject.Version)
                : null,
            isBuiltin && type.Entry is { Kind: TypeKind.Pseudo } ? ObjectionToPseudoType(type, clause.Role) : null,
            known is not null && clause.HasCollation ? ObjectionToCollation(known) : null,
            known is not null ? ObjectionToRole(known, clause) : null,
        ];
        return objections.OfType<Objection>().Select(objection => objection.Given(type.Definition));
    }

    public static Objection? ObjectionToCollation(SqlType type)
    {
        var element = type.Underlying.Element.Underlying.Element;
        if (element.Entry is not { IsCollatable: false } && element.Enum is null)
        {
            return null;
        }

        return new Objection(
            SqlStates.DatatypeMismatch,
            $"The type {type} cannot have a collation.",
            "Remove COLLATE."
        );
    }

    public static Objection NotAnIdentityType(string? column, SqlType type) =>
        new(
            SqlStates.InvalidParameterValue,
            $"Column {column} cannot be an identity, because its type is {type}.",
            "Use smallint, integer or bigint, or give the column a DEFAULT instead."
        );

    private static Objection? ObjectionToRole(SqlType type, TypeClause clause) =>
        clause.Role switch
        {
            TypeRole.IdentityColumn when !type.IsInteger => NotAnIdentityType(clause.Column, type),
            TypeRole.VirtualColumn when type.Definition is not null => new Objection(
                SqlStates.FeatureNotSupported,
                $"Column {clause.Column} is virtual, and so cannot have the type {type}, which is not built in.",
                "Add STORED."
            ),
            TypeRole.VariadicParameter when type.ArrayElement is null => new Objection(
                SqlStates.InvalidFunctionDefinition,
                $"A VARIADIC parameter must be an array, but this one is of type {type}.",
                $"Write {type}[]."
            ),
            _ => null,
        };

    private static Objection? ObjectionToPseudoType(SqlType type, TypeRole role)
    {
        const string Help = "Use a type that can be stored.";
        return role switch
        {
            TypeRole.VariadicParameter => null,
            TypeRole.DomainBase => new Objection(
                SqlStates.DatatypeMismatch,
                $"A domain cannot be made from the pseudo-type {type}.",
                Help
            ),
            _ => new Objection(SqlStates.InvalidTableDefinition, $"A column cannot have the pseudo-type {type}.", Help),
        };
    }

    private static Objection? ObjectionToModifiers(SqlType type, int version)
    {
        if (type.Modifiers.Count == 0)
        {
            return null;
        }

        if (type.Entry is not { TakesModifiers: true })
        {
            var message = $"The type {type.WithoutModifiers} takes no length or precision.";
            return new Objection(SqlStates.SyntaxError, message, "Remove the parentheses after the type.");
        }

        if (BrokenLimit(type, version) is not { } limit)
        {
            return null;
        }

        var problem = $"The type {type.Element.WithoutModifiers} needs {limit}.";
        return new Objection(SqlStates.InvalidParameterValue, problem, "Correct the numbers after the type.");
    }

    private static string? BrokenLimit(SqlType type, int version)
    {
        var first = type.Modifier(0);
        var scale = type.Modifier(1);
        return type.Name switch
        {
            "varchar" or "bpchar" when first is < 1 or > LongestString => $"a length from 1 to {LongestString}",
            "bit" or "varbit" when first is < 1 or > LongestBitString => $"a length from 1 to {LongestBitString}",
            "numeric" when type.Modifiers.Count > 2 => "at most a precision and a scale",
            "numeric" when first is < 1 or > MostDigits => $"a precision from 1 to {MostDigits}",
            "numeric" when scale is < -MostDigits or > MostDigits => $"a scale from -{MostDigits} to {MostDigits}",
            "numeric" when version < 15 && (scale < 0 || scale > first) => "a scale from 0 to its precision",
            _ => null,
        };
    }
}
