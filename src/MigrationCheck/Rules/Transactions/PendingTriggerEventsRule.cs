using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Transactions;

internal sealed class PendingTriggerEventsRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.PendingTriggerEvents;

    // UNFINISHED
    public bool LooksAt(Operation operation) => false;

    public void Check(Step step, IOutcomes outcomes) { }
}
