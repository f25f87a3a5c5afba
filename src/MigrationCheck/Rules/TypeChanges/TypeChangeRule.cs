using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Values.Walking;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>Reports a change of a column's type that PostgreSQL refuses, or that some values do not survive.</summary>
internal sealed class TypeChangeRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.TypeChangeFails;

    public bool LooksAt(Operation operation) => operation is AlterType;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Operation is not AlterType change || step.Column is not { } column)
        {
            return;
        }

        if (step.Frame.Swallows(SqlStates.DataException))
        {
            return;
        }

        var conversions = Conversion.Of(step, column, change);
        if (WorstProblem(step, column, change, conversions) is { } violation)
        {
            outcomes.Report(violation);
            return;
        }

        // Under an exception handler, a conversion may go unreported although it fails.
        var hasHandler = step.Frame.Catches.Count > 0;
        var dependsOnValues = conversions.Exists(conversion => new ConversionCheck(conversion).DependsOnValues());
        if (!hasHandler && dependsOnValues && OperationWalk.Of(step).Failures.Count == 0)
        {
            var newType = step.Catalog.Resolve(change.Type);
            outcomes.Prove(Targets.Of(column), $"every value that {column.DisplayName} gets here fits {newType}.");
        }
    }

    /// <summary>Whether this rule says that the step can fail, so that no other need say so.</summary>
    public static bool ReportsFailure(Step step)
    {
        if (step.Operation is not AlterType change || step.Column is not { } column)
        {
            return false;
        }

        return WorstProblem(step, column, change, Conversion.Of(step, column, change)) is { SqlState: not null };
    }

    /// <summary>Whether the bounds that guards, checks and functions put on the values rule a failure out.</summary>
    private static bool IsRuledOut(Step step, Violation? unfit)
    {
        if (unfit?.SqlState is not { } sqlState)
        {
            return false;
        }

        var walk = OperationWalk.Of(step);
        var isAboutRange = sqlState == SqlStates.OutOfRange;
        return !walk.WritesUnknownType
            && !walk.Failures.Exists(failure => !isAboutRange || failure.Refusal.SqlState == sqlState);
    }

    private static Violation? WorstProblem(Step step, Column column, AlterType change, List<Conversion> conversions)
    {
        var surelyRunsOnThisColumn = !step.Frame.IsGuarded && step.Catalog.IsCertain(column);
        if (surelyRunsOnThisColumn && new RefusalCheck(step, column, change).FirstReason(conversions) is { } refusal)
        {
            return refusal;
        }

        var checks = conversions.ConvertAll(conversion => new ConversionCheck(conversion));
        var failures = checks.Select(check => check.UnfitValues()).Where(unfit => !IsRuledOut(step, unfit));
        var losses = checks.Select(check => check.SilentLoss());
        return failures.Concat(losses).FirstOrDefault(violation => violation is not null);
    }
}
