using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Reads conditions that test for rows, as in <c>IF EXISTS (SELECT ... WHERE c IS NULL) THEN RAISE</c>.</summary>
internal static class RowGuard
{
    /// <summary>For each query that finds no row when the condition has this outcome, a DELETE that says the same of the table.</summary>
    public static IEnumerable<Delete> RuledOut(
        Expr condition,
        bool outcome,
        IReadOnlyDictionary<string, Variable> variables
    )
    {
        Expr Value(Expr part) =>
            part is ColumnRef { Qualifier: null } name && variables.TryGetValue(name.Name, out var variable)
                ? variable.Source
                : part;
        return Value(condition) switch
        {
            Logic { Kind: LogicKind.Not } logic when condition is Logic => RuledOut(
                logic.Operands[0],
                !outcome,
                variables
            ),
            Logic logic when condition is Logic && logic.Kind == (outcome ? LogicKind.And : LogicKind.Or) =>
                logic.Operands.SelectMany(term => RuledOut(term, outcome, variables)),
            Subquery { Kind: SubqueryKind.Exists } exists when !outcome => AsDelete(exists.Query),
            Operator { Operands: [var counted, Literal { Value: "0" }] } test
                when test.Symbol is "=" or ">" or "<>"
                    && test.Symbol == "=" == outcome
                    && Value(counted)
                        is Subquery
                        {
                            Query:
                            {
                                Outputs: [
                                    { Value: Call { Function.Name: "count", Arguments: [] or [Literal], Clauses: [] } },
                                ]
                            } query
                        } => AsDelete(query),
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

    private static IEnumerable<Delete> AsDelete(Query query) =>
        query switch
        {
            { MayDropAll: true } => [],
            { IsUnion: true, With: [] } => query.Branches.SelectMany(AsDelete),
            { From: [FromTable source], GroupBy: [], Clauses: [] } =>
            [
                new Delete(source.Table)
                {
                    Alias = source.Alias?.Name,
                    With = query.With,
                    Where = query.Where,
                },
            ],
            _ => [],
        };
}
