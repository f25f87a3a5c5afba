using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Reads conditions that test for rows, as in <c>IF EXISTS (SELECT ...) THEN RAISE</c>.</summary>
internal static class RowGuard
{
    /// <summary>
    /// The rows that cannot exist when a condition has this outcome, each set written as the DELETE that removes it.
    /// If <c>EXISTS (SELECT FROM t WHERE c IS NULL)</c> is false, that is <c>DELETE FROM t WHERE c IS NULL</c>.
    /// </summary>
    public static IEnumerable<Delete> RuledOut(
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
            Subquery { Kind: SubqueryKind.Exists } exists when !outcome => AsDeletes(exists.Query),
            Operator comparison => RuledOutByCount(comparison, outcome, variables),
            _ => [],
        };
    }

    /// <summary>What an operation of a block asks of the data, if it only asks.</summary>
    public static Expr? TestOf(Operation operation) =>
        operation switch
        {
            Branch branch => branch.Condition,
            Assign assign => assign.Value,
            Select select => new Subquery(SubqueryKind.Other, select.Query, []),
            _ => null,
        };

    private static IEnumerable<Delete> RuledOutByLogic(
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
    private static IEnumerable<Delete> RuledOutByCount(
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
            return AsDeletes(subquery.Query);
        }

        return [];
    }

    // count(*) and count(1) count every row, but count(column) and a count with FILTER do not.
    private static bool CountsAllRows(Query query) =>
        query.Outputs is [{ Value: Call { Function.Name: "count", Arguments: [] or [Literal], Clauses: [] } }];

    /// <summary>For a variable, what it was last assigned; for anything else, the expression itself.</summary>
    private static Expr ExpressionBehind(Expr expression, IReadOnlyDictionary<string, Variable> variables)
    {
        if (expression is ColumnRef { Qualifier: null } name && variables.TryGetValue(name.Name, out var variable))
        {
            return variable.Source;
        }

        return expression;
    }

    /// <summary>The DELETE statements that remove just the rows which a query finds, where there are such.</summary>
    private static IEnumerable<Delete> AsDeletes(Query query)
    {
        // With HAVING or OFFSET, a query can find nothing although rows match its WHERE.
        if (query.MayDropAll)
        {
            return [];
        }

        if (query is { IsUnion: true, With: [] })
        {
            return query.Branches.SelectMany(AsDeletes);
        }

        if (query is not { From: [FromTable source], GroupBy: [], Clauses: [] })
        {
            return [];
        }

        var delete = new Delete(source.Table)
        {
            Alias = source.Alias?.Name,
            With = query.With,
            Where = query.Where,
        };
        return [delete];
    }
}
