using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>
/// Turns an expression into the term for its value. What it does not know may be anything, NULL included.
/// </summary>
/// <param name="depth">How many routine bodies enclose the expression.</param>
internal sealed class Evaluator(IReadOnlyRowFacts rows, Scope scope, int depth = 0)
{
    /// <summary>How deeply calls of routines are followed. It also ends the reading of a recursive routine.</summary>
    private const int MaxDepth = 3;

    public FunctionTerms Functions => rows.Functions;

    /// <summary>The value of a default, check or index expression in some rows.</summary>
    public static Term Stored(IReadOnlyRowFacts rows, BoundExpr expression, RowGroup group)
    {
        if (expression.Tree is Literal literal)
        {
            return Constant.Of(literal);
        }

        // The expression goes on using the names that it was written with, even if a column has been renamed since.
        var fields = expression.Columns.Select(read => Field.Of(read.Name, read.Column.Type, () => group[read.Column]));
        var tableName = expression.Columns is [var first, ..] ? first.Column.Table.Name : "";
        var row = new Source(tableName, FieldList.Of([.. fields]), IsOpen: false);
        return new Evaluator(rows, Scope.Over(row)).Evaluate(expression.Tree);
    }

    public Term Evaluate(Expr expression) =>
        expression switch
        {
            Literal literal => Constant.Of(literal),
            ColumnRef name => scope.Find(name)?.Field.Value.Value ?? Terms.Guess(),
            Cast cast => CastValue.Of(this, cast, rows.Catalog.Resolve(cast.Type)),
            NullTest test => EvaluateNullTest(test),
            Logic logic => EvaluateLogic(logic),
            Case choice => EvaluateCase(choice),
            Operator operation => OperatorValue.Of(this, operation),
            Call call => EvaluateCall(call),
            Subquery subquery => new SubqueryValue(new QueryEvaluator(rows, depth: depth), scope).Of(subquery),
            _ => Terms.Guess(),
        };

    /// <summary>The type of an expression, where that is plain to see.</summary>
    public SqlType? TypeOf(Expr expression) => new ExpressionTypes(rows.Catalog, scope).Of(expression);

    /// <summary>The number of characters in a text.</summary>
    public Term Length(Term text) => TextLength.Of(Functions, text);

    private Term EvaluateNullTest(NullTest test)
    {
        // ROW(a, b) IS NULL tests each field, so IS NOT NULL is not its opposite.
        if (test.Value is Call { Function.Name: "row" })
        {
            return Terms.Maybe();
        }

        var value = Evaluate(test.Value);
        return test.IsNull ? Terms.IsNull(value) : Terms.IsNotNull(value);
    }

    private Term EvaluateLogic(Logic logic) =>
        logic.Kind switch
        {
            LogicKind.And => Terms.All(logic.Operands.Select(Evaluate)),
            LogicKind.Or => Terms.Any(logic.Operands.Select(Evaluate)),
            _ => Terms.Not(Evaluate(logic.Operands[0])),
        };

    /// <summary>Nests one choice for each WHEN around the ELSE, so that the first WHEN ends up outermost.</summary>
    private Term EvaluateCase(Case choice)
    {
        var value = Evaluate(choice.Else);
        foreach (var (condition, result) in choice.Conditions.Zip(choice.Results).Reverse())
        {
            value = Terms.If(Evaluate(condition), Evaluate(result), value);
        }

        return value;
    }

    private Term EvaluateCall(Call call)
    {
        if (SequenceValue.Of(rows, call) is { } latestId)
        {
            return latestId;
        }

        if (rows.Catalog.FindRoutine(call) is not { } routine || BuiltinValue.HidesRoutine(call))
        {
            Term[] arguments = [.. call.Arguments.Select(Evaluate)];
            return ArrayTestValue.OfWrittenArray(Functions, call, arguments) ?? BuiltinValue.Of(this, call, arguments);
        }

        if (depth >= MaxDepth)
        {
            return Terms.Guess();
        }

        return new RoutineResult(rows, depth + 1).Of(routine, call, caller: this) ?? Terms.Guess();
    }
}
