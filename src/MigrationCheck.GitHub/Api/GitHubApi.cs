using System.Net;
using System.Text;
using Octokit;

namespace MigrationCheck.GitHub.Api;

/// <summary>The requests that the action makes about one repository. Each throws <see cref="GitHubException"/> when it fails.</summary>
internal sealed class GitHubApi(Transport transport, RetryPolicy retries, Uri graphQlUrl, string owner, string name)
{
    private const string MediaType = "application/vnd.github+json";

    /// <summary>Far more than GitHub lets a pull request have, of files or of comments.</summary>
    private const int MostPages = 100;

    private readonly string _repository = $"repos/{owner}/{name}";

    public Task<List<ChangedFile>> ListFilesAsync(int pullRequest) =>
        GetPagesAsync<ChangedFile>("list the pull request's files", $"{_repository}/pulls/{pullRequest}/files");

    /// <summary>The page size only limits the commits, which we do not read.</summary>
    public async Task<Comparison> CompareAsync(string baseCommit, string headCommit) =>
        (
            await GetAsync<Comparison>(
                "compare the base and the head",
                $"{_repository}/compare/{baseCommit}...{headCommit}?per_page=1"
            )
        ).Body;

    public async Task<TreeListing> GetTreeAsync(string sha, bool recursive) =>
        (
            await GetAsync<TreeListing>(
                $"list the files of {sha}",
                $"{_repository}/git/trees/{sha}{(recursive ? "?recursive=1" : "")}"
            )
        ).Body;

    public async Task<byte[]> GetBlobAsync(string sha, string path)
    {
        var blob = (await GetAsync<EncodedBlob>($"read {path}", $"{_repository}/git/blobs/{sha}")).Body;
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

    /// <summary>The text of each blob as GitHub decoded it, which may be cut short or altered; null for a binary or missing one.</summary>
    public async Task<List<string?>> GetTextsAsync(IReadOnlyList<string> shas)
    {
        var objects = shas.Select(
            (sha, i) => $"b{i}: object(oid: \"{sha}\") {{ ... on Blob {{ text isTruncated isBinary byteSize }} }}"
        );
        var query =
            $"query {{ repository(owner: \"{owner}\", name: \"{name}\") {{\n{string.Join('\n', objects)}\n}} }}";
        var blobs = (await retries.RunAsync(() => QueryAsync("read the migrations", query)))?.Repository;
        return [.. shas.Select((_, i) => blobs?.GetValueOrDefault($"b{i}")?.Text)];
    }

    public Task<List<Comment>> ListCommentsAsync(int pullRequest) =>
        GetPagesAsync<Comment>("list the pull request's comments", $"{_repository}/issues/{pullRequest}/comments");

    /// <summary>One attempt only: a request that seems to fail may still have been stored.</summary>
    public Task TryCreateCommentAsync(int pullRequest, string body) =>
        transport.SendAsync("post the comment", github =>
            github.Post<Comment>(
                Relative($"{_repository}/issues/{pullRequest}/comments"),
                new CommentBody(body),
                MediaType,
                "application/json"
            )
        );

    public Task UpdateCommentAsync(long id, string body) =>
        retries.RunAsync(() =>
            transport.SendAsync("update the comment", github =>
                github.Patch<Comment>(Relative($"{_repository}/issues/comments/{id}"), new CommentBody(body), MediaType)
            )
        );

    /// <summary>The login that the token's comments appear under; null when GitHub will not say.</summary>
    public async Task<string?> FindLoginAsync()
    {
        try
        {
            return (await GetAsync<Account>("identify the token", "user")).Body.Login;
        }
        catch (GitHubException failure) when (failure.IsRefusal || failure.Status == HttpStatusCode.Unauthorized)
        {
            // The workflow's token and an App's are no user, and only GraphQL names them.
            return await FindBotLoginAsync();
        }
    }

    private static Uri Relative(string path) => new(path, UriKind.Relative);

    private async Task<string?> FindBotLoginAsync()
    {
        try
        {
            var login = (await retries.RunAsync(() => QueryAsync("identify the token", "query { viewer { login } }")))
                ?.Viewer
                ?.Login;
            return login is null || login.EndsWith("[bot]", StringComparison.Ordinal) ? login : login + "[bot]";
        }
        catch (GitHubException)
        {
            return null;
        }
    }

    private async Task<GraphData?> QueryAsync(string purpose, string query) =>
        (
            await transport.SendAsync(purpose, github =>
                github.Post<GraphReply>(graphQlUrl, new GraphQuery(query), "application/json", "application/json")
            )
        )
            .Body
            .Data;

    private Task<IApiResponse<T>> GetAsync<T>(string purpose, string path) =>
        retries.RunAsync(() => transport.SendAsync(purpose, github => github.Get<T>(Relative(path), null, MediaType)));

    /// <summary>Counts pages rather than following their links, so the token goes to no other address.</summary>
    private async Task<List<T>> GetPagesAsync<T>(string purpose, string path)
    {
        List<T> items = [];
        for (var page = 1; page <= MostPages; page++)
        {
            var response = await GetAsync<List<T>>(purpose, $"{path}?per_page=100&page={page}");
            items.AddRange(response.Body);
            if (response.HttpResponse.ApiInfo.GetNextPageUrl() is null)
            {
                return items;
            }
        }

        throw new GitHubException($"Could not {purpose}: there are more than {MostPages} pages.");
    }
}
