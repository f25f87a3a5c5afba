using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay;

/// <summary>
/// Stands in for an operation before each statement, also one that has no operations or whose operations are on a view.
/// </summary>
internal sealed record StatementStarts(Statement Statement) : Operation
{
    /// <summary>Those of a statement in a block or in dynamic SQL are read on first use.</summary>
    public StatementClauses Clauses => field ??= Statement.Clauses ?? ClauseReader.Read(Statement.Text);
}
