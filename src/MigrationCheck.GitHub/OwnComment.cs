using System.Net;
using MigrationCheck.GitHub.Api;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.GitHub;

/// <summary>The one comment that the action keeps on a pull request.</summary>
internal sealed class OwnComment(GitHubApi api, RetryPolicy retries, int pullRequest)
{
    private const string WorkflowLogin = "github-actions[bot]";

    private string? _login;

    public Task UpdateOrPostAsync(string body)
    {
        HashSet<long>? idsAtFirstAttempt = null;
        return retries.RunAsync(async () =>
        {
            // GitHub may have stored a post that ended in an error, so every attempt first looks for that comment.
            var comments = await api.ListCommentsAsync(pullRequest);
            idsAtFirstAttempt ??= [.. comments.Select(comment => comment.Id)];
            var newComments = comments.Where(comment => !idsAtFirstAttempt.Contains(comment.Id));
            var wasStored = newComments.Any(comment => comment.Body?.TrimEnd() == body.TrimEnd());
            if (wasStored)
            {
                return;
            }

            var updatedAny = await UpdateOwnCommentsAsync(comments, body);
            if (!updatedAny)
            {
                await api.CreateCommentOnceAsync(pullRequest, body);
            }
        });
    }

    public async Task UpdateIfPresentAsync(string body)
    {
        var comments = await api.ListCommentsAsync(pullRequest);
        await UpdateOwnCommentsAsync(comments, body);
    }

    private static bool HasMarker(Comment comment) =>
        comment.Body is not null && comment.Body.StartsWith(CommentRenderer.Marker, StringComparison.Ordinal);

    /// <summary>Two runs at once can each post a comment. All are updated, so that none keeps an old verdict.</summary>
    /// <returns>Whether any comment was updated.</returns>
    private async Task<bool> UpdateOwnCommentsAsync(List<Comment> comments, string body)
    {
        var updatedAny = false;
        foreach (var comment in comments.Where(HasMarker))
        {
            if (await IsWrittenByUsAsync(comment))
            {
                updatedAny |= await UpdateUnlessDeletedAsync(comment.Id, body);
            }
        }

        return updatedAny;
    }

    private async Task<bool> IsWrittenByUsAsync(Comment comment)
    {
        _login ??= await api.FindLoginAsync() ?? WorkflowLogin;
        return _login.Equals(comment.User?.Login, StringComparison.OrdinalIgnoreCase);
    }

    private async Task<bool> UpdateUnlessDeletedAsync(long id, string body)
    {
        try
        {
            await api.UpdateCommentAsync(id, body);
            return true;
        }
        catch (GitHubException failure) when (failure.Status == HttpStatusCode.NotFound)
        {
            return false;
        }
    }
}
