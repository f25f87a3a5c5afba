using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay;

/// <summary>
/// Stands in for an operation before each statement, also one that has no operations or whose operations are on a view.
/// </summary>
internal sealed record StatementStarts(Statement Statement) : Operation;
