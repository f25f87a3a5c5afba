using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Partitions;

/// <summary>Reports rows that may be in the way of a new partition, or that no partition may take.</summary>
internal sealed class PartitionDoesNotFitRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.PartitionDoesNotFit;

    public bool LooksAt(Operation operation) =>
        operation
            is CreateTable { IsPartition: true }
                or SetParent { IsPartition: true, Attach: true }
                or Insert
                or Update;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.Swallows(SqlStates.CheckViolation))
        {
            return;
        }

        var violation = step.Operation switch
        {
            CreateTable create => NewPartitions.Created(step, create, outcomes),
            SetParent attach => NewPartitions.Attached(step, attach, outcomes),
            DataOperation write when step.Table is { } table => RoutedRows.Of(step, table, write),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }
}
