using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The term for a subquery inside an expression.</summary>
/// <param name="scope">The scope of the expression around the subquery.</param>
internal sealed class SubqueryValue(QueryEvaluator queries, Scope scope)
{
    public Term Of(Subquery subquery)
    {
        var row = queries.Describe(subquery.Query, scope);
        var firstField = row.Output.Fields is [var first, ..] ? first : null;
        return subquery.Kind switch
        {
            SubqueryKind.Exists => Terms.IsTrue(Terms.Or(row.Exists.Value, row.SurelyHasRow.Value)),

            // Without rows, ARRAY(SELECT ...) is an empty array.
            SubqueryKind.Array => Terms.NonNull(),
            SubqueryKind.Scalar when firstField is not null => OfScalar(subquery.Query, row, firstField),
            SubqueryKind.In => OfIn(subquery, row, firstField),
            _ => Terms.Guess(),
        };
    }

    /// <summary><c>(SELECT name FROM users WHERE ...)</c> is the value in the row it finds, or else NULL.</summary>
    private static Term OfScalar(Query query, QueryRow row, Field selected)
    {
        var matches = row.Exists.Value;
        var surelyMatches = row.SurelyHasRow.Value;
        var value = IsRunOnce(query) ? Uniqueness.SameInEveryRow(selected.Value.Value) : selected.Value.Value;
        return Terms.IfFound(matches, surelyMatches, value, otherwise: Constant.Null);
    }

    private Term OfIn(Subquery subquery, QueryRow row, Field? firstField)
    {
        if (row.Output.IsEmpty)
        {
            return Constant.False;
        }

        // If the row itself is not selected, another row with the same value may still be.
        if (SelectsOwnRow(subquery) is { } isOwnRowSelected)
        {
            return Terms.Or(isOwnRowSelected, Terms.Guess());
        }

        // The test user_id IN (SELECT id FROM users) asks what a foreign key asks.
        if (
            WhollySelectedColumn(subquery.Query, firstField) is { } column
            && subquery.Operands is [var tested and not Call { Function.Name: "row" }]
        )
        {
            var evaluator = queries.In(scope);
            var isNull = Terms.IsNull(evaluator.Evaluate(tested));
            var occurs = queries.Rows.Occurs(evaluator.Evaluate(tested), column);

            // For NULL the test is NULL, unless the subquery has no rows: then it is false.
            return Terms.If(isNull, Terms.Guess(), occurs);
        }

        return Terms.Guess();
    }

    /// <summary>
    /// For <c>id IN (SELECT id FROM same_table WHERE ...)</c>, a term that is true when the row itself is among those
    /// selected. Returns null for a subquery of any other form.
    /// </summary>
    private Term? SelectsOwnRow(Subquery subquery)
    {
        var query = AntiJoin.AsNotExists(subquery.Query);
        if (query is not { From: [FromTable { Table.Only: false } from], Where: { } where, DropsRows: false, With: [] })
        {
            return null;
        }

        if (subquery.Operands is not [ColumnRef tested] || query.Outputs is not [{ Value: ColumnRef selected }])
        {
            return null;
        }

        if (scope.Find(tested) is not ({ Table: { } table } ownRow, var field))
        {
            return null;
        }

        if (selected.Name != field.Name || !Names(from.Table, table))
        {
            return null;
        }

        var hasValue = Terms.IsNotNull(field.Value.Value);
        var ownRowInSubquery = Scope.Over(ownRow with { Name = from.Alias?.Name ?? table.Name }, scope);
        var passesFilter = Terms.IsTrue(queries.In(ownRowInSubquery).Evaluate(where));
        return Terms.And(hasValue, passesFilter);
    }

    /// <summary>Whether a name in FROM means this table, and not another one or a WITH query.</summary>
    private bool Names(TableName name, Table table) =>
        scope.FindCommonTable(name.Name.Name) is null && queries.Rows.Catalog.FindTable(name.Name) == table;

    /// <summary>The column of which a query yields every value, and no NULL.</summary>
    private Column? WhollySelectedColumn(Query query, Field? firstField)
    {
        if (OnlyFiltersOutNull(query))
        {
            var unfiltered = queries.Describe(query with { Where = null }, scope);
            return unfiltered.Output.Fields[0].Covers;
        }

        return firstField is { Value.Value.MayBeNull: false } ? firstField.Covers : null;
    }

    /// <summary>Whether a query has the form <c>SELECT code FROM countries WHERE code IS NOT NULL</c>.</summary>
    private static bool OnlyFiltersOutNull(Query query) =>
        query is { Outputs: [{ Value: ColumnRef selected }], From.Count: 1 }
        && query.Where is NullTest { IsNull: false, Value: ColumnRef tested }
        && selected.Name == tested.Name;

    /// <summary>
    /// PostgreSQL runs a subquery that reads nothing of the outer row only once, even <c>(SELECT random())</c>.
    /// </summary>
    private static bool IsRunOnce(Query query)
    {
        if (query.Where is not null)
        {
            return false;
        }

        var selected = query.Outputs.Select(output => output.Value);
        var functionsInFrom = query.From.OfType<FromOther>().SelectMany(source => source.Expressions);
        return !selected.Concat(functionsInFrom).Any(MayReadOuterRow);
    }

    private static bool MayReadOuterRow(Expr value) => value.Flatten().Exists(part => part is ColumnRef or Subquery);
}
