using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Replacing;

internal sealed class CannotReplaceRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.CannotReplace;

    // UNFINISHED
    public bool LooksAt(Operation operation) => false;

    public void Check(Step step, IOutcomes outcomes) { }
}
