using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Locking;

internal sealed class MissingLockTimeoutRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingLockTimeout;

    // UNFINISHED
    public bool LooksAt(Operation operation) => false;

    public void Check(Step step, IOutcomes outcomes) { }
}
