using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Definitions;

internal sealed class DefinitionNotAllowedRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DefinitionNotAllowed;

    // UNFINISHED
    public bool LooksAt(Operation operation) => false;

    public void Check(Step step, IOutcomes outcomes) { }
}
