using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Partitions;

internal sealed class PartitionDoesNotFitRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.PartitionDoesNotFit;

    // UNFINISHED
    public bool LooksAt(Operation operation) => false;

    public void Check(Step step, IOutcomes outcomes) { }
}
