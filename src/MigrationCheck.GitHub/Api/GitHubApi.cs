using System.Net;
using System.Text;
using MigrationCheck.Files;
using Octokit;

namespace MigrationCheck.GitHub.Api;

/// <summary>The requests that the action makes about one repository.</summary>
/// <remarks>Each throws <see cref="GitHubException"/> when it fails.</remarks>
internal sealed class GitHubApi(Transport transport, RetryPolicy retries, Uri graphQlUrl, string owner, string name)
{
    public const int PageSize = 100;

    private const string MediaType = "application/vnd.github+json";
    private const string JsonContentType = "application/json";
    private const string BotSuffix = "[bot]";

    /// <summary>Far more pages than the files or comments of a pull request can fill.</summary>
    private const int MaxPages = 100;

    private readonly string _repository = $"repos/{owner}/{name}";

    public Task<PullRequestState> GetPullRequestAsync(int number) =>
        GetAsync<PullRequestState>("read the pull request", $"{_repository}/pulls/{number}");

    /// <summary>The commit that a branch points at now.</summary>
    public async Task<string> GetTipAsync(string branch)
    {
        var purpose = $"find the tip of {branch}";
        var escaped = TreePath.EscapeForUri(branch);
        try
        {
            var reference = await GetAsync<GitReference>(purpose, $"{_repository}/git/ref/heads/{escaped}");
            return reference.Object.Sha;
        }
        catch (GitHubException failure) when (failure.AllowsFallback)
        {
            // This endpoint sends far more, but it also redirects from the old name of a renamed branch.
            var state = await GetAsync<BranchState>(purpose, $"{_repository}/branches/{escaped}");
            return state.Commit.Sha;
        }
    }

    /// <summary>One page of a commit and its ancestors, the newest first.</summary>
    public Task<List<CommitReference>> ListCommitsAsync(string commit, int page)
    {
        var path = $"{_repository}/commits?sha={commit}&per_page={PageSize}&page={page}";
        return GetAsync<List<CommitReference>>($"list the commits before {commit}", path);
    }

    /// <summary>What the pull request changes now, which may be more or less than it did at the event.</summary>
    public Task<List<ChangedFile>> ListFilesAsync(int pullRequest) =>
        GetPagesAsync<ChangedFile>("list the pull request's files", $"{_repository}/pulls/{pullRequest}/files");

    public Task<Comparison> CompareAsync(string baseCommit, string headCommit)
    {
        // The page size limits only the list of commits, which we do not read.
        var path = $"{_repository}/compare/{baseCommit}...{headCommit}?per_page=1";
        return GetAsync<Comparison>("compare the base and the head", path);
    }

    public Task<TreeListing> GetTreeAsync(string sha, bool recursive)
    {
        var query = recursive ? "?recursive=1" : "";
        return GetAsync<TreeListing>($"list the files of {sha}", $"{_repository}/git/trees/{sha}{query}");
    }

    public async Task<byte[]> GetBlobAsync(string sha, string path)
    {
        var blob = await GetAsync<EncodedBlob>($"read {path}", $"{_repository}/git/blobs/{sha}");
        try
        {
            return blob.Encoding == "base64"
                ? Convert.FromBase64String(blob.Content)
                : Encoding.UTF8.GetBytes(blob.Content);
        }
        catch (FormatException)
        {
            throw new GitHubException($"Could not read {path}: GitHub's reply is not valid Base64.");
        }
    }

    /// <summary>
    /// The text of each blob as GitHub decoded it, which may be cut short or altered. A query that timed out is not
    /// repeated, because it would most likely time out again.
    /// </summary>
    public async Task<BlobTexts> GetTextsAsync(IReadOnlyList<string> shas)
    {
        var fields = string.Join('\n', shas.Select(BlobField));
        var query = $"query {{ repository(owner: \"{owner}\", name: \"{name}\") {{\n{fields}\n}} }}";
        var reply = await retries.RunAsync(
            () => QueryOnceAsync("read the migrations", query),
            onlyWhenAskedToWait: true
        );
        var blobsByAlias = reply.Data?.Repository ?? [];
        var texts = shas.Select((_, index) => blobsByAlias.GetValueOrDefault(BlobAlias(index))?.Text).ToList();
        var errors = reply.Errors ?? [];
        return new BlobTexts(texts, IsPartial: errors.Exists(error => error.MeansTooMuchWork()));
    }

    public Task<List<Comment>> ListCommentsAsync(int pullRequest) =>
        GetPagesAsync<Comment>("list the pull request's comments", $"{_repository}/issues/{pullRequest}/comments");

    /// <summary>Makes one attempt only, because GitHub may have stored a comment whose request failed.</summary>
    public Task CreateCommentOnceAsync(int pullRequest, string body)
    {
        var url = Relative($"{_repository}/issues/{pullRequest}/comments");
        return transport.SendAsync("post the comment", github =>
            github.Post<Comment>(url, new CommentBody(body), MediaType, JsonContentType)
        );
    }

    /// <summary>Makes one attempt only, because a newer run may write the comment before the next.</summary>
    public Task UpdateCommentOnceAsync(long id, string body)
    {
        var url = Relative($"{_repository}/issues/comments/{id}");
        return transport.SendAsync("update the comment", github =>
            github.Patch<Comment>(url, new CommentBody(body), MediaType)
        );
    }

    /// <summary>The login that the token's comments appear under; null when GitHub will not say.</summary>
    public async Task<string?> FindLoginAsync()
    {
        try
        {
            var account = await GetAsync<Account>("identify the token", "user");
            return account.Login;
        }
        catch (GitHubException failure) when (failure.IsRefusal || failure.Status == HttpStatusCode.Unauthorized)
        {
            // A workflow's token and an App's token belong to no user. Only GraphQL tells their login.
            return await FindBotLoginAsync();
        }
    }

    private static Uri Relative(string path) => new(path, UriKind.Relative);

    /// <summary>The name under which GraphQL's reply holds the blob at this index of the query.</summary>
    private static string BlobAlias(int index) => $"b{index}";

    private static string BlobField(string sha, int index) =>
        $"{BlobAlias(index)}: object(oid: \"{sha}\") {{ ... on Blob {{ text isTruncated isBinary byteSize }} }}";

    private async Task<string?> FindBotLoginAsync()
    {
        try
        {
            var reply = await retries.RunAsync(() =>
                QueryOnceAsync("identify the token", "query { viewer { login } }")
            );
            if (reply.Data?.Viewer?.Login is not { } login)
            {
                return null;
            }

            return login.EndsWith(BotSuffix, StringComparison.Ordinal) ? login : login + BotSuffix;
        }
        catch (GitHubException)
        {
            return null;
        }
    }

    private async Task<GraphReply> QueryOnceAsync(string purpose, string query)
    {
        var response = await transport.SendAsync(purpose, github =>
            github.Post<GraphReply>(graphQlUrl, new GraphQuery(query), accepts: JsonContentType, JsonContentType)
        );
        return response.Body;
    }

    private async Task<T> GetAsync<T>(string purpose, string path)
    {
        var response = await GetResponseAsync<T>(purpose, path);
        return response.Body;
    }

    /// <summary>Counts pages rather than following their links, so the token goes to no other address.</summary>
    private async Task<List<T>> GetPagesAsync<T>(string purpose, string path)
    {
        List<T> items = [];
        for (var page = 1; page <= MaxPages; page++)
        {
            var response = await GetResponseAsync<List<T>>(purpose, $"{path}?per_page={PageSize}&page={page}");
            items.AddRange(response.Body);
            var isLastPage = response.HttpResponse.ApiInfo.GetNextPageUrl() is null;
            if (isLastPage)
            {
                return items;
            }
        }

        throw new GitHubException($"Could not {purpose}: there are more than {MaxPages} pages.");
    }

    private Task<IApiResponse<T>> GetResponseAsync<T>(string purpose, string path) =>
        retries.RunAsync(() =>
            transport.SendAsync(purpose, github => github.Get<T>(Relative(path), parameters: null, MediaType))
        );
}
