using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Procedures;

/// <summary>What is known of a PL/pgSQL variable or of a routine's argument.</summary>
/// <param name="Source">The expression it was last assigned.</param>
/// <param name="Text">Its value as part of a dynamic statement.</param>
internal sealed record Variable(Expr Source, LazyTerm Value, string Text)
{
    public static Variable Unknown() => new(OtherExpr.Unknown, new LazyTerm(Terms.Guess), DynamicText.Hole);

    /// <summary>A variable that has just been assigned an expression.</summary>
    public static Variable Of(Expr source, RowFacts rows, Frame frame, bool isForRoutine)
    {
        // In a routine only a variable's text matters, for the dynamic SQL that it may go into.
        var needsValue = rows.AreFollowed && (!isForRoutine || source is Literal);
        var value = needsValue ? new Evaluator(rows, new Scope(frame.Scope)).Evaluate(source) : Terms.Guess();

        // Even gen_random_uuid() is worked out once here, so all rows that one statement writes get the same value.
        value = Uniqueness.SameInEveryRow(value);
        return new Variable(source, LazyTerm.Of(value), DynamicText.Render(source, frame.Variables ?? []));
    }
}
