using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;

namespace MigrationCheck.Rules.Drops;

internal sealed class DropColumnInUseRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DropColumnInUse;

    public bool LooksAt(Operation operation) => operation is DropColumn { Cascade: false };

    public void Check(Step step, IOutcomes outcomes)
    {
        if (
            step.Column is { } column
            && Dependents.InUse(step, ColumnChanges.Dropped(column, step.Only)) is { } violation
        )
        {
            outcomes.Report(violation);
        }
    }
}
