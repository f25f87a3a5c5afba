using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules;

/// <summary>
/// Applies a rule about statements that always fail to those that a migration's code may or may not send, as in
/// <c>remove_column :users, :nmae if Rails.env.production?</c>. What would be an error becomes a warning.
/// </summary>
/// <param name="isAboutExistence">The rule asks whether a name exists, which the code may have asked too.</param>
internal sealed class InCodeBranches(IRule rule, bool isAboutExistence = false) : IRule
{
    private const string FutileHandlerHelp =
        "Catching the error does not help, because PostgreSQL has aborted the transaction by then.";

    public RuleDescriptor Descriptor => rule.Descriptor;

    public static Violation AsWarning(Violation violation) =>
        violation with
        {
            Message = $"If this code runs: {violation.Message}",
            IsWarning = true,
        };

    public bool LooksAt(Operation operation) =>
        operation is IfItRuns branch && rule.LooksAt(branch.Unguarded.Operation);

    public void Check(Step step, IOutcomes outcomes)
    {
        var guard = step.Frame.CodeGuard;
        var mayBeRuledOut = isAboutExistence && guard == CodeGuard.KnowsSchema;
        if (step.Operation is IfItRuns branch && !mayBeRuledOut)
        {
            rule.Check(branch.Unguarded, new AsWarnings(outcomes, guard));
        }
    }

    private sealed class AsWarnings(IOutcomes outcomes, CodeGuard guard) : IOutcomes
    {
        public void Report(Violation violation)
        {
            // With a doubt of the rule's own on top of this one, too little is left to report.
            if (violation.IsWarning)
            {
                return;
            }

            var remedy = guard == CodeGuard.FutileHandler ? () => new Remedy(FutileHandlerHelp) : violation.Remedy;
            outcomes.Report(AsWarning(violation) with { Remedy = remedy });
        }

        // A statement that may not run proves nothing.
        public void Prove(Target target, string reason) { }
    }
}
