using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>
/// Judges the places where a write needs at most one row: scalar subqueries, and the source of a MERGE.
/// </summary>
internal sealed class SingleRowChecks(Write write)
{
    private readonly DistinctRows _distinct = new(write.Queries);

    public IEnumerable<Judgement> Judge()
    {
        if (write.Operation is not Insert and { IsInMerge: true, From.Count: > 0 } && MayMatchTwice())
        {
            var cause = $"fails if two rows of its source match one row of {write.Table.DisplayName}";
            const string Help = "Leave one source row for each key, for example with DISTINCT ON or GROUP BY.";
            yield return Judgement.Risky(write, write.Table, SqlStates.CardinalityViolation, cause, Help);
        }

        if (SubqueriesWithManyRows().FirstOrDefault() is { } subquery)
        {
            var tables = QueryParts.Items(subquery.From).OfType<FromTable>().Select(from => from.Table.Name.Name);
            var subject = tables.FirstOrDefault() is { } name ? $"its subquery on {name}" : "its subquery";
            var cause = $"fails if {subject}, which stands for one value, finds two rows";
            const string Help =
                "Look the row up by a unique key, or choose one with an aggregate or ORDER BY and LIMIT 1.";
            yield return Judgement.Risky(write, write.Table, SqlStates.CardinalityViolation, cause, Help);
        }
    }

    private bool MayMatchTwice()
    {
        var target = Source.Of(write.Table, new RowGroup(write.Facts.Unconstrained), write.Operation.Alias);
        var place = write.Place with { Scope = Scope.Over(target, write.Place.Scope) };
        var matches = new Query { From = write.Operation.From, Where = write.Operation.Where };
        return !_distinct.HasAtMostOneRow(matches, place);
    }

    private IEnumerable<Query> SubqueriesWithManyRows()
    {
        var assigned = (write.Operation as Update)?.Assignments.Select(assignment => assignment.Value) ?? [];
        var query = write.Operation is Insert insert ? insert.Source : QueryParts.AsQuery(write.Operation, assigned);
        if (query is null)
        {
            return [];
        }

        query = write.Operation is Insert ? query with { With = [.. write.Operation.With, .. query.With] } : query;
        var hasScalar = QueryParts.DeepExpressions(query).Any(part => part is Subquery { Kind: SubqueryKind.Scalar });
        return hasScalar ? Search(query, Place.Of(write.Step)) : [];
    }

    private IEnumerable<Query> Search(Query query, Place outer)
    {
        var place = Selection.IsPlain(query)
            ? new Selection(write.Queries, query, outer).Place
            : outer.With(write.Queries, query.With);
        foreach (var subquery in QueryParts.Expressions(query).SelectMany(part => part.Flatten()).OfType<Subquery>())
        {
            if (subquery.Kind == SubqueryKind.Scalar && !_distinct.HasAtMostOneRow(subquery.Query, place))
            {
                yield return subquery.Query;
            }

            foreach (var found in Search(subquery.Query, place))
            {
                yield return found;
            }
        }

        foreach (var found in InnerQueries(query, place).SelectMany(inner => Search(inner.Query, inner.Place)))
        {
            yield return found;
        }
    }

    private static IEnumerable<(Query Query, Place Place)> InnerQueries(Query query, Place place)
    {
        foreach (var table in query.With)
        {
            if (table.Query is { } body)
            {
                yield return (body, place.Before(table));
            }
        }

        foreach (var subquery in QueryParts.Items(query.From).OfType<FromQuery>())
        {
            yield return (subquery.Query, place with { Scope = place.Scope.SoFar(withSources: subquery.IsLateral) });
        }

        foreach (var branch in query.Branches)
        {
            yield return (branch, place);
        }
    }
}
