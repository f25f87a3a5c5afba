namespace MigrationCheck.Parsing.Syntax;

/// <summary>A call of <c>setval</c>, or RESTART in ALTER SEQUENCE or ALTER COLUMN.</summary>
/// <param name="Sequence">What names the sequence: a string, or an expression that gives one.</param>
internal sealed record RestartSequence(Expr Sequence) : Operation;
