using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>
/// Finds the comparisons that a type change breaks. PostgreSQL stores <c>status = 'a'</c> with the constant in the
/// column's type, and has to find an operator for it again when that type changes.
/// </summary>
internal static class StoredComparisons
{
    /// <summary>A CHECK or index whose comparison has no operator once the column has the new type.</summary>
    public static CatalogObject? BrokenBy(Step step, Column column, SqlType newType)
    {
        // A varchar or a domain is stored with a cast around the column, which may survive the change.
        if (column.Type is not { Definition: null or EnumType, Name: not "varchar" } oldType)
        {
            return null;
        }

        if (!TypeConversion.AreUnrelated(oldType, newType))
        {
            return null;
        }

        var users = column.Dependents.Select(dependency => dependency.Dependent).Where(step.Catalog.IsCertain);
        return users.FirstOrDefault(user =>
            ExpressionsOf(user).Any(stored => ComparesWithConstant(stored, column, oldType))
        );
    }

    private static IEnumerable<BoundExpr> ExpressionsOf(CatalogObject user)
    {
        IEnumerable<BoundExpr?> expressions = user switch
        {
            Constraint constraint => [constraint.Check],
            TableIndex index => index.Shape.Keys.Select(key => key.Expression).Append(index.Shape.Where),
            _ => [],
        };
        return expressions.OfType<BoundExpr>();
    }

    private static bool ComparesWithConstant(BoundExpr stored, Column column, SqlType type)
    {
        var comparisons = stored.Tree.Flatten().OfType<Operator>().Where(IsComparison);
        return comparisons.Any(comparison =>
            comparison.Operands is [ColumnRef name, var other, ..]
            && stored.Columns.Contains((name.Name, column))
            && IsConstantOfType(other, type)
        );
    }

    private static bool IsComparison(Operator operation) =>
        operation.Symbol
            is "="
                or "<>"
                or "<"
                or "<="
                or ">"
                or ">="
                or "IN"
                or "NOT IN"
                or "BETWEEN"
                or "= ANY"
                or "<> ALL";

    /// <summary>Whether an operand is a constant that is compared with a column of this type without a cast.</summary>
    private static bool IsConstantOfType(Expr operand, SqlType type)
    {
        var value = operand.WithoutCasts is Call { Function.Name: "array", Arguments: [var first, ..] }
            ? first
            : operand;
        if (value.WithoutCasts is not Literal { Kind: not LiteralKind.Null } constant)
        {
            return false;
        }

        // A fraction beside an integer column makes PostgreSQL store a cast of the column, which may survive.
        if (type.IsNumeric && (operand is Cast || !long.TryParse(constant.Value, out _)))
        {
            return false;
        }

        // The other text types are only sure to stay without a cast beside a bare string.
        var isOtherTextType = type.IsText && type.Name != "text";
        return !isOtherTextType || operand is Literal;
    }
}
