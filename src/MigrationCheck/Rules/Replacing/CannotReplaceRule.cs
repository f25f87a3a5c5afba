using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Replacing;

/// <summary>Reports a CREATE OR REPLACE that changes what PostgreSQL only lets a new object have.</summary>
internal sealed class CannotReplaceRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.CannotReplace;

    public bool LooksAt(Operation operation) => operation is CreateView { OrReplace: true } or CreateRoutine;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded || step.Site.Script.HasUnresolvedPlaceholders)
        {
            return;
        }

        var violation = step.Operation switch
        {
            CreateView create => ViewReplacement.Refusal(step, create),
            CreateRoutine create => RoutineReplacement.Refusal(step, create),
            _ => null,
        };

        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }
}
