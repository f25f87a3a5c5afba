namespace MigrationCheck.Parsing.Syntax;

/// <summary>A call of <c>setval</c>, or RESTART in ALTER SEQUENCE or ALTER COLUMN.</summary>
/// <param name="Sequence">What names the sequence: a string, or an expression that gives one.</param>
internal sealed record RestartSequence(Expr Sequence) : Operation
{
    /// <summary>The number that <c>setval</c> is given; null for RESTART.</summary>
    public Expr? Value { get; init; }

    /// <summary>That number itself may be handed out next, as after <c>setval('s', 5, false)</c>.</summary>
    public bool MayRepeatValue { get; init; }

    /// <summary>The statement, when it is a query. A <c>max(id)</c> in the number reads its FROM clause.</summary>
    public Query? Query { get; init; }
}
