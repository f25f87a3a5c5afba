using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>Writes the fixes for ALTER COLUMN ... TYPE. Each is null where it cannot be written.</summary>
internal static class TypeChangeFixes
{
    /// <summary>
    /// Makes USING give another value in the rows that do not fit. What it returns chooses that value when the
    /// migration has run, because a later statement may make the column required or a key.
    /// </summary>
    /// <param name="isUnfit">SQL that is true in the rows that do not fit, if that can be written.</param>
    public static Func<Remedy> ReplaceUnfitValues(Conversion conversion, string? isUnfit, EnumType? newEnum)
    {
        const string Help = "Change the values that do not fit first, or say with USING what becomes of them.";
        var column = conversion.Column;
        if (conversion.SourceColumn != column || isUnfit is null || conversion.Step.Text is not { } text)
        {
            return () => new Remedy(Help);
        }

        var name = column.SqlName;
        var wasRequired = column.RejectsNull;
        var wasKey = SampleValues.IsKey(column);
        return () =>
        {
            if (!wasRequired && !column.RejectsNull)
            {
                return new Remedy($"{Help} This replaces them with NULL.", Replacing("NULL"));
            }

            return !wasKey && SampleFor(conversion, newEnum) is { } sample
                ? new Remedy($"{Help} Replace {Fix.Gap} with one that is right.", Rewrite.WithGap(sample, Replacing))
                : new Remedy(Help);
        };

        Rewrite Replacing(string standIn)
        {
            string Guarded(string value) => $"CASE WHEN {isUnfit} THEN {standIn} ELSE {value} END";

            return conversion.Change.Using is { } written
                ? Rewrite.Replacing(written.Text, Guarded(written.Text.ToString()))
                : Rewrite.Inserting(text.Span.End, $" USING {Guarded(name)}");
        }
    }

    /// <summary>Adds a USING clause with a cast that PostgreSQL does not make on its own.</summary>
    public static Rewrite? AddUsing(Step step, Column column, AlterType change, TypeCast missing)
    {
        // USING does not apply to a default, so a column that has one would still be refused.
        if (change.Using is not null || column.Default is not null || step.Text is not { } text)
        {
            return null;
        }

        var isToEnum = missing.To.Enum is not null;
        var worksThroughText = missing.From.IsText || isToEnum;
        if (!worksThroughText || missing.From.IsArray != missing.To.IsArray)
        {
            return null;
        }

        var value = isToEnum ? $"{column.SqlName}::text" : column.SqlName;
        return Rewrite.Inserting(text.Span.End, $" USING {value}::{step.Catalog.Resolve(change.Type)}");
    }

    public static Rewrite? DropDefaultFirst(Step step, Column column)
    {
        var dropDefault = $"ALTER TABLE {column.Table.SqlName} ALTER COLUMN {column.SqlName} DROP DEFAULT";
        return step.Text is null ? null : new Rewrite { Before = [dropDefault] };
    }

    /// <summary>Null where no one value can stand in all the rows that do not fit.</summary>
    private static string? SampleFor(Conversion conversion, EnumType? newEnum)
    {
        if (conversion.NewType.IsArray || SampleValues.IsKey(conversion.Column))
        {
            return null;
        }

        return newEnum is { Labels: [var firstLabel, ..] }
            ? Identifier.QuoteLiteral(firstLabel)
            : SampleValues.For(conversion.NewType, conversion.Column);
    }
}
