using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The term for an operator, or for words that act as one, such as IN, BETWEEN and IS TRUE.</summary>
internal static class OperatorValue
{
    public static Term Of(Evaluator evaluator, Operator operation)
    {
        if (operation.Symbol == "[]")
        {
            return Subscripts.PicksLiteral(operation) ? Terms.NonNull() : Terms.Guess();
        }

        if (ArrayTestValue.Of(evaluator, operation) is { } arrayTest)
        {
            return arrayTest;
        }

        var (symbol, operands) = WithArrayAsList(operation);
        Term[] values = [.. operands.Select(evaluator.Evaluate)];

        // Each step gives null for an operator that is not of its kind.
        return AsTruthTest(symbol, values)
            ?? AsBooleanEquality(evaluator, symbol, operands, values)
            ?? AsComparison(evaluator.Functions, symbol, values)
            ?? AsSpecialCase(evaluator, symbol, operands, values)
            ?? AsFunction(evaluator, operation, values);
    }

    /// <summary>Reads <c>a = ANY (ARRAY[1, 2])</c> as <c>a IN (1, 2)</c>, and <c>&lt;&gt; ALL</c> as NOT IN.</summary>
    private static (string Symbol, IReadOnlyList<Expr> Operands) WithArrayAsList(Operator operation)
    {
        if (
            operation is { Symbol: "= ANY" or "<> ALL", Operands: [var tested, var list] }
            && ArrayItems.Of(list) is { } items
        )
        {
            return (operation.Symbol == "= ANY" ? "IN" : "NOT IN", [tested, .. items]);
        }

        return (operation.Symbol, operation.Operands);
    }

    private static Term? AsTruthTest(string symbol, Term[] values)
    {
        if (values is not [var value])
        {
            return null;
        }

        return symbol switch
        {
            "IS_TRUE" => Terms.IsTrue(value),
            "IS_NOT_TRUE" => Terms.IsNotTrue(value),
            "IS_FALSE" => Terms.IsTrue(Terms.Not(value)),
            "IS_NOT_FALSE" => Terms.IsNotFalse(value),
            "IS_UNKNOWN" => Terms.IsNull(value),
            "IS_NOT_UNKNOWN" => Terms.IsNotNull(value),
            _ => null,
        };
    }

    /// <summary>
    /// The solver cannot compare two unknown values, but two conditions, as in <c>(a IS NULL) = (b IS NULL)</c>, can be
    /// compared by a choice.
    /// </summary>
    private static Term? AsBooleanEquality(
        Evaluator evaluator,
        string symbol,
        IReadOnlyList<Expr> operands,
        Term[] values
    )
    {
        if (symbol is not ("=" or "<>") || values is not [var left, var right])
        {
            return null;
        }

        if (!IsBoolean(evaluator, operands[0]) || !IsBoolean(evaluator, operands[1]))
        {
            return null;
        }

        var rightMustBeTrue = symbol == "=" ? left : Terms.Not(left);
        return Terms.UnlessNull(left, Terms.If(rightMustBeTrue, right, Terms.Not(right)));
    }

    private static Term? AsComparison(FunctionTerms functions, string symbol, Term[] values) =>
        (symbol, values) switch
        {
            ("=", [var left, var right]) => functions.Compare(left, right, Ordering.Equal),
            ("<", [var left, var right]) => functions.Compare(left, right, Ordering.Less),
            (">", [var left, var right]) => functions.Compare(left, right, Ordering.Greater),
            ("<>", [var left, var right]) => Terms.Not(functions.Compare(left, right, Ordering.Equal)),
            (">=", [var left, var right]) => Terms.Not(functions.Compare(left, right, Ordering.Less)),
            ("<=", [var left, var right]) => Terms.Not(functions.Compare(left, right, Ordering.Greater)),
            ("IS NOT DISTINCT FROM", [var left, var right]) => AreNotDistinct(functions, left, right),
            ("IS DISTINCT FROM", [var left, var right]) => Terms.Not(AreNotDistinct(functions, left, right)),
            ("BETWEEN", [var value, var low, var high]) => Terms.Not(IsOutside(functions, value, low, high)),
            ("NOT BETWEEN", [var value, var low, var high]) => IsOutside(functions, value, low, high),
            ("IN", _) => FirstIsAmongRest(functions, values),
            ("NOT IN", _) => Terms.Not(FirstIsAmongRest(functions, values)),
            _ => null,
        };

    private static Term? AsSpecialCase(
        Evaluator evaluator,
        string symbol,
        IReadOnlyList<Expr> operands,
        Term[] values
    ) =>
        (symbol, values) switch
        {
            // This is a named argument, as in make_interval(days => 1).
            ("=>", [_, var value]) => value,
            ("+", [var left, var right]) => Terms.Add(left, right),
            ("||", [var left, var right]) => Concatenate(evaluator, operands, left, right),

            ("~" or "~*", _) => PatternMatch.Of(symbol, values),
            ("!~" or "!~*", _) when PatternMatch.Of(symbol[1..], values) is { } matches => Terms.Not(matches),

            // LIKE is the operator ~~, and NOT LIKE is !~~. They get one unknown, so that they exclude each other.
            ("!~" or "!~*" or "!~~" or "!~~*", _) => Terms.Not(evaluator.Functions.Strict(symbol[1..], values)),
            _ => null,
        };

    private static Term AsFunction(Evaluator evaluator, Operator operation, Term[] values) =>
        FunctionResult.Of(
            evaluator.Functions,
            Builtins.YieldOfOperator(operation.Symbol),
            operation.Symbol,
            values,
            keepsApart: operation.Symbol is "||" or "+" or "-",
            embeddedKey: FunctionResult.EmbeddedKey(evaluator, operation)
        );

    private static Term? Concatenate(Evaluator evaluator, IReadOnlyList<Expr> operands, Term left, Term right)
    {
        if (
            left is Constant { Value.Kind: LiteralKind.Text } start
            && right is Constant { Value.Kind: LiteralKind.Text } end
            && evaluator.TypeOf(operands[0]) is { IsText: true }
        )
        {
            return Constant.Of(start.Value.Value + end.Value.Value);
        }

        // Joining arrays skips a NULL side: ARRAY[1] || NULL is ARRAY[1].
        if (IsArray(evaluator, operands[0]) || IsArray(evaluator, operands[1]))
        {
            return Terms.If(AreBothNull(left, right), Terms.Guess(), Terms.NonNull());
        }

        return null;
    }

    private static bool IsBoolean(Evaluator evaluator, Expr operand) => evaluator.TypeOf(operand)?.Name == "bool";

    private static bool IsArray(Evaluator evaluator, Expr operand) =>
        evaluator.TypeOf(operand) is { IsArray: true } || operand is Call { Function.Name: "array" };

    private static Term AreBothNull(Term left, Term right) => Terms.And(Terms.IsNull(left), Terms.IsNull(right));

    private static Term AreNotDistinct(FunctionTerms functions, Term left, Term right) =>
        Terms.Or(AreBothNull(left, right), Terms.IsTrue(functions.Compare(left, right, Ordering.Equal)));

    private static Term IsOutside(FunctionTerms functions, Term value, Term low, Term high) =>
        Terms.Or(functions.Compare(value, low, Ordering.Less), functions.Compare(value, high, Ordering.Greater));

    private static Term FirstIsAmongRest(FunctionTerms functions, Term[] values) =>
        Terms.Any(values.Skip(1).Select(item => functions.Compare(values[0], item, Ordering.Equal)));
}
