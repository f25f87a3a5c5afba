using MigrationCheck.Parsing.Clauses;

namespace MigrationCheck.Parsing.Syntax;

/// <summary>One SQL or PL/pgSQL statement.</summary>
/// <param name="Text">
/// Without its semicolon. Its source is not the script's when it was quoted or built at run time.
/// </param>
/// <param name="Operations">
/// In the order in which PostgreSQL carries them out; none for a statement that changes nothing we track.
/// </param>
internal sealed record Statement(SqlText Text, IReadOnlyList<Operation> Operations)
{
    /// <summary>The subcommands of ALTER TABLE, in written order.</summary>
    public IReadOnlyList<SqlText> Subcommands { get; init; } = [];

    /// <summary>Null when it names nothing but the tables and columns of its operations.</summary>
    public NameUses? Names { get; init; }

    /// <summary>Null unless they were read when the statement was parsed.</summary>
    public StatementClauses? Clauses { get; init; }
}

/// <summary>One effect of a statement.</summary>
internal abstract record Operation
{
    /// <summary>The subcommand or clause behind it; null for the whole statement.</summary>
    public SqlText? Text { get; init; }
}

/// <summary>A statement that the parser rejects.</summary>
/// <param name="IsPastLimit">The statement may be valid, but is too large or too deeply nested to parse.</param>
internal sealed record SyntaxError(string Message, bool IsPastLimit) : Operation;

/// <summary>Something that may do anything to the database.</summary>
internal sealed record UnknownStep(string Reason) : Operation;

/// <summary>Syntax that only this and later major versions of PostgreSQL accept.</summary>
internal sealed record NewerSyntax(string Feature, int Version) : Operation;

/// <summary>A command that PostgreSQL refuses inside a transaction block.</summary>
internal sealed record NeedsAutocommit(string Command) : Operation;

/// <summary>What a statement does to the current transaction.</summary>
internal enum TransactionAction
{
    Begin,
    Commit,
    Rollback,
    RollbackToSavepoint,
}

/// <summary>BEGIN, COMMIT, ROLLBACK or one of their synonyms.</summary>
internal sealed record TransactionControl(TransactionAction Action) : Operation;

/// <summary>Changes the search path of the session, or of the transaction when it is local.</summary>
/// <param name="Schemas">Null restores the default.</param>
internal sealed record SetSearchPath(IReadOnlyList<string>? Schemas, bool IsLocal) : Operation;

/// <summary>A search path for a database or role, or one that is computed. Later statements may run under it.</summary>
internal sealed record MaySetSearchPath(IReadOnlyList<string> Schemas, bool IsForOneRole = false) : Operation;
