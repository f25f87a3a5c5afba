using MigrationCheck.Corpus.Postgres;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>An open transaction in which statements can be tried.</summary>
/// <param name="mayCommit">The database is a copy that nobody needs afterwards.</param>
internal sealed class Stage(Session session, StandIns standIns, bool mayCommit)
{
    public Session Session { get; } = session;

    /// <summary>The statements that could run only once the pending trigger events had been fired.</summary>
    public List<StepError> RefusedForPendingEvents { get; } = [];

    /// <summary>Raised just before a commit, while the transaction still holds its locks.</summary>
    public event Action? Committing;

    /// <summary>Runs a statement, or undoes it and returns its error.</summary>
    public PostgresException? Run(Step step)
    {
        if (SqlToTry(step) is not { } sql)
        {
            return null;
        }

        var error = Session.Attempt(sql);

        // Our rows were written in this transaction, so an UPDATE of them leaves checks of foreign keys pending.
        // PostgreSQL refuses to alter a table until those have run.
        if (error?.SqlState == PostgresErrorCodes.ObjectInUse)
        {
            RefusedForPendingEvents.Add(new StepError(step, error));
            error = Session.Attempt("SET CONSTRAINTS ALL IMMEDIATE", sql);
        }

        if (error is not null && mayCommit && ServerStates.NeedsCommit(error.SqlState))
        {
            return RunAfterCommit(sql);
        }

        return error;
    }

    /// <summary>On a copy: commits, or rolls back if a deferred check fails, and begins a new transaction.</summary>
    public void Commit()
    {
        Session.Try("COMMIT");
        Session.Run("BEGIN");
    }

    /// <summary>The statement in a form that can run inside our transaction; null when it is left out.</summary>
    private string? SqlToTry(Step step)
    {
        if (step.ControlsTransaction || step.StartsWith("vacuum"))
        {
            return null;
        }

        // Whether a statement fails on some rows does not depend on CONCURRENTLY.
        if (step.IsConcurrent)
        {
            var keyword = step.Words[step.IndexOf("concurrently")];
            return step.Replacing(keyword.Token.Span, "");
        }

        return standIns.SqlFor(step);
    }

    private PostgresException? RunAfterCommit(string sql)
    {
        Committing?.Invoke();
        var error = Session.Try("COMMIT") ?? Session.Try(sql);
        Session.Run("BEGIN");
        return error;
    }
}
