using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>
/// Tells the type from which a conversion starts when its value is not simply a column of a known type.
/// </summary>
internal static class ComputedType
{
    private static readonly SqlType Text = SqlType.Builtin("text");
    private static readonly SqlType Numeric = SqlType.Builtin("numeric");

    /// <summary>
    /// The value's type, or else the worst that it can be; null when no type could make the cast fail.
    /// </summary>
    public static SqlType? Of(Conversion conversion)
    {
        var rows = conversion.Step.Rows;
        var anyRow = Source.Of(conversion.Column.Table, new RowGroup(rows.Unconstrained));
        if (new Evaluator(rows, Scope.Over(anyRow)).TypeOf(conversion.Value) is { } known)
        {
            return known.Base;
        }

        var target = conversion.Casts[0];
        var isWrittenCast = conversion.Casts.Count > 1;
        return isWrittenCast ? BeforeCast(conversion.Value, target) : BeforeAssignment(conversion.Value, target);
    }

    /// <summary>Text can be cast to any type, and that can always fail.</summary>
    private static SqlType? BeforeCast(Expr value, SqlType target)
    {
        if (IsArithmetic(value))
        {
            return Numeric;
        }

        return IsNeverText(value) && !target.IsText ? null : Text;
    }

    /// <summary>An assignment parses nothing, so only a length or a range can be exceeded.</summary>
    private static SqlType? BeforeAssignment(Expr value, SqlType target)
    {
        // For a column whose type the history does not show, see Assumptions.UnknownTypes.
        if (value is ColumnRef || target.IsArray)
        {
            return null;
        }

        if (target.IsText)
        {
            return Text;
        }

        return target.IsNumeric ? Numeric : null;
    }

    private static bool IsArithmetic(Expr value) =>
        value
            is Operator { Symbol: "+" or "-" or "*" or "/" or "%" or "^" }
                or Call { Function.Name: "round" or "trunc" or "floor" or "ceil" or "abs" or "extract" or "date_part" };

    private static bool IsNeverText(Expr value)
    {
        if (value is not Call { Function.Name: var name })
        {
            return false;
        }

        var buildsJson =
            name.Contains("_build_", StringComparison.Ordinal) || name.EndsWith("to_json", StringComparison.Ordinal);
        return buildsJson || name is "timezone" or "date_trunc" or "make_interval" or "array" or "row";
    }
}
