using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Histories;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>A statement and the error that PostgreSQL raised for it.</summary>
internal sealed record StepError(Step Step, PostgresException Error);

/// <summary>Applies a migration for good, in the transactions that its tool would open.</summary>
internal sealed class Deployment(Session session, StandIns standIns, EffectWatcher watcher)
{
    /// <summary>After an error it applies the rest as far as it can, so that later migrations can be judged.</summary>
    /// <returns>The errors.</returns>
    public List<StepError> Apply(MigrationScript script, IReadOnlyList<Step> steps)
    {
        var errors = new List<StepError>();
        foreach (var section in script.Sections.Where(MayRun))
        {
            var sectionSteps = steps.Where(step => section.Span.Contains(step.Span.Start)).ToList();
            var failure = ApplySection(sectionSteps, section.Transaction);

            // The tool might have skipped a conditional section, so its failure does not count.
            if (failure is null || section.IsConditional)
            {
                continue;
            }

            var laterErrors = ApplyOneByOne(sectionSteps.Skip(failure.CommittedSteps));
            errors.Add(failure.Cause);
            errors.AddRange(laterErrors.Where(error => error.Step != failure.Cause.Step));
        }

        // Each migration is a deploy of its own, so no setting carries over to the next.
        session.Run("RESET SESSION AUTHORIZATION", "RESET ROLE", "RESET ALL", "DISCARD TEMP");
        return errors;
    }

    private bool MayRun(ScriptSection section) =>
        section.Condition is null || !session.Query($"SELECT ({section.Condition}) IS FALSE")[0].Flag(0);

    /// <summary>
    /// We always keep a transaction open, so that a statement's locks can be read before they are released. Where the
    /// tool would have none, we commit after each statement.
    /// </summary>
    private SectionFailure? ApplySection(List<Step> steps, TransactionMode mode)
    {
        var isInTransaction = Transactions.AreOpenedByTool(mode, steps);
        var committedSteps = 0;
        session.Run("BEGIN");
        watcher.NoteNewTransaction();
        foreach (var (index, step) in steps.Index())
        {
            PostgresException? error = null;
            if (step.BeginsTransaction)
            {
                isInTransaction = true;
            }
            else if (step.EndsTransaction)
            {
                // In a query of several statements, PostgreSQL itself opens another transaction after a COMMIT.
                isInTransaction = mode == TransactionMode.Implicit;
                error = EndAndBegin(step.Sql);
            }
            else
            {
                error = RunWatched(step, isInTransaction);
            }

            var isLast = index == steps.Count - 1;
            if (error is null && (!isInTransaction || isLast))
            {
                error = EndAndBegin("COMMIT");
            }

            if (error is not null)
            {
                session.Run("ROLLBACK");
                return new SectionFailure(new StepError(step, error), committedSteps);
            }

            if (step.EndsTransaction || !isInTransaction)
            {
                committedSteps = index + 1;
            }
        }

        session.Run("COMMIT");
        return null;
    }

    private List<StepError> ApplyOneByOne(IEnumerable<Step> steps)
    {
        var errors = new List<StepError>();
        foreach (var step in steps.Where(step => !step.ControlsTransaction))
        {
            if (standIns.SqlFor(step) is { } sql && session.Try(sql) is { } error)
            {
                errors.Add(new StepError(step, error));
            }
        }

        return errors;
    }

    /// <summary>Ends the open transaction with this statement, and begins the next.</summary>
    private PostgresException? EndAndBegin(string ending)
    {
        watcher.NoteNewTransaction();
        return session.Try(ending, "BEGIN");
    }

    private PostgresException? RunWatched(Step step, bool isInTransaction)
    {
        if (standIns.SqlFor(step) is not { } sql)
        {
            return null;
        }

        return watcher.Watch(step, () => Run(sql, isInTransaction));
    }

    private PostgresException? Run(string sql, bool isInTransaction)
    {
        var error = session.Try(sql);

        // If the statement refuses a transaction that the tool would not have opened, it is run without one.
        if (error is not null && !isInTransaction && ServerStates.RefusesTransaction(error.SqlState))
        {
            session.Run("ROLLBACK");
            error = session.Try(sql);
            session.Run("BEGIN");
        }

        return error;
    }

    /// <param name="CommittedSteps">How many of the section's statements the rollback did not undo.</param>
    private sealed record SectionFailure(StepError Cause, int CommittedSteps);
}
