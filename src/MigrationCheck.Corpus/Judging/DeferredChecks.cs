using MigrationCheck.Corpus.Postgres;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>
/// Finds the failures of deferred constraints, which a trial would never see because it never commits. Such a failure
/// is blamed on the statement since which the constraint has been broken.
/// </summary>
internal sealed class DeferredChecks(Session session)
{
    private const string AnyQuery = "SELECT EXISTS (SELECT FROM pg_trigger WHERE tgdeferrable)";

    /// <summary>The error that a commit would raise now, with the statement to blame.</summary>
    public StepError? Outstanding { get; private set; }

    public static bool ArePossible(Session session, IReadOnlyList<Step> steps) =>
        steps.Any(step => step.Mentions("deferred")) || session.QueryPrepared(AnyQuery)[0].Flag(0);

    /// <summary>Call this after a statement succeeds. The checks are run and undone, so they stay pending.</summary>
    public void NoteSuccess(Step step)
    {
        if (step.IsInert || step.Redefines || step.ControlsTransaction)
        {
            return;
        }

        var error = session.Undoing(() => session.Attempt("SET CONSTRAINTS ALL IMMEDIATE"));
        if (error is null)
        {
            Outstanding = null;
        }
        else if (!IsOutstanding(error))
        {
            Outstanding = new StepError(step, error);
        }
    }

    public bool IsOutstanding(PostgresException error) =>
        Outstanding?.Error is { } known
        && known.SqlState == error.SqlState
        && known.ConstraintName == error.ConstraintName;
}
