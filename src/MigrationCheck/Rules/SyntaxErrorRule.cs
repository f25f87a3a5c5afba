using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Rules.Bodies;

namespace MigrationCheck.Rules;

/// <summary>Reports statements and routine bodies that the configured version of PostgreSQL cannot parse.</summary>
internal sealed class SyntaxErrorRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.SyntaxError;

    public bool LooksAt(Operation operation) => operation is SyntaxError or NewerSyntax or CreateRoutine;

    public void Check(Step step, IOutcomes outcomes)
    {
        var version = step.Database.PostgresVersion;
        var violation = step.Operation switch
        {
            SyntaxError error => Unparsable("this statement", error),
            NewerSyntax syntax when syntax.Version > version => TooNew(syntax, version),
            CreateRoutine => InBody(step),
            _ => null,
        };

        if (violation is null)
        {
            return;
        }

        // Code often keeps SQL for another database under a condition of its own.
        var mayNotBeSent = step.Frame.CodeGuard != CodeGuard.None;
        outcomes.Report(mayNotBeSent ? InCodeBranches.AsWarning(violation) : violation);
    }

    private static Violation Unparsable(string what, SyntaxError error) =>
        new(Target.None, $"PostgreSQL cannot parse {what}: {error.Message}.")
        {
            SqlState = PlpgsqlErrors.SqlStateOf(error.Message),
        };

    private static Violation TooNew(NewerSyntax syntax, int version) =>
        new(
            Target.None,
            $"PostgreSQL {version} does not accept {syntax.Feature}, which came with version {syntax.Version}."
        );

    private static Violation? InBody(Step step)
    {
        if (CheckedBody.Of(step) is not { } body || body.Routine.IsValidPlpgsql is { Value: true })
        {
            return null;
        }

        if (body.SyntaxError is not { IsPastLimit: false } error)
        {
            return null;
        }

        return Unparsable($"the body of {CheckedBody.Describe(body.Routine)}", error) with
        {
            Site = step.Site.At(error.Text),
            IsWarning = body.MayGoUnchecked,
        };
    }
}
