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
            var cause = ScalarSubqueries.Cause(subquery);
            yield return Judgement.Risky(
                write,
                write.Table,
                SqlStates.CardinalityViolation,
                cause,
                ScalarSubqueries.Help
            );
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
        return new ScalarSubqueries(write.Queries).WithManyRows(query, Place.Of(write.Step));
    }
}
