using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Histories;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

internal sealed record StepError(Step Step, PostgresException Error);

/// <summary>Applies a migration for good, in the transactions that its tool would open.</summary>
internal sealed class Deployment(Session session, StandIns standIns, EffectWatcher watcher)
{
    /// <summary>Returns the errors. After one, the rest is applied statement by statement, so that later migrations can be judged.</summary>
    public List<StepError> Apply(MigrationScript script, IReadOnlyList<Step> steps)
    {
        var errors = new List<StepError>();
        foreach (var section in script.Sections)
        {
            var own = steps.Where(step => section.Span.Contains(step.Span.Start)).ToList();
            if (ApplySection(own, section.Transaction, out var committed) is { } first && !section.IsConditional)
            {
                errors.Add(first);
                errors.AddRange(
                    own.Skip(committed)
                        .Where(step => !step.Begins && !step.Ends)
                        .Select(step =>
                            standIns.SqlFor(step) is { } sql && session.Try(sql) is { } error
                                ? new StepError(step, error)
                                : null
                        )
                        .OfType<StepError>()
                        .Where(error => error.Step != first.Step)
                );
            }
        }

        // Each migration is a deploy of its own, so no setting carries over to the next.
        session.Run("RESET SESSION AUTHORIZATION", "RESET ROLE", "RESET ALL", "DISCARD TEMP");
        return errors;
    }

    private static bool IsWrapped(TransactionMode mode, List<Step> steps) =>
        mode switch
        {
            TransactionMode.None => false,
            TransactionMode.Implicit => steps.Count > 1,
            TransactionMode.Automatic => !steps.Exists(step => step.IsConcurrent || step.StartsWith("vacuum")),
            _ => true,
        };

    private StepError? ApplySection(List<Step> steps, TransactionMode mode, out int committed)
    {
        var staysOpen = IsWrapped(mode, steps);
        committed = 0;
        session.Run("BEGIN");
        watcher.NoteNewTransaction();
        foreach (var (index, step) in steps.Index())
        {
            staysOpen = step.Begins || (step.Ends ? mode == TransactionMode.Implicit : staysOpen);
            var error =
                step.Begins ? null
                : step.Ends ? StartAnew(step.Sql)
                : Run(step, staysOpen);
            if (error is null && (!staysOpen || index == steps.Count - 1))
            {
                error = StartAnew("COMMIT");
            }

            if (error is not null)
            {
                session.Run("ROLLBACK");
                return new StepError(step, error);
            }

            committed = step.Ends || !staysOpen ? index + 1 : committed;
        }

        session.Run("COMMIT");
        return null;
    }

    private PostgresException? StartAnew(string ending)
    {
        watcher.NoteNewTransaction();
        return session.Try(ending, "BEGIN");
    }

    // Even a statement that commits by itself gets a transaction here, so that its locks can be read before they go.
    private PostgresException? Run(Step step, bool inTransaction) =>
        standIns.SqlFor(step) is not { } sql ? null : watcher.Watch(step, () =>
            {
                var error = session.Try(sql);
                if (error?.SqlState is "25001" or "2D000" && !inTransaction)
                {
                    session.Run("ROLLBACK");
                    error = session.Try(sql);
                    session.Run("BEGIN");
                }

                return error;
            });
}
