using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules;

/// <summary>A pure function of an operation and the state before it. A rule keeps no state and changes none.</summary>
internal interface IRule
{
    RuleDescriptor Descriptor { get; }

    /// <summary>Whether <see cref="Check"/> is called for the operation.</summary>
    bool LooksAt(Operation operation);

    void Check(Step step, IOutcomes outcomes);
}

/// <summary>Receives what a rule concludes.</summary>
internal interface IOutcomes
{
    void Report(Violation violation);

    /// <summary>Says why something that the rule looks for is safe here.</summary>
    void Prove(Target target, string reason);
}
