using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Values.Limits;

namespace MigrationCheck.Rules.Values.Walking;

/// <summary>
/// Tells from their form which parts of a statement may refuse a value. Working a value out takes many questions to the
/// solver, so that is only done for what reaches such a part.
/// </summary>
/// <param name="suspectsAll">Everything counts as a hazard. The results are the same, but take longer.</param>
internal sealed class Hazards(IReadOnlyCatalog catalog, bool suspectsAll)
{
    /// <summary>Whether the expression or anything inside it may refuse a value.</summary>
    public bool AreIn(Expr expression)
    {
        var clauses = expression is Call call ? call.Clauses : [];
        return IsOne(expression) || AreInAny(expression.Operands) || AreInAny(clauses);
    }

    /// <summary>Whether the expression itself may refuse a value, or runs other SQL that may.</summary>
    public bool IsOne(Expr expression) =>
        expression switch
        {
            _ when suspectsAll => true,
            Subquery => true,
            Cast cast => MayRefuse(cast),
            Operator operation => FunctionLimits.HasLimit(operation.Symbol),
            Call call => FunctionLimits.HasLimit(call.Function.Name) || catalog.FindRoutine(call) is not null,
            _ => false,
        };

    /// <summary>Whether a column of this type may refuse a value that is written into it.</summary>
    public bool AreInWriting(SqlType type) => suspectsAll || CastLimits.MayRefuseAssignment(type);

    private bool AreInAny(IReadOnlyList<Expr> expressions)
    {
        for (var position = 0; position < expressions.Count; position++)
        {
            if (AreIn(expressions[position]))
            {
                return true;
            }
        }

        return false;
    }

    private bool MayRefuse(Cast cast)
    {
        var target = catalog.Resolve(cast.Type).Base;
        var isQuotedOrNull = cast.Value is Literal { Kind: LiteralKind.Text or LiteralKind.Null };
        return isQuotedOrNull ? target.Enum is not null : !target.IsText;
    }
}
