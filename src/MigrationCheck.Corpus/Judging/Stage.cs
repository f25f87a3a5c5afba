using MigrationCheck.Corpus.Postgres;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>An open transaction in which statements can be tried.</summary>
/// <param name="mayCommit">The database is a copy that nobody needs afterwards.</param>
internal sealed class Stage(Session session, StandIns standIns, bool mayCommit)
{
    public Session Session { get; } = session;

    /// <summary>Raised while the transaction still holds its locks.</summary>
    public event Action? Committing;

    /// <summary>Whether the error only says that earlier work must be committed first, or that the statement commits.</summary>
    public static bool NeedsCommit(PostgresException error) => error.SqlState is "55P04" or "2D000" or "25001";

    /// <summary>Runs a statement, or undoes it and returns its error. Whether it fails on some rows does not depend on CONCURRENTLY, which is left out.</summary>
    public PostgresException? Run(Step step)
    {
        var sql =
            step.Begins || step.Ends || step.StartsWith("vacuum") ? null
            : step.IsConcurrent ? step.Replacing(step.Words[step.IndexOf("concurrently")].Token.Span, "")
            : standIns.SqlFor(step);
        if (sql is null)
        {
            return null;
        }

        var error = Session.Attempt(sql);

        // Pending trigger events: a foreign key is checked again for rows written in the same transaction, as ours are.
        if (error?.SqlState == "55006")
        {
            error = Session.Attempt("SET CONSTRAINTS ALL IMMEDIATE", sql);
        }

        if (error is not null && mayCommit && NeedsCommit(error))
        {
            Committing?.Invoke();
            error = Session.Try("COMMIT") ?? Session.Try(sql);
            Session.Run("BEGIN");
        }

        return error;
    }
}
