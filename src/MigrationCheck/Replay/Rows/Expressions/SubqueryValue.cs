using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The term for a subquery inside an expression.</summary>
internal sealed class SubqueryValue(QueryEvaluator queries, Scope scope)
{
    public Term Of(Subquery subquery)
    {
        var row = queries.Describe(subquery.Query, scope);
        var first = row.Output.Fields is [var field, ..] ? field : null;
        return subquery.Kind switch
        {
            SubqueryKind.Exists => Terms.IsTrue(Terms.Or(row.Exists.Value, row.SurelyHasRow.Value)),
            SubqueryKind.Array => Terms.NonNull(),
            SubqueryKind.Scalar when first is not null => Terms.IfFound(
                row.Exists.Value,
                row.SurelyHasRow.Value,
                IsRunOnce(subquery.Query) ? Uniqueness.Shared(first.Value.Value) : first.Value.Value,
                Constant.Null
            ),
            SubqueryKind.In when row.Output.IsEmpty => Constant.False,
            SubqueryKind.In when SelectsOwnRow(subquery) is { } isOwn => Terms.Or(isOwn, Terms.Guess()),
            SubqueryKind.In
                when AllValuesOf(subquery.Query, first) is { } column
                    && subquery.Operands is [var tested and not Call { Function.Name: "row" }] => Terms.If(
                Terms.IsNull(queries.In(scope).Evaluate(tested)),
                Terms.Guess(),
                queries.Rows.Occurs(queries.In(scope).Evaluate(tested), column)
            ),
            _ => Terms.Guess(),
        };
    }

    /// <summary>For <c>id IN (SELECT id FROM same_table WHERE ...)</c>, true when the row itself is among those selected.</summary>
    private Term? SelectsOwnRow(Subquery subquery) =>
        subquery
            is {
                Operands: [ColumnRef tested],
                Query:
                {
                    From: [FromTable { Table.Only: false } from],
                    Outputs: [{ Value: ColumnRef selected }],
                    Where: { } where,
                    DropsRows: false,
                    With: []
                }
            }
        && scope.Find(tested) is ({ Table: { } table } own, var field)
        && selected.Name == field.Name
        && scope.FindCommonTable(from.Table.Name.Name) is null
        && queries.Rows.Catalog.FindTable(from.Table.Name) == table
            ? Terms.And(
                Terms.IsNotNull(field.Value.Value),
                Terms.IsTrue(
                    queries.In(Scope.Over(own with { Name = from.Alias?.Name ?? table.Name }, scope)).Evaluate(where)
                )
            )
            : null;

    /// <summary>The column of which a query yields every value, and no NULL.</summary>
    private Column? AllValuesOf(Query query, Field? first) =>
        query
            is { Outputs: [{ Value: ColumnRef selected }], Where: NullTest { IsNull: false, Value: ColumnRef tested } }
        && selected.Name == tested.Name
        && query.From.Count == 1
            ? queries.Describe(query with { Where = null }, scope).Output.Fields[0].Covers
        : first is { Value.Value.MayBeNull: false } ? first.Covers
        : null;

    // PostgreSQL runs a subquery that reads nothing of the outer row only once, even if it calls random().
    private static bool IsRunOnce(Query query) =>
        query.Where is null
        && !query
            .Outputs.Select(output => output.Value)
            .Concat(query.From.OfType<FromOther>().SelectMany(source => source.Expressions))
            .Any(value => value.Flatten().Exists(part => part is ColumnRef or Subquery));
}
