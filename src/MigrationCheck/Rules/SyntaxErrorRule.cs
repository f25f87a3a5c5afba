using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules;

internal sealed class SyntaxErrorRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.SyntaxError;

    public bool LooksAt(Operation operation) => operation is SyntaxError or NewerSyntax;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Operation is SyntaxError error)
        {
            outcomes.Report(new Violation(Target.None, $"PostgreSQL cannot parse this statement: {error.Message}."));
        }
        else if (step.Operation is NewerSyntax syntax && syntax.Version > step.Database.PostgresVersion)
        {
            outcomes.Report(
                new Violation(
                    Target.None,
                    $"PostgreSQL {step.Database.PostgresVersion} does not accept {syntax.Feature}, which came with version {syntax.Version}."
                )
            );
        }
    }
}
