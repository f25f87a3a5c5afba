using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>One arbitrary row of a table or view, as a query reads it.</summary>
internal static class StoredRows
{
    public static Source Of(IReadOnlyRowFacts rows, Table table, TableName name)
    {
        var row = new RowGroup(column => AnyValue(rows, column, name.Only));
        return Source.Of(table, name.Name.Name, column =>
            FieldOf(column, () => Checked(rows, row, column)) with
            {
                Column = column,
                Covers = name.Only ? null : column,
            }
        ) with
        {
            IsEmpty = !table.IsForeign && !rows.MayHoldRows(table, name.Only),
            Derivations = !rows.HasCopies ? Source.NotDerived : new(() => rows.CopiesInto(table)),
        };
    }

    public static Source Of(IReadOnlyRowFacts rows, IReadOnlyList<ViewColumn> columns, string name) =>
        new(
            name,
            new FieldList(
                columns.Count,
                index => columns[index].Name,
                index =>
                    columns[index] is { Origin: { IsDropped: false } origin }
                        ? FieldOf(origin, () => AnyValue(rows, origin, only: false)) with
                        {
                            Name = columns[index].Name,
                        }
                        : Field.Of(columns[index].Name, columns[index].Type, Terms.Guess)
            ),
            IsOpen: false
        );

    /// <summary>Any value that the column holds now.</summary>
    public static Term AnyValue(IReadOnlyRowFacts rows, Column column, bool only)
    {
        var table = column.Table;
        var value = rows.AnyValue(column, table.IsForeign || rows.MayBeNull(column, only));
        if (
            !rows.KnowsAbout(table)
            || table.Children.Count > 0
            || table.IsForeign
            || rows.Of(table) is not [var first, ..] groups
        )
        {
            return value;
        }

        var alsoIn = Terms
            .OccursIn(first[column])
            .Where(content =>
                groups.All(group => group[column] == Constant.Null || Terms.OccursIn(group[column]).Contains(content))
            );
        return new Unknown(value.OwnNull)
        {
            Type = value.Type,
            Labels = value.Labels,
            MaxLength = value.MaxLength,
            OccursIn = [.. value.OccursIn.Union(alsoIn)],
            IsGuess =
                value.IsGuess
                || (
                    value.OwnNull
                    && !rows.IsPossible(table, only, (_, group) => Terms.IsNull(group[column]), trustGuesses: true)
                ),
        };
    }

    private static Field FieldOf(Column column, Func<Term> value) =>
        Field.Of(column.Name, column.Type, value) with
        {
            Origin = column,
        };

    // A CHECK over several columns may rule NULL out for one of them, given what a query asks of the others.
    private static Term Checked(IReadOnlyRowFacts rows, RowGroup row, Column column)
    {
        var checks = row[column].MayBeNull
            ? column.Constraints.Where(check =>
                check is { Check: not null, Holds: true, NoInherit: false, Columns.Count: > 1 }
            )
            : [];
        return Terms.All(checks.Select(check => rows.Accepts(check, row))) is var accepts && accepts == Constant.True
            ? row[column]
            : Terms.If(accepts, row[column], rows.AnyValue(column, mayBeNull: false));
    }
}
