namespace MigrationCheck.Parsing.Syntax;

/// <summary>RESTART in ALTER SEQUENCE or ALTER COLUMN.</summary>
/// <param name="Name">The sequence, without its schema; null when the statement does not name it.</param>
internal sealed record RestartSequence(string? Name) : Operation;
