using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Definitions;

/// <summary>One family of definitions that PostgreSQL refuses, whatever the rows are.</summary>
internal interface IDefinitionCheck
{
    /// <summary>Whether <see cref="Refusals"/> is called for the operation.</summary>
    bool LooksAt(Operation operation);

    /// <summary>What PostgreSQL objects to, in the order in which it looks. Each has its SQLSTATE.</summary>
    IEnumerable<Violation> Refusals(Step step);
}
