using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay;

/// <summary>
/// Stands in for an operation before each statement, also one that has no operations or whose operations are on a view.
/// </summary>
internal sealed record StatementStarts(Statement Statement) : Operation
{
    /// <summary>Read on first use, which only a checked migration comes to.</summary>
    public StatementClauses Clauses => field ??= ClauseReader.Read(Statement.Text);
}
