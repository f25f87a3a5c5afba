using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Reads conditions that test for rows, as in <c>IF EXISTS (SELECT ...) THEN RAISE</c>.</summary>
internal static class RowGuard
{
    /// <summary>
    /// The queries that find no row when a condition has this outcome. If
    /// <c>EXISTS (SELECT FROM t WHERE c IS NULL)</c> is false, that is <c>SELECT FROM t WHERE c IS NULL</c>.
    /// </summary>
    public static IEnumerable<Query> RuledOut(
        Expr condition,
        bool outcome,
        IReadOnlyDictionary<string, Variable> variables
    )
    {
        if (condition is Logic logic)
        {
            return RuledOutByLogic(logic, outcome, variables);
        }

        return ExpressionBehind(condition, variables) switch
        {
            Subquery { Kind: SubqueryKind.Exists } exists when !outcome => Parts(exists.Query),
            Operator comparison => RuledOutByCount(comparison, outcome, variables),
            _ => [],
        };
    }

    /// <summary>The DELETE that removes rows which the query would find, if there is one.</summary>
    public static Delete? AsDelete(Query query)
    {
        // With HAVING, a query can find nothing although rows match its WHERE.
        var plain = AntiJoin.AsNotExists(query with { Outputs = [] });
        if (plain is not { From: [FromTable source], GroupBy: [], Clauses: [] })
        {
            return null;
        }

        return new Delete(source.Table)
        {
            Alias = source.Alias?.Name,
            With = plain.With,
            Where = plain.Where,
        };
    }

    /// <summary>The first table that a query names in FROM, also through subqueries.</summary>
    public static TableName? FirstTable(Query query) =>
        query.With.Select(common => common.Query).OfType<Query>().Select(FirstTable).FirstOrDefault()
        ?? query.From.Select(FirstTable).FirstOrDefault();

    /// <summary>What an operation of a block asks of the data, if it only asks.</summary>
    public static Expr? TestOf(Operation operation) =>
        operation switch
        {
            Branch branch => branch.Condition,
            Assign assign => assign.Value,
            Select select => new Subquery(SubqueryKind.Other, select.Query, []),
            _ => null,
        };

    private static IEnumerable<Query> RuledOutByLogic(
        Logic logic,
        bool outcome,
        IReadOnlyDictionary<string, Variable> variables
    )
    {
        if (logic.Kind == LogicKind.Not)
        {
            return RuledOut(logic.Operands[0], !outcome, variables);
        }

        // Every term of a true AND is true, and every term of a false OR is false.
        var termsShareOutcome = logic.Kind == (outcome ? LogicKind.And : LogicKind.Or);
        return termsShareOutcome ? logic.Operands.SelectMany(term => RuledOut(term, outcome, variables)) : [];
    }

    /// <summary>Reads a comparison such as <c>(SELECT count(*) FROM t WHERE c IS NULL) > 0</c>.</summary>
    private static IEnumerable<Query> RuledOutByCount(
        Operator comparison,
        bool outcome,
        IReadOnlyDictionary<string, Variable> variables
    )
    {
        var showsEquality = outcome ? comparison.Symbol is "=" : comparison.Symbol is ">" or "<>";
        if (!showsEquality || comparison.Operands is not [var count, Literal { Value: "0" }])
        {
            return [];
        }

        if (ExpressionBehind(count, variables) is Subquery subquery && CountsAllRows(subquery.Query))
        {
            return Parts(subquery.Query with { Outputs = [] });
        }

        return [];
    }

    // count(*) and count(1) count every row, but count(column) and a count with FILTER do not.
    private static bool CountsAllRows(Query query) =>
        query is { GroupBy: [], Having: null }
        && query.Outputs is [{ Value: Call { Function.Name: "count", Arguments: [] or [Literal], Clauses: [] } }];

    /// <summary>For a variable, what it was last assigned; for anything else, the expression itself.</summary>
    private static Expr ExpressionBehind(Expr expression, IReadOnlyDictionary<string, Variable> variables)
    {
        if (expression is ColumnRef { Qualifier: null } name && variables.TryGetValue(name.Name, out var variable))
        {
            return variable.Source;
        }

        return expression;
    }

    /// <summary>The queries that are empty if this one is, each without its LIMIT.</summary>
    private static IEnumerable<Query> Parts(Query query)
    {
        // With OFFSET, a query can find nothing although rows match its WHERE.
        if (query.LimitMayDropAll)
        {
            return [];
        }

        return query is { IsUnion: true, With: [] }
            ? query.Branches.SelectMany(Parts)
            : [query with { IsLimited = false }];
    }

    private static TableName? FirstTable(FromItem item) =>
        item switch
        {
            FromTable named => named.Table,
            FromQuery nested => FirstTable(nested.Query),
            FromJoin join => FirstTable(join.Left),
            _ => null,
        };
}
