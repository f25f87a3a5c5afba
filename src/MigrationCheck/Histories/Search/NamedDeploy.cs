using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>Works out what a deployed database has run, and what it will run, when the change is named files.</summary>
/// <param name="history">Its steps include every named file.</param>
/// <param name="deployed">The same history before the change; null when only the present files are known.</param>
internal sealed class NamedDeploy(
    RootSearch search,
    FoundHistory history,
    MigrationSource source,
    HashSet<string> named,
    DeployedHistory? deployed
)
{
    private readonly HashSet<LayoutStep> _namedSteps = NamedSteps(history, named, deployed);
    private int? _firstNamedIndex;
    private int? _lastNamedIndex;

    private int FirstNamed => _firstNamedIndex ??= history.Steps.FindIndex(IsNamed);

    private int LastNamed => _lastNamedIndex ??= history.Steps.FindLastIndex(IsNamed);

    /// <summary>The named repeatable files whose present text has to stand in for the deployed one.</summary>
    public IEnumerable<string> GuessedPaths =>
        history
            .Steps.Where(step => deployed is null && IsNamed(step) && IsDeployedEarlier(step))
            .Select(step => step.Path);

    private bool NamesVersioned => history.Steps.Exists(step => IsNamed(step) && !IsRepeatable(step));

    /// <summary>Later migrations exist, so the present repeatable files may be written for a later schema.</summary>
    private bool LeavesOutVersioned => history.Steps.Skip(LastNamed + 1).Any(step => !IsRepeatable(step));

    public List<Migration> Migrations() => [.. Applied(), .. Pending()];

    /// <summary>
    /// Of a changelog that has gained or changed changesets, only those count. The others were deployed before.
    /// </summary>
    private static HashSet<LayoutStep> NamedSteps(
        FoundHistory history,
        HashSet<string> named,
        DeployedHistory? deployed
    )
    {
        var namedSteps = new HashSet<LayoutStep>(ReferenceEqualityComparer.Instance);
        foreach (var file in history.Steps.Where(step => named.Contains(step.Path)).GroupBy(step => step.Path))
        {
            var changed = file.Where(step => deployed is null || !deployed.HasSamePart(step)).ToList();
            namedSteps.UnionWith(changed.Count > 0 ? changed : file);
        }

        return namedSteps;
    }

    private bool IsNamed(LayoutStep step) => _namedSteps.Contains(step);

    private bool IsRepeatable(LayoutStep step) => history.Layout.IsRepeatable(step, search.Files);

    // A named file's old version matters only to the named migrations that run before its new one. A named
    // changeset is as new as the others in its changelog.
    private bool IsDeployedEarlier(LayoutStep step) =>
        IsRepeatable(step) && (!IsNamed(step) || (step.IsWholeFile && NamesVersioned));

    private List<Migration> Applied()
    {
        var oldRepeatables = deployed?.RepeatableSteps() ?? [];
        var applied = new List<Migration>();
        foreach (var step in history.Steps.Take(FirstNamed))
        {
            if (deployed is null || !IsRepeatable(step))
            {
                applied.Add(source.ToMigration(step, ChangeState.Merged));
            }
            else if (oldRepeatables.Find(old => old.Version == step.Version) is { } old)
            {
                oldRepeatables.Remove(old);
                applied.Add(deployed.ToMigration(old));
            }
            else if (!IsNamed(step))
            {
                // It is new, but it runs before the named files, which may count on it.
                applied.Add(source.ToMigration(step, ChangeState.Merged));
            }
        }

        applied.AddRange(deployed is null ? PresentRepeatables() : oldRepeatables.Select(deployed.ToMigration));
        return applied;
    }

    private IEnumerable<Migration> PresentRepeatables()
    {
        var leavesOutVersioned = LeavesOutVersioned;
        foreach (var step in history.Steps.Skip(FirstNamed).Where(IsDeployedEarlier))
        {
            var deployedText = IsNamed(step) || leavesOutVersioned ? DeployedText.Doubtful : DeployedText.Presumed;
            yield return source.ToMigration(step, ChangeState.Merged) with
            {
                DeployedText = deployedText,
            };
        }
    }

    // Later migrations are left out. Those between two named ones stay, since the second builds on them.
    private List<Migration> Pending()
    {
        var pending = new PendingRuns();
        var leavesOutVersioned = LeavesOutVersioned;
        foreach (var (index, step) in history.Steps.Index())
        {
            var mayBeTooNew = leavesOutVersioned && index > LastNamed && step.Callback != Callback.BeforeMigrate;
            if (IsNamed(step))
            {
                pending.Add(step, source.ToMigration(step, ChangeState.Added));
            }
            else if (index > FirstNamed && index < LastNamed && !IsRepeatable(step))
            {
                pending.Add(step, source.ToMigration(step, ChangeState.Merged));
            }
            else if (!mayBeTooNew && PartThatRunsAgain(step, index) is { } part)
            {
                pending.Add(step, source.ToMigration(part, ChangeState.Merged).AsRerun());
            }
        }

        return pending.InOrder();
    }

    private LayoutStep? PartThatRunsAgain(LayoutStep step, int index)
    {
        var isEdited = deployed is not null && IsRepeatable(step) && !deployed.HasSameText(step, search.Files);
        var isNew = deployed is not null && !deployed.Has(step);
        var isAlreadyApplied = isNew && index < FirstNamed;
        return isEdited && !isAlreadyApplied ? step : history.Layout.PartThatAlwaysRuns(step, search.Files);
    }
}
