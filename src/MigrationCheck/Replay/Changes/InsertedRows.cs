using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>
/// Describes the rows that an INSERT or CREATE TABLE AS adds. It changes nothing, so rules use it too.
/// Values are worked out when asked for: a group that is kept must be <see cref="Settled"/> first.
/// </summary>
internal static class InsertedRows
{
    public static IReadOnlyList<Column> TargetColumns(Table table, Insert insert) =>
        insert.Columns.Count == 0 ? table.Columns : Binding.ColumnsNamed(table, insert.Columns);

    public static IEnumerable<NewRows> Of(Step step, Table table, Insert insert)
    {
        var rows = step.Rows;
        var columns = TargetColumns(table, insert);
        var hasUnknownTargets = insert.Columns.Count == 0 && (table.IsAssumed || table.HasUnknownParts);
        if (insert.Source is not { } source || hasUnknownTargets)
        {
            var unknownValues = columns.Select(column => (column, new LazyTerm(Terms.Guess)));
            return [new NewRows(CompleteRow(rows, unknownValues))];
        }

        var queries = new QueryEvaluator(rows);
        var scope = queries.With(insert.With, step.Frame.Scope);

        // In a loop the statement runs many times, and may insert the same rows each time.
        if (source.Values.Count == 0)
        {
            var row = queries.Describe(source, scope);
            return FromQuery(rows, columns, step.Frame.IsInLoop ? row with { IsSingleRow = false, Keys = null } : row);
        }

        var evaluator = queries.In(queries.With(source.With, scope));
        var isSure = !step.Frame.IsGuarded && !insert.MaySkipRows && !Triggers.MaySkipRows(table, Writes.Insert);
        return source.Values.Select(values =>
        {
            var group = CompleteRow(rows, GivenValues(evaluator, columns, values));
            return new NewRows(group with { IsSingleRow = !step.Frame.IsInLoop, IsSure = isSure });
        });
    }

    public static List<NewRows> FromQuery(IReadOnlyRowFacts rows, IReadOnlyList<Column> columns, QueryRow row)
    {
        var values = row.Output.IsOpen
            ? columns.Select(_ => new LazyTerm(Terms.Guess))
            : row.Output.Fields.Select(field => field.Value);
        var group = CompleteRow(rows, columns.Zip(values)) with
        {
            IsSingleRow = row.IsSingleRow,
            CopiedFrom = row.OnlyTable,
        };
        return row.Output.IsEmpty ? [] : [new NewRows(group, row)];
    }

    /// <summary>The groups with every value worked out, before later statements change what it depends on.</summary>
    public static List<RowGroup> Settled(Table table, IEnumerable<NewRows> added)
    {
        var groups = new List<RowGroup>();
        foreach (var rows in added)
        {
            var yieldsNoRow = rows.Exists is Constant { Truth: not true };
            if (yieldsNoRow)
            {
                continue;
            }

            rows.Group.Settle(table.Columns);
            var keys = UniqueKeysOf(rows.Source);
            groups.Add(rows.Group.Assuming(rows.Exists) with { Keys = keys });
        }

        return groups;
    }

    /// <summary>Pairs one row of VALUES with its columns. A column that is given DEFAULT counts as left out.</summary>
    private static IEnumerable<(Column Column, LazyTerm Value)> GivenValues(
        Evaluator evaluator,
        IReadOnlyList<Column> columns,
        IReadOnlyList<Expr> values
    )
    {
        foreach (var (column, value) in columns.Zip(values))
        {
            if (value is not DefaultValue)
            {
                yield return (column, new LazyTerm(() => evaluator.Evaluate(value)));
            }
        }
    }

    private static IReadOnlyList<UniqueKey> UniqueKeysOf(QueryRow? source)
    {
        if (source is not { Output.IsOpen: false, Keys: { } findKeys })
        {
            return [];
        }

        return [.. findKeys().Select(positions => KeyAt(positions, source.Output.Fields))];
    }

    private static UniqueKey KeyAt(IReadOnlyList<int> positions, FieldList fields) =>
        new([.. positions.Select(position => fields[position].Value.Value)], Where: Constant.True);

    /// <summary>The row as it is stored: the given values, then defaults, generated columns and triggers.</summary>
    private static RowGroup CompleteRow(IReadOnlyRowFacts rows, IEnumerable<(Column Column, LazyTerm Value)> given)
    {
        var givenValues = new Dictionary<Column, LazyTerm>();
        foreach (var (column, value) in given)
        {
            givenValues[column] = value;
        }

        // A generated column is taken to read the values as they were given, before any trigger has changed them.
        var beforeTriggers = new RowGroup(GivenOrDefault);
        return new RowGroup(column =>
        {
            var value = column.Generated is null
                ? beforeTriggers[column]
                : ImplicitValues.DefaultOf(rows, column, beforeTriggers);
            return ImplicitValues.AfterTriggers(rows, column, Writes.Insert, value);
        });

        Term GivenOrDefault(Column column)
        {
            if (givenValues.TryGetValue(column, out var value))
            {
                return value.Value;
            }

            return column.Generated is null ? ImplicitValues.DefaultOf(rows, column) : Terms.Guess();
        }
    }
}
