using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.TypeChanges;
using MigrationCheck.Rules.Values.Walking;

namespace MigrationCheck.Rules.Values;

/// <summary>Reports a cast, an assignment or a calculation that fails on some of the values that it may meet.</summary>
internal sealed class ValueDoesNotFitRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.ValueDoesNotFit;

    public bool LooksAt(Operation operation) => OperationWalk.Evaluates(operation);

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.TableIsMissing)
        {
            return;
        }

        var failures = OperationWalk.Of(step).Failures;
        if (failures.Count == 0 || TypeChangeRule.ReportsFailure(step))
        {
            return;
        }

        // A statement that copies ten columns into narrower ones has one thing wrong with it.
        foreach (var alike in failures.GroupBy(failure => failure.Refusal.SqlState))
        {
            outcomes.Report(ViolationOf(step, [.. alike]));
        }
    }

    private static Violation ViolationOf(Step step, List<Failure> failures)
    {
        var alike = failures.DistinctBy(failure => failure.Action).ToList();
        var first = alike[0];
        var others = alike.Count switch
        {
            1 => "",
            2 => ", and one more part of the statement can fail in the same way",
            _ => $", and {alike.Count - 1} more parts of the statement can fail in the same way",
        };
        return new Violation(TargetOf(step, first), $"{first.Action} fails if {first.Refusal.Circumstance}{others}.")
        {
            SqlState = first.Refusal.SqlState,
            Preflight = ValuePreflights.IsRefused(step, failures),
            Remedy = () => new Remedy(Help(first.Refusal.SqlState)),
        };
    }

    private static Target TargetOf(Step step, Failure failure)
    {
        if (failure.Target is { } column)
        {
            return Targets.Of(column);
        }

        return step.Operation switch
        {
            _ when step.Table is { } table => Targets.Of(table),
            CreateTable create => Targets.Of(step.Catalog, create.Name),
            CreateView create => Targets.Of(step.Catalog, create.Name),
            _ => new Target(Schema: null, Table: null),
        };
    }

    private static string Help(string sqlState) =>
        sqlState switch
        {
            SqlStates.TooLong =>
                "Widen the column, cut the value with left(), or leave long values out with a test of length().",
            SqlStates.OutOfRange => "Use a wider type, or bound the value with WHERE, CASE or LEAST and GREATEST.",
            SqlStates.DivisionByZero => "Divide by NULLIF(divisor, 0), or leave such rows out.",
            _ => "Test the value first in WHERE or CASE, for example with pg_input_is_valid(), "
                + "jsonb_typeof() or an anchored pattern.",
        };
}
