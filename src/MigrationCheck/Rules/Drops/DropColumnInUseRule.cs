using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;

namespace MigrationCheck.Rules.Drops;

/// <summary>Reports a DROP COLUMN that fails because something depends on the column.</summary>
internal sealed class DropColumnInUseRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DropColumnInUse;

    public bool LooksAt(Operation operation) => operation is DropColumn { Cascade: false };

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Column is not { } column)
        {
            return;
        }

        var droppedColumns = ColumnChanges.Dropped(column, step.Only);
        if (Dependents.InUse(step, droppedColumns) is { } violation)
        {
            outcomes.Report(violation);
        }
    }
}
