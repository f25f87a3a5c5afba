using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Commits;
using MigrationCheck.GitHub.Merging;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.GitHub.Trees;
using MigrationCheck.Histories;
using MigrationCheck.Reporting;
using MigrationCheck.Reporting.Markdown;
using CommitTree = MigrationCheck.GitHub.Trees.CommitTree;

namespace MigrationCheck.GitHub;

/// <summary>Reads from GitHub what the event calls for, a change or a whole commit, and has it analyzed.</summary>
internal sealed class Checker(
    GitHubApi api,
    WorkflowEvent workflow,
    ActionInputs inputs,
    RunnerEnvironment environment,
    Action<string> log
)
{
    private readonly TreeLister _trees = new(api);
    private readonly BlobStore _store = new(api, environment.Workspace, log);
    private readonly TreeAnalysis _analysis = new(inputs, new DataAccess(inputs, workflow, name => environment[name]));
    private readonly List<Notice> _notices = [];

    public async Task<CheckResult> RunAsync()
    {
        var result = await CheckAsync(workflow.Trigger);
        return result with { Report = result.Report with { Notices = [.. _notices, .. result.Report.Notices] } };
    }

    private async Task<CheckResult> CheckAsync(Trigger trigger)
    {
        var ranges = new RangeFinder(api, _trees, log, Notify);
        return trigger switch
        {
            PullRequestTrigger pullRequest => await CheckChangeAsync(await ranges.OfPullRequestAsync(pullRequest)),
            MergeGroupTrigger group => await CheckChangeAsync(await ranges.OfMergeGroupAsync(group)),
            PushTrigger push => await CheckPushAsync(push, ranges),
            AuditTrigger audit => await AuditOnRequestAsync(audit.Commit),
            IdleTrigger idle => Skip(idle.Reason),
            _ => throw new ArgumentOutOfRangeException(nameof(trigger)),
        };
    }

    private CheckResult Skip(string reason)
    {
        Notify(reason);
        return CheckResult.Empty(links: null);
    }

    private async Task<CheckResult> CheckPushAsync(PushTrigger push, RangeFinder ranges)
    {
        if (await ranges.OfPushAsync(push) is { } range)
        {
            return await CheckChangeAsync(range);
        }

        Notify("There is no commit to compare this push with, so every migration is checked, as in an audit.");
        return await AuditAsync(push.After);
    }

    /// <summary>Finding nothing is an error, so that it cannot be mistaken for a clean history.</summary>
    private async Task<CheckResult> AuditOnRequestAsync(string commit)
    {
        var result = await AuditAsync(commit);
        if (result.Report.Histories.Count > 0)
        {
            return result;
        }

        string[] sentences =
        [
            "No PostgreSQL migrations were found to audit.",
            .. result.Report.Notices.Select(notice => $"{notice.File} {notice.Message}".TrimStart()),
            $"Check the input 'paths', or give their root and layout in {inputs.ConfigurationFile}.",
        ];
        throw new InputException(string.Join(' ', sentences));
    }

    private async Task<CheckResult> AuditAsync(string commit)
    {
        var tree = new CommitTree(await _trees.ListAsync(commit), _store);
        return _analysis.Audit(tree, Links(baseCommit: commit, head: commit));
    }

    private async Task<CheckResult> CheckChangeAsync(CommitRange range)
    {
        if (range.IsBranchPointGuessed)
        {
            Notify(
                "GitHub did not tell where the branch left its base. "
                    + "What the base has changed since may be reported as part of this change."
            );
        }

        var links = Links(range.Base ?? range.Head, range.Head) with { BaseBranch = range.BaseBranch };
        var merger = new Merger(_trees, _store, range, MayMatter);
        if (await merger.MergeAsync() is not { } change)
        {
            return CheckResult.Empty(links);
        }

        var result = _analysis.Check(change, links with { ChangedPaths = change.NewPaths.ToHashSet() });
        var report = merger.Complete(result.Report, change);
        report = report with { NotAnalyzed = [.. report.NotAnalyzed, .. RemovalGaps(merger.PossiblyRemoved)] };
        return result with
        {
            Report = report,
            DeservesComment = result.DeservesComment || Verdict.ConcernsMigrations(report),
        };
    }

    private IEnumerable<Gap> RemovalGaps(List<string> possiblyRemoved)
    {
        var paths = possiblyRemoved.FindAll(path => HistoryFinder.MayMatter(path) && inputs.Paths.Selects(path));
        if (paths.Count > 0)
        {
            var count = Wording.Counted(paths.Count, "possible migration");
            var reason =
                $"the branch lacks {count} of the base, starting with this, "
                + "and GitHub did not tell whether the change is the cause";
            yield return new Gap(paths[0], Line: 1, reason, IsChecked: true);
        }
    }

    private bool MayMatter(string path) => HistoryFinder.MayMatter(path) || MayHoldConfiguration(path);

    /// <summary>Only a tree tells what a linked configuration leads to, so likely targets count too.</summary>
    private bool MayHoldConfiguration(string path) =>
        TreePath.IsWithin(inputs.ConfigurationFile, path)
        || path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
        || path.Contains(Product.Name, StringComparison.OrdinalIgnoreCase);

    private CommitLinks Links(string baseCommit, string head) =>
        new($"{environment.ServerUrl}/{workflow.Owner}/{workflow.Name}", baseCommit, head);

    private void Notify(string message) => _notices.Add(new Notice(File: "", Line: 0, message));
}
