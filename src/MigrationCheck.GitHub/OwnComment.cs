using System.Net;
using MigrationCheck.GitHub.Api;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.GitHub;

/// <summary>The one comment that the action keeps on a pull request.</summary>
internal sealed class OwnComment(GitHubApi api, RetryPolicy retries, int pullRequest)
{
    private const string WorkflowLogin = "github-actions[bot]";

    private string? _login;

    /// <summary>Updates the comment, or posts it.</summary>
    public Task PublishAsync(string body)
    {
        HashSet<long>? earlier = null;
        return retries.RunAsync(async () =>
        {
            // A post that ends in an error may have been stored, so every attempt starts by looking.
            var comments = await api.ListCommentsAsync(pullRequest);
            earlier ??= [.. comments.Select(comment => comment.Id)];
            var wasStored = comments.Exists(comment =>
                !earlier.Contains(comment.Id) && comment.Body?.TrimEnd() == body.TrimEnd()
            );
            if (!wasStored && !await UpdateAsync(comments, body))
            {
                await api.TryCreateCommentAsync(pullRequest, body);
            }

            return true;
        });
    }

    /// <summary>Updates the comment if there is one.</summary>
    public async Task ReplaceAsync(string body) => await UpdateAsync(await api.ListCommentsAsync(pullRequest), body);

    /// <summary>Two runs at once can each post a comment. All are updated, so that none keeps an old verdict.</summary>
    private async Task<bool> UpdateAsync(List<Comment> comments, string body)
    {
        var updated = false;
        foreach (
            var comment in comments.Where(comment =>
                comment.Body?.StartsWith(CommentRenderer.Marker, StringComparison.Ordinal) == true
            )
        )
        {
            _login ??= await api.FindLoginAsync() ?? WorkflowLogin;
            if (_login.Equals(comment.User?.Login, StringComparison.OrdinalIgnoreCase))
            {
                updated |= await UpdateUnlessDeletedAsync(comment.Id, body);
            }
        }

        return updated;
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
