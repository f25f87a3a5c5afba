using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>Tells the type of an expression where that is plain to see, and gives null elsewhere.</summary>
internal readonly struct ExpressionTypes(IReadOnlyCatalog catalog, Scope scope)
{
    public SqlType? Of(Expr expression) =>
        expression switch
        {
            ColumnRef name => scope.Find(name)?.Field.Type,
            Cast cast => catalog.Resolve(cast.Type),
            Literal literal => OfLiteral(literal),
            NullTest or Logic or Subquery { Kind: SubqueryKind.Exists or SubqueryKind.In } => SqlType.Builtin("bool"),
            Operator operation => OfOperator(operation),
            Case choice => OfCase(choice),
            Call call => OfCall(call),
            _ => null,
        };

    private static SqlType OfLiteral(Literal literal) =>
        literal.Kind switch
        {
            LiteralKind.Number => SqlType.Builtin(int.TryParse(literal.Value, out _) ? "int4" : "numeric"),
            LiteralKind.Boolean => SqlType.Builtin("bool"),
            _ => SqlType.Builtin("text"),
        };

    private SqlType? OfOperator(Operator operation) =>
        operation switch
        {
            { Symbol: "->>" or "#>>" } => SqlType.Builtin("text"),
            { Symbol: "->" or "#>" } => Of(operation.Operands[0]),
            { Symbol: "=" or "<>" or "<" or "<=" or ">" or ">=" or "IN" } => SqlType.Builtin("bool"),
            { Symbol: "+" or "-" or "*", Operands: [var left, var right] } => OfArithmetic(left, right),
            _ => null,
        };

    /// <summary>Arithmetic on two integers has the wider of their types.</summary>
    private SqlType? OfArithmetic(Expr left, Expr right)
    {
        // A long chain such as a + b + c nests on the left, so the right side is the cheap one to rule out.
        if (Of(right) is not { IsInteger: true } rightType || Of(left) is not { IsInteger: true } leftType)
        {
            return null;
        }

        // The names int2, int4 and int8 sort by width.
        return string.CompareOrdinal(leftType.Name, rightType.Name) > 0 ? leftType : rightType;
    }

    /// <summary>The one type that the results of a CASE agree on.</summary>
    private SqlType? OfCase(Case choice)
    {
        var types = new List<SqlType>();
        foreach (var result in choice.Results.Append(choice.Else))
        {
            var takesTypeOfOthers = result is Literal { Kind: LiteralKind.Null or LiteralKind.Text };
            if (!takesTypeOfOthers && Of(result) is { } type)
            {
                types.Add(type);
            }
        }

        return types.DistinctBy(type => type.ToString()).Count() == 1 ? types[0] : null;
    }

    private SqlType? OfCall(Call call)
    {
        switch (call.Function.Name, call.Arguments)
        {
            // The result of coalesce(code, name) need not keep to the length of code.
            case ("coalesce" or "nullif" or "min" or "max" or "greatest" or "least", [var first, ..]):
                return Of(first) is { } type ? type with { Modifiers = [] } : null;
            case ("sum", [var summed]) when Of(summed) is { IsInteger: true } summedType:
                return SqlType.Builtin(summedType.Name == "int8" ? "numeric" : "int8");
            case ("lower" or "upper", [var text]) when Of(text) is { IsText: true }:
                return SqlType.Builtin("text");
            default:
                return DeclaredResultOf(call);
        }
    }

    private SqlType? DeclaredResultOf(Call call)
    {
        if (catalog.FindRoutine(call)?.Definition.Returns is { } returns)
        {
            return catalog.Resolve(returns);
        }

        return Builtins.ResultType(call.Function.Name) is { } name ? SqlType.Builtin(name) : null;
    }
}
