using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.TypeMismatches;

namespace MigrationCheck.Rules.Bodies;

/// <summary>Reports a new SQL function whose body names a column that is not there when it is created.</summary>
internal sealed class MissingColumnInBodyRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingColumn;

    public bool LooksAt(Operation operation) => operation is CreateRoutine;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (CheckedBody.Of(step) is not { CanBeTyped: true, MayGoUnchecked: false })
        {
            return;
        }

        // PostgreSQL stops at its first objection, and the other kinds have another rule.
        if (StepTyping.Of(step).Problems is [{ Kind: ProblemKind.MissingColumn } problem, ..])
        {
            outcomes.Report(TypeViolations.Of(step, problem));
        }
    }
}
