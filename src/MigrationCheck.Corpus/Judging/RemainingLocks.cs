namespace MigrationCheck.Corpus.Judging;

/// <summary>Finds the rewrites and blocking scans that a migration still has once its fixes are in.</summary>
/// <param name="trials">They tell which tables can hold rows at each statement.</param>
internal sealed class RemainingLocks(Sandbox sandbox, Experiment experiment, IReadOnlyList<Trial> trials)
{
    /// <summary>
    /// One transaction keeps every lock, so it can only show too many. The dearer run on a copy, with real commits, is
    /// needed only if it shows one that a commit may have released.
    /// </summary>
    public List<Observation> Find()
    {
        var withoutCommits = sandbox.Run(stage => Watch(stage, commits: false));
        var firstCommit = experiment.CommitsAfter.Min(step => step.Span.Start);
        var mayBeReleased = withoutCommits.Exists(seen => seen.Step.Span.Start > firstCommit);
        return mayBeReleased ? sandbox.RunOnCopy(stage => Watch(stage, commits: true)) : withoutCommits;
    }

    private List<Observation> Watch(Stage stage, bool commits)
    {
        var watcher = new EffectWatcher(stage.Session, experiment.Before, experiment.Tables, trials);
        foreach (var step in experiment.Steps)
        {
            watcher.Watch(step, () => stage.Run(step));
            if (commits && experiment.CommitsAfter.Contains(step))
            {
                stage.Commit();
                watcher.NoteNewTransaction();
            }
        }

        // The stage leaves out CONCURRENTLY, and so takes a lock that the statement as written does not.
        return [.. watcher.Locks.Where(seen => !seen.Step.IsConcurrent && seen.Weight == Weight.Decisive)];
    }
}
