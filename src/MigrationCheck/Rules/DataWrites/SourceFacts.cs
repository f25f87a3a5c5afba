using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>What constraints and join conditions say about the rows that a statement reads.</summary>
internal static class SourceFacts
{
    /// <summary>The arbitrary row that a source takes from its table.</summary>
    public static RowGroup RowOf(Source source) =>
        new(column =>
        {
            var field = source.Find(column.Name);
            return field?.Column == column ? field.Value.Value : Terms.Guess();
        });

    /// <summary>The facts that may bear on a constraint of the table that is written.</summary>
    public static IEnumerable<Term> Of(IReadOnlyRowFacts rows, Scope scope, FromClauses clauses)
    {
        var tableRows = clauses.Items.Select(entry => entry.Source).Where(source => !source.IsOptional);
        var ofTables = tableRows.SelectMany(source =>
            source.Table is { } table ? OfRow(rows, table, RowOf(source)) : []
        );
        return ofTables.Concat(OfConditions(rows, scope, clauses.Conditions));
    }

    /// <summary>A row that is selected from a VALUES list has the constants of one of the list's rows.</summary>
    public static IEnumerable<Term> OfLists(QueryEvaluator queries, Selection selection)
    {
        var evaluator = queries.In(new Scope());
        foreach (var (item, source) in selection.Clauses.Items)
        {
            var query = (item as FromQuery)?.Query ?? selection.Place.Find(item)?.Query;
            if (query is { Values: [_, ..] rows } && !source.IsOptional)
            {
                yield return Terms.Any(rows.Select(row => Terms.All(source.Fields.Zip(row, Holds))));
            }
        }

        Term Holds(Field field, Expr listed) =>
            listed.WithoutCasts is Literal && evaluator.Evaluate(listed) is Constant constant
                ? KeyTerms.Equal(field.Value.Value, constant, column: null)
                : Constant.True;
    }

    /// <summary>A value passes the checks of every column that it occurs in, however it was selected.</summary>
    public static IEnumerable<Term> OfValue(IReadOnlyRowFacts rows, Term value)
    {
        if (value is not Unknown unknown)
        {
            return value is Choice choice ? OfValue(rows, choice.Then).Concat(OfValue(rows, choice.Otherwise)) : [];
        }

        var facts = unknown.OccursIn.SelectMany(content => ChecksOf(rows, content.Column, new RowGroup(_ => value)));
        return facts.Select(fact => Terms.Or(Terms.IsNull(value), fact));
    }

    private static IEnumerable<Term> ChecksOf(IReadOnlyRowFacts rows, Column column, RowGroup row) =>
        column
            .Constraints.Where(constraint =>
                constraint is { Holds: true, NoInherit: false, Check: not null, Columns.Count: 1 }
            )
            .Select(check => rows.Accepts(check, row))
            .Append(DomainChecks.Accept(rows, DomainChecks.Of(column.Type), column, row));

    private static IEnumerable<Term> OfRow(IReadOnlyRowFacts rows, Table table, RowGroup row)
    {
        foreach (var constraint in table.Constraints)
        {
            if (constraint is { Holds: true, NoInherit: false, Index: null, Columns.Count: > 1 })
            {
                yield return rows.Accepts(constraint, row);
            }
        }

        // A row's key is one that a foreign key of several columns can point at.
        foreach (var key in table.ReferencingKeys)
        {
            if (key.References is { Columns.Count: > 1 } reference)
            {
                yield return rows.ForeignKeyAccepts(reference.Columns, reference, row);
            }
        }
    }

    /// <summary>With <c>a.x = b.y</c> or <c>a.x IN (SELECT y FROM b)</c>, x occurs wherever y does.</summary>
    private static IEnumerable<Term> OfConditions(IReadOnlyRowFacts rows, Scope scope, List<Expr> conditions)
    {
        var queries = new QueryEvaluator(rows);
        var evaluator = queries.In(scope);
        foreach (var (one, other) in FromClauses.Equalities(conditions))
        {
            yield return OccursAlike(rows, evaluator.Evaluate(one), evaluator.Evaluate(other));
        }

        foreach (var subquery in conditions.OfType<Subquery>())
        {
            if (
                subquery is { Kind: SubqueryKind.In, Operands: [var tested] }
                && queries.Describe(subquery.Query, scope).Output.Fields is [var selected]
            )
            {
                yield return OccursAlike(rows, evaluator.Evaluate(tested), selected.Value.Value);
            }
        }
    }

    private static Term OccursAlike(IReadOnlyRowFacts rows, Term value, Term equal) =>
        Terms.All(Terms.OccursIn(equal).Select(content => rows.Functions.Member(value, content)));
}
