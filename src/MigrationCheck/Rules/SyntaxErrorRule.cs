using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules;

/// <summary>Reports statements that the configured version of PostgreSQL cannot parse.</summary>
internal sealed class SyntaxErrorRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.SyntaxError;

    public bool LooksAt(Operation operation) => operation is SyntaxError or NewerSyntax;

    public void Check(Step step, IOutcomes outcomes)
    {
        var version = step.Database.PostgresVersion;
        var message = step.Operation switch
        {
            SyntaxError error => $"PostgreSQL cannot parse this statement: {error.Message}.",
            NewerSyntax syntax when syntax.Version > version =>
                $"PostgreSQL {version} does not accept {syntax.Feature}, which came with version {syntax.Version}.",
            _ => null,
        };
        if (message is not null)
        {
            outcomes.Report(new Violation(Target.None, message));
        }
    }
}
