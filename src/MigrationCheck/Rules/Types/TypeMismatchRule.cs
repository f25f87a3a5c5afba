using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Types;

internal sealed class TypeMismatchRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.TypeMismatch;

    // UNFINISHED
    public bool LooksAt(Operation operation) => false;

    public void Check(Step step, IOutcomes outcomes) { }
}
