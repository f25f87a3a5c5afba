using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.GitHub.Trees;

namespace MigrationCheck.GitHub.Commits;

/// <summary>Finds where two commits parted and which files differ, by whatever means GitHub answers to.</summary>
internal sealed class Comparer(GitHubApi api, Action<string> log)
{
    // GitHub lists at most this many files, so a list of that length may be incomplete.
    private const int MaxComparisonFiles = 300;
    private const int MaxPullRequestFiles = 3_000;

    private const int MaxCommitPages = 10;

    /// <summary>The range for a head whose base may have moved on since the branch point.</summary>
    public async Task<CommitRange> DivergedAsync(string baseCommit, string head, PullRequestTrigger? pullRequest)
    {
        if (await TryCompareAsync(baseCommit, head) is { } compared)
        {
            return compared;
        }

        if (await TryAsync(() => FindMergeBaseAsync(baseCommit, head)) is { } mergeBase)
        {
            return new CommitRange(baseCommit, mergeBase, head);
        }

        // The base that the event names is the nearest to the branch point that is known.
        var guess = pullRequest?.AtEvent.Base.Sha ?? baseCommit;
        var files = pullRequest is null ? null : await TryAsync(() => ListFilesIfCurrentAsync(pullRequest));
        return new CommitRange(baseCommit, guess, head) { Files = files, IsBranchPointGuessed = true };
    }

    /// <returns>Null when GitHub declines, as it does when a diff takes too long.</returns>
    public async Task<CommitRange?> TryCompareAsync(string baseCommit, string head)
    {
        var comparison = await TryAsync<Comparison>(async () => await api.CompareAsync(baseCommit, head));
        var mergeBase = comparison?.MergeBaseCommit?.Sha;
        if (comparison is null || !Blob.IsHash(mergeBase))
        {
            return null;
        }

        var isComplete = comparison.Files is { Count: < MaxComparisonFiles };
        return new CommitRange(baseCommit, mergeBase, head) { Files = isComplete ? comparison.Files : null };
    }

    public Task<PullRequestState?> TryGetPullRequestAsync(int number) =>
        TryAsync<PullRequestState>(async () => await api.GetPullRequestAsync(number));

    /// <summary>The newest ancestor of the head that the base has too. Listing commits takes no diff.</summary>
    private async Task<string?> FindMergeBaseAsync(string baseCommit, string head)
    {
        List<string> ofHead = [];
        HashSet<string> ofBase = [];
        for (var page = 1; page <= MaxCommitPages; page++)
        {
            var headPage = await api.ListCommitsAsync(head, page);
            var basePage = await api.ListCommitsAsync(baseCommit, page);
            ofHead.AddRange(headPage.Select(commit => commit.Sha).Where(Blob.IsHash));
            ofBase.UnionWith(basePage.Select(commit => commit.Sha));
            if (ofHead.Find(ofBase.Contains) is { } common)
            {
                return common;
            }

            var areBothListed = headPage.Count < GitHubApi.PageSize && basePage.Count < GitHubApi.PageSize;
            if (areBothListed)
            {
                break;
            }
        }

        return null;
    }

    /// <summary>The list follows the pull request, so it counts only if the head is still ours afterwards.</summary>
    private async Task<List<ChangedFile>?> ListFilesIfCurrentAsync(PullRequestTrigger pullRequest)
    {
        var files = await api.ListFilesAsync(pullRequest.Number);
        var present = await api.GetPullRequestAsync(pullRequest.Number);
        var isUsable = files.Count < MaxPullRequestFiles && present.Head.Sha == pullRequest.Head;
        return isUsable ? files : null;
    }

    private async Task<T?> TryAsync<T>(Func<Task<T?>> request)
        where T : class
    {
        try
        {
            return await request();
        }
        catch (GitHubException failure) when (failure.AllowsFallback)
        {
            log($"{failure.Message} Going on without it.");
            return null;
        }
    }
}
