using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>PostgreSQL stores <c>status = 'a'</c> with the constant in the column's type, and reads it again when that type changes.</summary>
internal static class StoredComparisons
{
    /// <summary>A CHECK or index whose comparison has no operator once the column has the new type.</summary>
    public static CatalogObject? BrokenBy(Step step, Column column, SqlType target) =>
        column.Type is { Definition: null or EnumType } old
        && old.Name != "varchar"
        && TypeConversion.AreUnrelated(old, target)
            ? column
                .Dependents.Select(use => use.Dependent)
                .FirstOrDefault(user =>
                    step.Catalog.IsCertain(user) && ExpressionsOf(user).Any(stored => Compares(stored, column))
                )
            : null;

    private static IEnumerable<BoundExpr> ExpressionsOf(CatalogObject user) =>
        (
            user switch
            {
                Constraint constraint => [constraint.Check],
                TableIndex index => index.Shape.Keys.Select(key => key.Expression).Append(index.Shape.Where),
                _ => [],
            }
        ).OfType<BoundExpr>();

    // A fraction beside an integer column makes PostgreSQL store a cast of the column, which may survive.
    private static bool Compares(BoundExpr stored, Column column) =>
        stored
            .Tree.Flatten()
            .Exists(part =>
                part
                    is Operator
                    {
                        Symbol: "="
                            or "<>"
                            or "<"
                            or "<="
                            or ">"
                            or ">="
                            or "IN"
                            or "NOT IN"
                            or "BETWEEN"
                            or "= ANY"
                            or "<> ALL",
                        Operands: [ColumnRef name, var other, ..]
                    }
                && stored.Columns.Contains((name.Name, column))
                && (
                    other.WithoutCasts is Call { Function.Name: "array", Arguments: [var first, ..] } ? first : other
                ).WithoutCasts
                    is Literal { Kind: not LiteralKind.Null } constant
                && !(column.Type?.IsNumeric == true && (other is Cast || !long.TryParse(constant.Value, out _)))
                && (column.Type?.IsText != true || column.Type.Name == "text" || other is Literal)
            );
}
