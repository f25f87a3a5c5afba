using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Routines;

internal sealed class RoutineUsesRemovedNameRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.RoutineUsesRemovedName;

    // UNFINISHED
    public bool LooksAt(Operation operation) => false;

    public void Check(Step step, IOutcomes outcomes) { }
}
