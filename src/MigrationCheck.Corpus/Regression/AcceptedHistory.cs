using MigrationCheck.Corpus.Judging;

namespace MigrationCheck.Corpus.Regression;

/// <summary>One transaction as a migration.</summary>
/// <param name="Merged">How many committed changes come before it.</param>
/// <param name="Settings">The earlier statements whose settings are still in force in the session.</param>
internal sealed record Change(int Merged, IReadOnlyList<Step> Settings, IReadOnlyList<Step> Steps)
{
    /// <summary>False while the session has temporary relations, which the end of a deploy would drop.</summary>
    public bool EndsDeploy { get; init; }
}

/// <summary>Follows a session's transactions and savepoints, and turns what it commits into migrations.</summary>
internal sealed class AcceptedHistory
{
    private static readonly string[] SettingsThatMatter =
    [
        "search_path",
        "check_function_bodies",
        "session_replication_role",
    ];

    private readonly OrderedDictionary<string, Step> _settings = [];
    private readonly List<Step> _uncommitted = [];
    private readonly List<(string Name, int StepsBefore)> _savepoints = [];
    private bool _isAborted;

    public List<Change> Committed { get; } = [];

    /// <summary>Each transaction as it stood just before all or a part of it was rolled back.</summary>
    public List<Change> RolledBack { get; } = [];

    /// <summary>The committed statements whose settings are in force.</summary>
    public IReadOnlyList<Step> Settings => [.. _settings.Values];

    public bool IsInTransaction { get; private set; }

    /// <summary>The open transaction, if there is one, followed by this statement.</summary>
    public Change ChangeEndingIn(Step step) => ChangeOf([.. _uncommitted, step]);

    public void Accept(Step step)
    {
        if (step.EndsTransaction)
        {
            EndTransaction(step);
            return;
        }

        if (step.WordAt(0) is "savepoint" or "release" or "rollback")
        {
            FollowSavepoint(step);
            return;
        }

        _uncommitted.Add(step);
        IsInTransaction |= step.BeginsTransaction;
        if (!IsInTransaction)
        {
            Commit();
        }
    }

    public void Refuse(Step step)
    {
        _isAborted = IsInTransaction;

        // A COMMIT that fails still ends its transaction.
        if (step.EndsTransaction)
        {
            RollBack();
        }
    }

    public void RollBack()
    {
        RollBackTo(stepsBefore: 0);
        LeaveTransaction();
    }

    /// <summary>Ends the deploy after the last committed change.</summary>
    public void EndDeploy()
    {
        if (Committed.Count > 0)
        {
            Committed[^1] = Committed[^1] with { EndsDeploy = true };
        }
    }

    private static bool Sets(Step step, string setting)
    {
        var isForSession = step.WordAt(0) is "set" or "reset" && step.WordAt(1) != "local";
        var callsSetConfig = step.StartsWith("select") && step.Has("set_config");
        return step.StartsWith("reset", "all") || ((isForSession || callsSetConfig) && step.Mentions(setting));
    }

    private Change ChangeOf(List<Step> steps) => new(Committed.Count, Settings, steps);

    private void EndTransaction(Step step)
    {
        if (_isAborted || step.WordAt(0) is "rollback" or "abort")
        {
            RollBack();
            return;
        }

        _uncommitted.Add(step);
        Commit();
    }

    private void FollowSavepoint(Step step)
    {
        var name = step.Words[^1].Name;
        if (step.StartsWith("savepoint"))
        {
            _savepoints.Add((name, _uncommitted.Count));
            return;
        }

        var index = _savepoints.FindLastIndex(savepoint => savepoint.Name == name);
        if (step.StartsWith("release"))
        {
            _savepoints.RemoveRange(index, _savepoints.Count - index);
            return;
        }

        // ROLLBACK TO keeps its own savepoint.
        RollBackTo(_savepoints[index].StepsBefore);
        _savepoints.RemoveRange(index + 1, _savepoints.Count - index - 1);
    }

    private void RollBackTo(int stepsBefore)
    {
        if (_uncommitted.Count > stepsBefore)
        {
            RolledBack.Add(ChangeOf([.. _uncommitted]));
        }

        _uncommitted.RemoveRange(stepsBefore, _uncommitted.Count - stepsBefore);
        _isAborted = false;
    }

    private void Commit()
    {
        Committed.Add(ChangeOf([.. _uncommitted]));
        foreach (var setting in SettingsThatMatter)
        {
            if (_uncommitted.FindLast(step => Sets(step, setting)) is { } last)
            {
                _settings[setting] = last;
            }
        }

        LeaveTransaction();
    }

    private void LeaveTransaction()
    {
        _uncommitted.Clear();
        _savepoints.Clear();
        IsInTransaction = false;
    }
}
