using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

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
        if (!hasHandler && conversions.Exists(conversion => new ConversionCheck(conversion).DependsOnValues()))
        {
            var newType = step.Catalog.Resolve(change.Type);
            outcomes.Prove(Targets.Of(column), $"every value that {column.DisplayName} gets here fits {newType}.");
        }
    }

    private static Violation? WorstProblem(Step step, Column column, AlterType change, List<Conversion> conversions)
    {
        var surelyRunsOnThisColumn = !step.Frame.IsGuarded && step.Catalog.IsCertain(column);
        if (surelyRunsOnThisColumn && new RefusalCheck(step, column, change).FirstReason(conversions) is { } refusal)
        {
            return refusal;
        }

        var checks = conversions.ConvertAll(conversion => new ConversionCheck(conversion));
        var failures = checks.Select(check => check.UnfitValues());
        var losses = checks.Select(check => check.SilentLoss());
        return failures.Concat(losses).FirstOrDefault(violation => violation is not null);
    }
}
