using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <param name="Source">The query that the rows come from, unless they are listed.</param>
internal sealed record NewRows(RowGroup Group, QueryRow? Source = null)
{
    public Term Exists => Source?.Exists.Value ?? Constant.True;
}

/// <summary>
/// Describes the rows that an INSERT or CREATE TABLE AS adds. It changes nothing, so rules use it too.
/// Values are worked out when asked for: a group that is kept must be <see cref="Settled"/> first.
/// </summary>
internal static class InsertedRows
{
    private static RowGroup NoColumns => new(static _ => Terms.Guess());

    public static IReadOnlyList<Column> TargetColumns(Table table, Insert insert) =>
        insert.Columns.Count == 0 ? table.Columns : [.. insert.Columns.Select(name => Step.ColumnOf(table, name))];

    public static IEnumerable<NewRows> Of(Step step, Table table, Insert insert)
    {
        var rows = step.Rows;
        var columns = TargetColumns(table, insert);
        if (
            insert.Source is not { } source
            || (insert.Columns.Count == 0 && (table.IsAssumed || table.HasUnknownParts))
        )
        {
            return [new NewRows(Complete(rows, columns.Select(column => (column, new LazyTerm(Terms.Guess)))))];
        }

        var queries = new QueryEvaluator(rows);
        var scope = queries.With(insert.With, step.Frame.Scope);
        if (source.Values.Count == 0)
        {
            return FromQuery(rows, columns, queries.Describe(source, scope));
        }

        var evaluator = queries.In(queries.With(source.With, scope));
        var isSure = !step.Frame.IsGuarded && !insert.MaySkipRows && !Triggers.MaySkipRows(table, Writes.Insert);
        return source
            .Values.Select(values =>
                columns
                    .Zip(values)
                    .Where(given => given.Second is not DefaultValue)
                    .Select(given => (given.First, new LazyTerm(() => evaluator.Evaluate(given.Second))))
            )
            .Select(given => new NewRows(Complete(rows, given) with { IsSingleRow = true, IsSure = isSure }));
    }

    public static List<NewRows> FromQuery(IReadOnlyRowFacts rows, IReadOnlyList<Column> columns, QueryRow row)
    {
        var values = row.Output.IsOpen
            ? columns.Select(_ => new LazyTerm(Terms.Guess))
            : row.Output.Fields.Select(field => field.Value);
        var group = Complete(rows, columns.Zip(values)) with
        {
            IsSingleRow = row.IsOnly,
            CopiedFrom = row.OnlyTable,
            IsFiltered = row.HasWhere,
            IsComputed = row.OnlyTable is { } source ? rows.Of(source).Any(copied => copied.IsComputed) : !row.IsOnly,
        };
        return row.Output.IsEmpty ? [] : [new NewRows(group, row)];
    }

    /// <summary>The groups with every value worked out, before later statements change what it depends on.</summary>
    public static List<RowGroup> Settled(Table table, IEnumerable<NewRows> added)
    {
        var groups = new List<RowGroup>();
        foreach (var (group, source) in added.Where(rows => rows.Exists is not Constant { Truth: not true }))
        {
            group.Settle(table.Columns);
            var keys = source is { Output: { IsOpen: false, Fields: var fields }, Keys: { } find }
                ? find()
                    .Select(key => new UniqueKey(
                        [.. key.Select(position => fields[position].Value.Value)],
                        Constant.True
                    ))
                : [];
            groups.Add(group.Assuming(source?.Exists.Value ?? Constant.True) with { Keys = [.. keys] });
        }

        return groups;
    }

    /// <summary>The rows that a statement surely writes for each row of another table, with the values that its columns keep as given.</summary>
    public static List<Derivation> Copies(
        Step step,
        IReadOnlyList<Column> columns,
        QueryRow? source,
        List<Column?>? conflictKey = null
    )
    {
        // The writes of one statement do not see each other's rows.
        if (
            source is null
            || step.Frame.IsGuarded
            || step.Site.Statement.Operations.Count(operation => operation is DataOperation) > 1
        )
        {
            return [];
        }

        return source
            .Output.Derivations.Value.ToList()
            .ConvertAll(copy =>
                copy with
                {
                    Values =
                    [
                        .. columns
                            .Zip(source.Output.Fields, copy.Values)
                            .Select(given => IsKept(given.First, given.Second, given.Third) ? given.Third : null),
                    ],
                }
            );

        // A row that is skipped has a twin with its key. If the table was empty, that twin has the same constants too.
        bool IsKept(Column column, Field given, Term? value) =>
            column.Keeps(given.Type)
            && !Triggers.MayFill(column)
            && (
                conflictKey is null
                || conflictKey.Contains(column)
                || (value is Constant && !step.Rows.MayHoldRows(column.Table))
            );
    }

    public static List<Derivation> Copies(Step step, Table table, Insert insert)
    {
        if (
            insert.Source is not { Values: [] }
            || Triggers.MaySkipRows(table, Writes.Insert)
            || (insert.MaySkipRows && !step.Catalog.KnowsAllParts(table))
        )
        {
            return [];
        }

        var columns = TargetColumns(table, insert);
        var keys =
            !insert.MaySkipRows ? []
            : insert.ConflictColumns.Count > 0
                ?
                [
                    [.. insert.ConflictColumns.Select(table.FindColumn)],
                ]
            : table
                .Indexes.Where(index =>
                    index.Shape.IsUnique
                    && index.Shape.Keys.All(key =>
                        key.Column is not { FillsItself: true } own
                        || columns.Contains(own)
                        || !Uniqueness.IsFresh(DefaultOf(step.Rows, own, NoColumns))
                    )
                )
                .Select(index => index.Shape.Keys.Select(key => key.Column).ToList())
                .ToList();
        return keys.Count > 1
            ? []
            : Copies(step, columns, Of(step, table, insert).FirstOrDefault()?.Source, keys.FirstOrDefault());
    }

    /// <summary>The value that a column gets when a statement gives none.</summary>
    public static Term DefaultOf(IReadOnlyRowFacts rows, Column column, RowGroup group) =>
        column.IsIdentity ? new Unknown(ownNull: false) { IsFresh = true }
        : (column.Generated ?? column.EffectiveDefault) is { } expression ? Evaluator.Stored(rows, expression, group)
        : column.IsAssumed ? Terms.Guess()
        : Constant.Null;

    /// <summary>A value after the table's BEFORE triggers have had their say.</summary>
    public static Term AfterTriggers(IReadOnlyRowFacts rows, Column column, Writes write, Term value) =>
        column.Table.Attachments.Count == 0
            ? value
            : Triggers
                .Assignments(column.Table, write, column)
                .Aggregate(value, (soFar, assigned) =>
                    Terms.If(
                        Terms.Maybe(),
                        new Evaluator(
                            rows,
                            Scope.Over(
                                new Source(
                                    "new",
                                    FieldList.Of([Field.Of(column.Name, column.Type, () => soFar)]),
                                    IsOpen: true
                                )
                            )
                        ).Evaluate(assigned),
                        soFar
                    )
                );

    private static RowGroup Complete(IReadOnlyRowFacts rows, IEnumerable<(Column Column, LazyTerm Value)> given)
    {
        var values = new Dictionary<Column, LazyTerm>();
        foreach (var (column, value) in given)
        {
            values[column] = value;
        }

        // Defaults read no columns, and what a generated column reads is taken as it was given.
        var asGiven = new RowGroup(column =>
            values.GetValueOrDefault(column)?.Value
            ?? (column.Generated is null ? DefaultOf(rows, column, NoColumns) : Terms.Guess())
        );
        return new RowGroup(column =>
            AfterTriggers(
                rows,
                column,
                Writes.Insert,
                column.Generated is null ? asGiven[column] : DefaultOf(rows, column, asGiven)
            )
        );
    }
}
