using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>One arbitrary row of a table or view, as a query reads it.</summary>
internal static class StoredRows
{
    public static Source OfTable(IReadOnlyRowFacts rows, Table table, TableName name)
    {
        var row = new RowGroup(column => AnyValue(rows, column, name.Only));
        return Source.Of(table, name.Name.Name, FieldOf) with
        {
            IsEmpty = !table.IsForeign && !rows.MayHoldRows(table, name.Only),
            Derivations = rows.HasCopies ? new(() => rows.CopiesInto(table)) : Source.NotDerived,
        };

        Field FieldOf(Column column) =>
            new(column.Name, column.Type, new LazyTerm(() => ValueUnderChecks(rows, row, column)))
            {
                Column = column,
                Origin = column,

                // FROM ONLY leaves out the values that the table's children hold.
                Covers = name.Only ? null : column,
            };
    }

    /// <summary>Of a view's values, only those that come straight from a table's column are known.</summary>
    public static Source OfView(IReadOnlyRowFacts rows, IReadOnlyList<ViewColumn> columns, string name)
    {
        var fields = new FieldList(
            columns.Count,
            nameAt: index => columns[index].Name,
            create: index => FieldOf(columns[index])
        );
        return new Source(name, fields, IsOpen: false);

        Field FieldOf(ViewColumn column)
        {
            if (column.Origin is not { IsDropped: false } origin)
            {
                return Field.Of(column.Name, column.Type, Terms.Guess);
            }

            var value = new LazyTerm(() => AnyValue(rows, origin, only: false));
            return new Field(column.Name, origin.Type, value) { Origin = origin };
        }
    }

    /// <summary>Any value that the column holds now.</summary>
    public static Term AnyValue(IReadOnlyRowFacts rows, Column column, bool only)
    {
        var table = column.Table;
        var value = rows.AnyValue(column, mayBeNull: table.IsForeign || rows.MayBeNull(column, only));
        var knowsAllRows = rows.KnowsAbout(table) && table.Children.Count == 0 && !table.IsForeign;
        if (!knowsAllRows || rows.Of(table) is not { Count: > 0 } groups)
        {
            return value;
        }

        return new Unknown(value.OwnNull)
        {
            Type = value.Type,
            Labels = value.Labels,
            MaxLength = value.MaxLength,
            OccursIn = [.. value.OccursIn.Union(ColumnsHoldingAllValues(column, groups))],
            IsGuess = value.IsGuess,
        };
    }

    /// <summary>
    /// The columns in which every value of this one occurs. After <c>UPDATE orders SET buyer_id = user_id</c>, the
    /// values of <c>buyer_id</c> occur wherever those of <c>user_id</c> do.
    /// </summary>
    private static IEnumerable<ColumnContent> ColumnsHoldingAllValues(Column column, IReadOnlyList<RowGroup> groups)
    {
        var candidates = Terms.OccursIn(groups[0][column]);
        return candidates.Where(content => groups.All(group => IsNullOrOccursIn(group[column], content)));
    }

    private static bool IsNullOrOccursIn(Term value, ColumnContent content) =>
        value == Constant.Null || Terms.OccursIn(value).Contains(content);

    /// <summary>
    /// A CHECK over several columns may rule NULL out for one of them, given what a query asks of the others. Under
    /// <c>CHECK (NOT paid OR paid_at IS NOT NULL)</c>, the query <c>SELECT paid_at ... WHERE paid</c> yields no NULL.
    /// </summary>
    private static Term ValueUnderChecks(IReadOnlyRowFacts rows, RowGroup row, Column column)
    {
        var value = row[column];
        if (!value.MayBeNull)
        {
            return value;
        }

        var checks = column.Constraints.Where(constraint =>
            constraint is { Check: not null, Holds: true, NoInherit: false, Columns.Count: > 1 }
        );
        var passesChecks = Terms.All(checks.Select(check => rows.Accepts(check, row)));
        if (passesChecks == Constant.True)
        {
            return value;
        }

        // A row that fails the checks does not exist, so that case must not bring in a NULL.
        return Terms.If(passesChecks, value, rows.AnyValue(column, mayBeNull: false));
    }
}
