using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.GitHub.Trees;

namespace MigrationCheck.GitHub.Commits;

/// <summary>Decides for each kind of event which commit is checked against which.</summary>
/// <param name="notify">Takes what a reader must know because the base is not the usual one.</param>
internal sealed class RangeFinder(GitHubApi api, TreeLister trees, Action<string> log, Action<string> notify)
{
    private readonly Comparer _comparer = new(api, log);

    /// <summary>The event's base commit lags behind its branch, so the branch's tip is looked up.</summary>
    public async Task<CommitRange> OfPullRequestAsync(PullRequestTrigger pullRequest)
    {
        // Since the event, the pull request may have been merged or given another base branch.
        var present = await _comparer.TryGetPullRequestAsync(pullRequest.Number) ?? pullRequest.AtEvent;
        var eventBase = pullRequest.AtEvent.Base.Sha;
        if (present.Merged is true)
        {
            // Against the tip, which has its migrations by now, the pull request would change nothing.
            notify("This pull request is merged, so it is checked against the base commit that its event names.");
            return await _comparer.DivergedAsync(eventBase, pullRequest.Head, pullRequest);
        }

        if (await TryGetTipAsync(present.Base.Ref) is not { } tip)
        {
            notify(
                "The tip of the base branch could not be read, so the base commit that the event names stands in. "
                    + "Migrations that were merged after that commit are not taken into account."
            );
            return await _comparer.DivergedAsync(eventBase, pullRequest.Head, pullRequest);
        }

        var range = await _comparer.DivergedAsync(tip, pullRequest.Head, pullRequest);
        return range with { BaseBranch = present.Base.Ref };
    }

    /// <summary>A merge group is built on its base, which includes the groups ahead of it in the queue.</summary>
    public async Task<CommitRange> OfMergeGroupAsync(MergeGroupTrigger group)
    {
        var compared = await _comparer.TryCompareAsync(group.Base, group.Head);
        return compared ?? Directly(group.Base, group.Head);
    }

    /// <returns>Null when there is no commit to compare with.</returns>
    public async Task<CommitRange?> OfPushAsync(PushTrigger push)
    {
        if (push.Before is not { } before)
        {
            var isFirstPush = push.IsToDefaultBranch;
            return isFirstPush ? Directly(baseCommit: null, push.After) : await AgainstDefaultBranchAsync(push);
        }

        var compared = push.IsForced ? null : await _comparer.TryCompareAsync(before, push.After);
        if (compared?.BranchPoint == before)
        {
            return compared;
        }

        // After a rebase, the old tip is no part of the history. On the default branch it was deployed all the same.
        var isRewritten = push.IsForced || compared is not null;
        if (isRewritten && !push.IsToDefaultBranch)
        {
            notify("This push rewrites the branch, so all of the branch is checked against the default branch.");
            return await AgainstDefaultBranchAsync(push);
        }

        if (await trees.ExistsAsync(before))
        {
            return Directly(before, push.After);
        }

        notify("GitHub no longer has the commit that the branch pointed at before this push.");
        return push.IsToDefaultBranch ? null : await AgainstDefaultBranchAsync(push);
    }

    /// <summary>A range in which every difference between the two trees is part of the change.</summary>
    private static CommitRange Directly(string? baseCommit, string head) =>
        new(baseCommit, BranchPoint: baseCommit, head);

    private async Task<CommitRange?> AgainstDefaultBranchAsync(PushTrigger push)
    {
        if (await TryGetTipAsync(push.DefaultBranch) is not { } tip)
        {
            notify("The tip of the default branch could not be read.");
            return null;
        }

        var range = await _comparer.DivergedAsync(tip, push.After, pullRequest: null);
        return range with { BaseBranch = push.DefaultBranch };
    }

    private async Task<string?> TryGetTipAsync(string? branch)
    {
        if (branch is null)
        {
            return null;
        }

        try
        {
            var tip = await api.GetTipAsync(branch);
            return Blob.IsHash(tip) ? tip : null;
        }
        catch (GitHubException failure) when (failure.AllowsFallback)
        {
            log(failure.Message);
            return null;
        }
    }
}
