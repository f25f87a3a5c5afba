using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.DataWrites;

internal sealed class WriteViolatesConstraintRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.WriteViolatesConstraint;

    // UNFINISHED
    public bool LooksAt(Operation operation) => false;

    public void Check(Step step, IOutcomes outcomes) { }
}
