using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;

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

        if (WorstProblem(step, column, change) is { } violation)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? WorstProblem(Step step, Column column, AlterType change)
    {
        var conversions = Conversion.Of(step, column, change);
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
