using MigrationCheck.Corpus.Rows;

namespace MigrationCheck.Corpus.Judging;

/// <summary>
/// Finds the statements that PostgreSQL refuses because trigger events are pending. A trial cannot tell: its rows and
/// all its statements share one transaction, which leaves events pending that a real deploy would not have.
/// </summary>
internal static class PendingEvents
{
    /// <summary>Runs the migration on a copy, with the rows committed and with the migration's own commits.</summary>
    public static List<StepError> Find(Sandbox sandbox, Experiment experiment, Variant variant) =>
        sandbox.RunOnCopy(stage =>
        {
            new RowWriter(stage.Session, experiment.Solver).Fill(experiment.Before, experiment.Tables, variant);
            stage.Commit();
            foreach (var step in experiment.Steps)
            {
                // A statement that fails in another way is undone, and the trial has already noted it.
                stage.Run(step);
                if (experiment.CommitsAfter.Contains(step))
                {
                    stage.Commit();
                }
            }

            return stage.RefusedForPendingEvents;
        });
}
