using MigrationCheck.Analysis.Data;
using MigrationCheck.Diagnostics;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.GitHub.Trees;
using MigrationCheck.Live;
using MigrationCheck.Options;

namespace MigrationCheck.GitHub;

/// <summary>Decides what a run may know about the user's data. A change has no say in that.</summary>
internal sealed class DataAccess(ActionInputs inputs, WorkflowEvent workflow, Func<string, string?> environment)
{
    /// <summary>A pull request that does not tell where it comes from counts as a fork's.</summary>
    private bool IsFromFork
    {
        get
        {
            if (workflow.Trigger is not PullRequestTrigger { AtEvent: var pullRequest })
            {
                return false;
            }

            var source = pullRequest.Head.Repo?.FullName;
            return !string.Equals(source, $"{workflow.Owner}/{workflow.Name}", StringComparison.OrdinalIgnoreCase);
        }
    }

    /// <param name="ofBase">The configuration that the base has.</param>
    public (UserData Data, List<Notice> Notices) ForChange(
        ProposedChange change,
        ProjectConfiguration ofBase,
        ProjectConfiguration proposed
    )
    {
        if (inputs.DatabaseUrl is { } url && !IsFromFork)
        {
            return (new UserData(url, statistics: null, environment), []);
        }

        var notices = new List<Notice>();
        if (inputs.DatabaseUrl is not null)
        {
            notices.Add(new Notice(File: "", Line: 0, "The database is not used for a pull request from a fork."));
        }

        var path = inputs.StatisticsFile ?? ofBase.Statistics;
        var statistics = path is null ? null : ReadFromBase(change, path);
        if (statistics is null && (path ?? proposed.Statistics) is { } wanted)
        {
            const string Message =
                "Statistics are read from the base branch, which has none to use here, so every table counts as large.";
            notices.Add(new Notice(wanted, Line: 0, Message));
        }

        return (new UserData(databaseUrl: null, statistics, environment), notices);
    }

    /// <summary>Merged migrations have run, so a database has nothing to say about them.</summary>
    public UserData ForAudit(CommitTree tree, ProjectConfiguration configuration)
    {
        var path = inputs.StatisticsFile ?? configuration.Statistics;
        if (path is not null && !tree.PathsBehind(path).Exists(tree.Contains))
        {
            throw new InputException($"{path}: the statistics file is not in the repository.");
        }

        return new UserData(
            databaseUrl: null,
            path is null ? null : Statistics.Read(tree.Read(path), path),
            environment
        );
    }

    private static Statistics? ReadFromBase(ProposedChange change, string path)
    {
        if (!change.Base.PathsBehind(path).Exists(change.Base.Contains))
        {
            return null;
        }

        try
        {
            return Statistics.Read(change.Base.Read(path), path);
        }
        catch (InputException) when (change.Touches(path))
        {
            // The change may be what repairs the file.
            return null;
        }
    }
}
