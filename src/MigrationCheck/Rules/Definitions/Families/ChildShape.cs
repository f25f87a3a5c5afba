using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using static MigrationCheck.Replay.Typing.Types;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Compares an existing table with the parent that ATTACH PARTITION or INHERIT gives it.</summary>
internal static class ChildShape
{
    private const int FirstVersionWithStrictGeneration = 16;

    /// <summary>What the child lacks of the parent's columns and CHECKs.</summary>
    public static IEnumerable<Objection> Differences(Step step, Table parent, Table child)
    {
        if (child.HasUnknownParts || parent.HasUnknownParts)
        {
            return [];
        }

        var ofColumns = parent.Columns.Select(column => OfColumn(step, column, child));
        var inheritedChecks = parent.Constraints.Where(check => check is { Check: not null, NoInherit: false });
        var ofChecks = inheritedChecks.Select(check => OfCheck(check, child));
        return ofColumns.Concat(ofChecks).OfType<Objection>().Select(objection => objection.Given(parent, child));
    }

    /// <summary>The type that a column surely has, with its modifiers.</summary>
    public static SqlType? DeclaredType(Column column) => column.Table.IsFromQuery ? null : column.Type;

    public static bool SurelyDiffer(SqlType? first, SqlType? second) =>
        Known(first) is { } left && Known(second) is { } right && left.ToString() != right.ToString();

    private static Objection? OfColumn(Step step, Column original, Table child)
    {
        if (child.FindColumn(original.Name) is not { } own)
        {
            var message = $"table {child.DisplayName} lacks the column {original.Name} of {original.Table.DisplayName}";
            return Objection.Mismatch(message, "Add the column first.").Given(original);
        }

        return OfNamesake(step, original, own)?.Given(original, own);
    }

    private static Objection? OfNamesake(Step step, Column original, Column own)
    {
        if (SurelyDiffer(DeclaredType(original), DeclaredType(own)))
        {
            return Objection.Mismatch(
                $"{own.Description} has the type {own.Type}, but {original.DisplayName} has {original.Type}",
                "Give both columns the same type first."
            );
        }

        if (original.NotNull is { NoInherit: false, Holds: true } notNull && own.NotNull is null)
        {
            var message = $"{own.Description} must be NOT NULL, as {original.DisplayName} is";
            return Objection.Mismatch(message, "Make the column NOT NULL first.").Given(notNull);
        }

        var differsInGeneration = (original.Generated is null) != (own.Generated is null);
        if (differsInGeneration && step.Database.PostgresVersion >= FirstVersionWithStrictGeneration)
        {
            return Objection.Mismatch(
                $"only one of {own.DisplayName} and {original.DisplayName} is a generated column",
                "Declare the column in the same way in both tables."
            );
        }

        return null;
    }

    private static Objection? OfCheck(Constraint original, Table child)
    {
        const string Help = "Give the table the same CHECK under the same name first.";
        var objection = child.FindConstraint(original.Name) switch
        {
            null => Objection.Mismatch($"table {child.DisplayName} lacks the {original.Description}", Help),
            { NoInherit: true } own => Objection
                .BadDefinition($"{own.Description} is NO INHERIT, but the parent's is not", Help)
                .Given(own),
            { IsValid: false, IsEnforced: true } own when original.IsValid => Objection
                .BadDefinition($"{own.Description} is NOT VALID, but the parent's is valid", "Validate it first.")
                .Given(own),
            _ => null,
        };
        return objection?.Given(original);
    }
}
