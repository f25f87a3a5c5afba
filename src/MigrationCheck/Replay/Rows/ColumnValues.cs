using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>Builds the terms that stand for an arbitrary value of a column.</summary>
internal static class ColumnValues
{
    /// <inheritdoc cref="IReadOnlyRowFacts.Unconstrained"/>
    public static Term Unconstrained(IReadOnlyRowFacts rows, Column column) =>
        Any(rows, column, mayBeNull: DefinitionAllowsNull(rows, column));

    /// <inheritdoc cref="IReadOnlyRowFacts.AnyValue"/>
    public static Unknown Any(IReadOnlyRowFacts rows, Column column, bool mayBeNull) =>
        new(ownNull: mayBeNull)
        {
            Type = column.Type?.Base,
            MaxLength = MaxLengthOf(column.Type),
            IsGuess = column.IsAssumed,
            Labels =
                column.Type?.Enum is { } enumType && rows.Catalog.IsCertain(enumType) ? [.. enumType.Labels] : null,
            OccursIn = [.. ImpliedKeys.HoldersOf(column).Select(rows.ContentOf)],
        };

    /// <summary>
    /// One value for the column in all of several groups. It only tells whether the column is always NULL, never NULL,
    /// or may be either.
    /// </summary>
    public static Term Summarize(IReadOnlyRowFacts rows, Table table, Column column, IReadOnlyList<RowGroup> groups)
    {
        if (groups.All(group => group[column] == Constant.Null))
        {
            return Constant.Null;
        }

        var mayBeNull = groups.Any(group => rows.IsPossible(table, group, Terms.IsNull(group[column])));
        return Any(rows, column, mayBeNull);
    }

    private static bool DefinitionAllowsNull(IReadOnlyRowFacts rows, Column column)
    {
        if (column.IsNeverNull)
        {
            return false;
        }

        return column.Generated is not { } expression || MayGenerateNull(rows, expression);
    }

    /// <summary><c>GENERATED ALWAYS AS (price * 2) STORED</c> is never NULL if <c>price</c> is NOT NULL.</summary>
    private static bool MayGenerateNull(IReadOnlyRowFacts rows, BoundExpr expression)
    {
        var anyRow = new RowGroup(input => Any(rows, input, mayBeNull: !input.IsNeverNull));
        return Evaluator.Stored(rows, expression, anyRow).MayBeNull;
    }

    private static int? MaxLengthOf(SqlType? type)
    {
        if (type?.Base is { IsText: true } text)
        {
            return text.Modifier(0);
        }

        return type?.Enum?.Labels.Max(label => (int?)label.Length);
    }
}
