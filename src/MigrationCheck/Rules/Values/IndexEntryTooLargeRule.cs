using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Values;

internal sealed class IndexEntryTooLargeRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.IndexEntryTooLarge;

    // UNFINISHED
    public bool LooksAt(Operation operation) => false;

    public void Check(Step step, IOutcomes outcomes) { }
}
