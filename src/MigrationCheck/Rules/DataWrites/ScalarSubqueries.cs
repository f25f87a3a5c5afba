using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Finds the subqueries that stand for one value, and are not proved to find at most one row.</summary>
internal sealed class ScalarSubqueries(QueryEvaluator queries)
{
    public const string Help =
        "Look the row up by a unique key, or choose one with an aggregate or ORDER BY and LIMIT 1.";

    private readonly DistinctRows _distinct = new(queries);

    /// <summary>The risk in a statement that only reads, as <c>SELECT archive((SELECT id FROM teams))</c>.</summary>
    public static Violation? InSelect(Step step, Statement statement)
    {
        if (statement.Operations.OfType<Select>().FirstOrDefault() is not { } select)
        {
            return null;
        }

        var search = new ScalarSubqueries(new QueryEvaluator(step.Rows));
        if (search.WithManyRows(select.Query, Place.Of(step)).FirstOrDefault() is not { } subquery)
        {
            return null;
        }

        var target = FirstTable(subquery) is { } table
            ? Targets.Of(step.Catalog, table)
            : new Target(Schema: null, Table: null);
        return new Violation(target, $"This SELECT {Cause(subquery)}.")
        {
            SqlState = SqlStates.CardinalityViolation,
            IsWarning = true,
            Remedy = () => new Remedy(Help),
        };
    }

    /// <summary>Continues "This UPDATE ".</summary>
    public static string Cause(Query subquery)
    {
        var subject = FirstTable(subquery) is { } table ? $"its subquery on {table.Name}" : "its subquery";
        return $"fails if {subject}, which stands for one value, finds two rows";
    }

    public IEnumerable<Query> WithManyRows(Query query, Place place)
    {
        var hasScalar = QueryParts.DeepExpressions(query).Any(part => part is Subquery { Kind: SubqueryKind.Scalar });
        return hasScalar ? Search(query, place) : [];
    }

    private static QualifiedName? FirstTable(Query query) =>
        QueryParts.Items(query.From).OfType<FromTable>().FirstOrDefault()?.Table.Name;

    private IEnumerable<Query> Search(Query query, Place outer)
    {
        var place = Selection.IsPlain(query)
            ? new Selection(queries, query, outer).Place
            : outer.With(queries, query.With);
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
