using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>Writes the fixes for ALTER COLUMN ... TYPE. Each is null where it cannot be written.</summary>
internal static class TypeChangeFixes
{
    /// <summary>The SQL value that can take the place of those that do not fit, if there is one.</summary>
    public static string? StandInValue(Conversion conversion, EnumType? newEnum)
    {
        var column = conversion.Column;
        if (!column.RejectsNull)
        {
            return "NULL";
        }

        if (conversion.NewType.IsArray || SampleValues.IsKey(column))
        {
            return null;
        }

        return newEnum is { Labels: [var firstLabel, ..] }
            ? Identifier.QuoteLiteral(firstLabel)
            : SampleValues.For(conversion.NewType, column);
    }

    /// <summary>Makes USING give the stand-in in the rows that do not fit.</summary>
    public static Rewrite? ReplaceUnfitValues(Conversion conversion, string? isUnfit, string? standIn)
    {
        var convertsOwnValues = conversion.SourceColumn == conversion.Column;
        if (!convertsOwnValues || isUnfit is null || standIn is null || conversion.Step.Text is not { } text)
        {
            return null;
        }

        string Guarded(string value) => $"CASE WHEN {isUnfit} THEN {standIn} ELSE {value} END";

        return conversion.Change.Using is { } written
            ? Rewrite.Replacing(written.Text, Guarded(written.Text.ToString()))
            : Rewrite.Inserting(text.Span.End, $" USING {Guarded(conversion.Column.SqlName)}");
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
}
