using System.Net;
using MigrationCheck.Diagnostics;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.GitHub.Comments;

/// <summary>The one comment that a step keeps on a pull request.</summary>
/// <param name="stamp">Null when the runner does not say which run this is.</param>
internal sealed class OwnComment(
    GitHubApi api,
    RetryPolicy retries,
    Job job,
    PullRequestTrigger pullRequest,
    CommentStamp? stamp
)
{
    private const string WorkflowLogin = "github-actions[bot]";

    private string? _login;

    public Task UpdateOrPostAsync(string text) => WriteAsync(text, mayPost: true);

    public Task UpdateIfPresentAsync(string text) => WriteAsync(text, mayPost: false);

    private static bool HasMarker(Comment comment) =>
        comment.Body is not null && comment.Body.StartsWith(CommentRenderer.Marker, StringComparison.Ordinal);

    private Task WriteAsync(string text, bool mayPost)
    {
        var body = stamp is null ? text : stamp.AppendTo(text);
        HashSet<long>? idsAtFirstAttempt = null;
        return retries.RunAsync(async () =>
        {
            // GitHub may have stored a post that ended in an error, so every attempt first looks for that comment.
            var comments = await api.ListCommentsAsync(pullRequest.Number);
            idsAtFirstAttempt ??= [.. comments.Select(comment => comment.Id)];
            var newComments = comments.Where(comment => !idsAtFirstAttempt.Contains(comment.Id));
            var wasStored = newComments.Any(comment => comment.Body?.TrimEnd() == body.TrimEnd());
            if (!wasStored)
            {
                await WriteOnceAsync(await FindOwnAsync(comments), body, mayPost);
            }
        });
    }

    private async Task WriteOnceAsync(List<Comment> ownComments, string body, bool mayPost)
    {
        if (ownComments.Count == 0 && !mayPost)
        {
            return;
        }

        if (await IsSupersededAsync(ownComments))
        {
            const string Message =
                "The pull request has a newer commit, so the comment is left to that commit's run. "
                + "The result for this commit is in the job summary.";
            job.Annotate(Severity.Info, Message);
            return;
        }

        // Two runs at once can each post a comment. All are updated, so that none keeps an old verdict.
        var updatedAny = false;
        foreach (var comment in ownComments)
        {
            updatedAny |= await UpdateUnlessDeletedAsync(comment.Id, body);
        }

        if (!updatedAny && mayPost)
        {
            await api.CreateCommentOnceAsync(pullRequest.Number, body);
        }
    }

    /// <summary>This is asked right before writing, because a push may have come while the check ran.</summary>
    private async Task<bool> IsSupersededAsync(List<Comment> ownComments)
    {
        try
        {
            var present = await api.GetPullRequestAsync(pullRequest.Number);
            return present.Head.Sha != pullRequest.Head;
        }
        catch (GitHubException failure) when (failure.AllowsFallback)
        {
            return ownComments.Exists(comment => CommentStamp.Read(comment)?.RunId > stamp?.RunId);
        }
    }

    private async Task<List<Comment>> FindOwnAsync(List<Comment> comments)
    {
        List<Comment> ownComments = [];
        foreach (var comment in comments.Where(comment => HasMarker(comment) && !IsOfAnotherStep(comment)))
        {
            if (await IsWrittenByUsAsync(comment))
            {
                ownComments.Add(comment);
            }
        }

        return ownComments;
    }

    /// <summary>A comment from an earlier release has no stamp, and goes to the first step that finds it.</summary>
    private bool IsOfAnotherStep(Comment comment) =>
        stamp is not null && CommentStamp.Read(comment) is { } other && other.Scope != stamp.Scope;

    private async Task<bool> IsWrittenByUsAsync(Comment comment)
    {
        _login ??= await api.FindLoginAsync() ?? WorkflowLogin;
        return _login.Equals(comment.User?.Login, StringComparison.OrdinalIgnoreCase);
    }

    private async Task<bool> UpdateUnlessDeletedAsync(long id, string body)
    {
        try
        {
            await api.UpdateCommentOnceAsync(id, body);
            return true;
        }
        catch (GitHubException failure) when (failure.Status == HttpStatusCode.NotFound)
        {
            return false;
        }
    }
}
