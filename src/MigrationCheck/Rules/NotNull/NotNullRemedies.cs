using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules.NotNull;

/// <summary>
/// The safe ways to require a value. Each method notes names at once, before later statements can change them.
/// What it returns chooses a value when the migration has run, so that the value fits the final constraints.
/// </summary>
internal static class NotNullRemedies
{
    private const string FillGap = $"Replace {Fix.Gap} with one that is right for them.";

    public static Func<Remedy> ForNewColumn(Step step, Table table, ColumnDefinition definition, SqlType? type)
    {
        var fixes = new NewColumnFixes(step, definition, type);
        return () =>
        {
            var column = table.FindColumn(definition.Name);
            if (SampleValues.For(type, column) is { } value)
            {
                return Filling("Give existing rows a value as the column is added.", column, value, fixes.Fill);
            }

            var hasExpression = definition.Generated is not null || definition.Default is not null;
            if (!hasExpression && column is not null && CanBeNumbered(column, type))
            {
                return new Remedy("Number the existing rows as the column is added.", fixes.MakeIdentity());
            }

            const string Help = "Add the column as nullable, fill it, and only then make it NOT NULL.";
            return new Remedy(Help, fixes.MakeNullable());
        };
    }

    public static Func<Remedy> ForExistingColumn(Step step, Column column)
    {
        var fixes = new ExistingColumnFixes(step, column);
        var type = column.Type;
        var constantDefault = ConstantDefault(column);
        var isGenerated = column.Generated is not null;
        return () =>
        {
            if (isGenerated)
            {
                return FillOrDelete(fixes);
            }

            // One constant in every row would break a key.
            var usableDefault = SampleValues.IsKey(column) ? null : constantDefault;
            const string Help = "Fill the rows that hold NULL first.";
            if (usableDefault is not null)
            {
                return new Remedy(Help, fixes.Fill(usableDefault));
            }

            if (SampleValues.For(type, column) is { } sample)
            {
                return Filling(Help, column, sample, fixes.Fill);
            }

            if (CanBeNumbered(column, type))
            {
                return new Remedy("Number the rows that hold NULL first.", fixes.Number());
            }

            return FillOrDelete(fixes);
        };
    }

    public static Func<Remedy> ForExpression(Step step, Column column, WrittenExpr expression)
    {
        var standsInFile = step.Text is not null;
        return () =>
        {
            const string Help = "Give those rows a value.";
            if (!standsInFile || SampleValues.For(column.Type, column) is not { } sample)
            {
                return new Remedy(Help);
            }

            return Filling(Help, column, sample, value =>
                Rewrite.Replacing(expression.Text, $"COALESCE({expression.Text}, {value})")
            );
        };
    }

    /// <summary>
    /// Leaves a gap for the value. Only for a UUID that identifies its row is a random one plainly right.
    /// </summary>
    private static Remedy Filling(string help, Column? column, string sample, Func<string, Rewrite?> fill)
    {
        if (SampleValues.IsRowId(column) && column is { Type.Name: "uuid" })
        {
            return new Remedy(help, fill(sample));
        }

        return Rewrite.WithGap(sample, fill) is { } fix ? new Remedy($"{help} {FillGap}", fix) : new Remedy(help);
    }

    private static Remedy FillOrDelete(ExistingColumnFixes fixes)
    {
        const string Help = "Fill or delete the rows that hold NULL first.";
        const string Meanwhile = "Until then, a NOT VALID check requires a value of new and updated rows only.";
        return fixes.CheckNewRowsOnly() is { } fix ? new Remedy($"{Help} {Meanwhile}", fix) : new Remedy(Help);
    }

    private static string? ConstantDefault(Column column)
    {
        var value = column.Default?.Value;
        return value is { Tree.WithoutCasts: Literal { Kind: not LiteralKind.Null } } ? value.ToString() : null;
    }

    /// <summary>Whether the column is an integer primary key that no other kind of constraint restricts.</summary>
    private static bool CanBeNumbered(Column column, SqlType? type) =>
        type is { IsInteger: true }
        && SampleValues.IsRowId(column)
        && column.Constraints.All(constraint => constraint.Index is not null);
}
