using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

internal sealed record StoredComment(long Id, string Author, string Body);

/// <param name="Route">Null for a request that matches none.</param>
internal sealed record Exchange(Route? Route, Request Request, Reply Reply);

/// <summary>GitHub as the action meets it: one repository with one pull request, and faults on demand.</summary>
internal sealed partial class LoopbackGitHub : IDisposable
{
    public const string Repository = "Codertocat/Hello-World";
    public const string Token = "loopback-token-0123456789";
    public const string WorkflowBot = "github-actions[bot]";

    private static readonly Reply Forbidden = Reply.Error(403, "Resource not accessible by integration");
    private static readonly Reply NotFound = Reply.Error(404, "Not Found");

    private readonly LoopbackServer _server;
    private readonly List<(Route Route, Reply Reply, bool Processed)> _faults = [];

    // Real ids no longer fit in 32 bits.
    private long _lastId = 3_000_000_000;

    public LoopbackGitHub() => _server = new LoopbackServer(Answer);

    public GitData Git { get; } = new();

    public Snapshot MergeBase { get; set; } = Snapshot.Empty;

    /// <summary>The pull request's head as it is now.</summary>
    public Snapshot Head { get; set; } = Snapshot.Empty;

    /// <summary>The pull request's base branch as it is now.</summary>
    public string BaseBranch { get; set; } = "master";

    public bool IsMerged { get; set; }

    /// <summary>The tips of the branches, by name.</summary>
    public Dictionary<string, Snapshot> Branches { get; } = [];

    /// <summary>A GraphQL query for more blobs gets this reply; null for partial data and an error.</summary>
    public (int MaxBlobs, Reply? Reply) QueryLimit { get; set; } = (int.MaxValue, null);

    /// <summary>Runs before each request is answered, so that a test can change the repository during a run.</summary>
    public Action<Route?>? BeforeAnswer { get; set; }

    /// <summary>Serve the API under <c>/api/v3</c> and <c>/api/graphql</c>.</summary>
    public bool IsEnterprise { get; set; }

    /// <summary>Whose token it is: a bot's, or a user's personal one.</summary>
    public string Login { get; set; } = WorkflowBot;

    public bool IsReadOnly { get; set; }

    public List<StoredComment> Comments { get; } = [];

    public List<Exchange> Exchanges { get; } = [];

    public string ServerUrl => _server.Url;

    public string ApiUrl => ServerUrl + (IsEnterprise ? "/api/v3" : "");

    public string GraphQlUrl => ServerUrl + (IsEnterprise ? "/api/graphql" : "/graphql");

    /// <summary>Answers the next requests for a route with this reply.</summary>
    /// <param name="processed">The request takes effect all the same.</param>
    public void Fail(Route route, Reply reply, int times = 1, bool processed = false) =>
        _faults.AddRange(Enumerable.Repeat((route, reply, processed), times));

    public StoredComment AddComment(string author, string body)
    {
        Comments.Add(new StoredComment(++_lastId, author, body));
        return Comments[^1];
    }

    public List<Request> RequestsFor(Route route) =>
        [.. Exchanges.Where(exchange => exchange.Route == route).Select(exchange => exchange.Request)];

    public void Dispose() => _server.Dispose();

    private static Reply Found(JsonNode? body) => body is null ? NotFound : new Reply(200, body);

    private static Reply Page(Request request, IEnumerable<JsonObject> items)
    {
        var size = Math.Min(100, int.Parse(request.Query("per_page") ?? "30", CultureInfo.InvariantCulture));
        var page = int.Parse(request.Query("page") ?? "1", CultureInfo.InvariantCulture);
        var rest = items.Skip((page - 1) * size).Take(size + 1).ToList();
        var next = (
            "Link",
            $"<{request.Url.GetLeftPart(UriPartial.Path)}?per_page={size}&page={page + 1}>; rel=\"next\""
        );
        return new Reply(
            200,
            new JsonArray([.. rest.Take(size).Select(item => item.DeepClone())]),
            rest.Count > size ? [next] : []
        );
    }

    private static JsonObject Describe(StoredComment comment)
    {
        var json = Published.Example("issue-comment", ("id", comment.Id), ("body", comment.Body));
        (json["user"]!["login"], json["user"]!["type"]) = (comment.Author, IsBot(comment.Author) ? "Bot" : "User");
        return json;
    }

    private static bool IsBot(string login) => login.EndsWith("[bot]", StringComparison.Ordinal);

    [GeneratedRegex("""(\w+): object\(oid: "([0-9a-f]{40})"\) \{ \.\.\. on Blob \{""")]
    private static partial Regex BlobField();

    private Reply Answer(Request request)
    {
        var url = request.Url.GetLeftPart(UriPartial.Path);
        var path = url.StartsWith(ApiUrl, StringComparison.Ordinal) ? url[ApiUrl.Length..] : "";
        var route =
            url == GraphQlUrl && request.Method == "POST"
                ? Route.GraphQl
                : Route.Rest.FirstOrDefault(known => known.Match(request.Method, path, Repository) is not null);
        BeforeAnswer?.Invoke(route);
        var fault = _faults.Find(fault => fault.Route == route);
        _faults.Remove(fault);

        var served =
            fault.Reply is null || fault.Processed
                ? Serve(route, route?.Match(request.Method, path, Repository) ?? "", request)
                : null;
        Exchanges.Add(new Exchange(route, request, fault.Reply ?? served!));
        return Exchanges[^1].Reply;
    }

    private Reply Serve(Route? route, string parameter, Request request) =>
        route switch
        {
            _ when request.Authorization != $"Bearer {Token}" => Reply.Error(401, "Bad credentials"),
            _ when route == Route.Files => Page(request, GitData.Diff(MergeBase, Head).Take(3_000)),
            _ when route == Route.Compare => Compare(parameter.Split("...")),
            _ when route == Route.Pull => Found(DescribePullRequest()),
            _ when route == Route.Reference => DescribeTip(parameter["heads/".Length..], "git-ref", "object"),
            _ when route == Route.Branch => DescribeTip(parameter, "branch-get", "commit"),
            _ when route == Route.Commits => ListCommits(request),
            _ when route == Route.Tree => Found(Git.Tree(parameter, request.Query("recursive") is not null)),
            _ when route == Route.Blob => Found(Git.Blob(parameter)),
            _ when route == Route.Comments => Page(request, Comments.Select(Describe)),
            _ when route == Route.Post || route == Route.Patch => Store(
                (string)request.Body!["body"]!,
                route == Route.Patch ? parameter : null
            ),
            _ when route == Route.User => IsBot(Login)
                ? Forbidden
                : Found(Published.Example("private-user-response-with-public-profile-information", ("login", Login))),
            _ when route == Route.GraphQl => Query((string)request.Body!["query"]!),
            _ => NotFound,
        };

    private JsonObject DescribePullRequest()
    {
        var pull = Published.Example("pull-request", ("merged", IsMerged));
        pull["head"]!["sha"] = Head.Sha;
        pull["base"]!["ref"] = BaseBranch;

        // The published example has a team without the type that its own schema requires.
        pull["requested_teams"] = new JsonArray();
        return pull;
    }

    private Reply DescribeTip(string escapedBranch, string example, string field)
    {
        if (!Branches.TryGetValue(Uri.UnescapeDataString(escapedBranch), out var tip))
        {
            return NotFound;
        }

        var reply = Published.Example(example);
        reply[field]!["sha"] = tip.Sha;
        return Found(reply);
    }

    /// <summary>Every commit lies 150 commits after the merge base, which puts that on the second page.</summary>
    private Reply ListCommits(Request request)
    {
        var commit = request.Query("sha")!;
        var between = Enumerable.Range(1, 149).Select(i => Entry.Hash($"{commit} {i}", []));
        string[] shas = commit == MergeBase.Sha ? [commit] : [commit, .. between, MergeBase.Sha];
        return Page(request, shas.Select(sha => Published.Example("commit-items", ("sha", sha))));
    }

    private Reply Compare(string[] commits)
    {
        if (!commits.All(Git.Has))
        {
            return NotFound;
        }

        var head = commits[1];
        var comparison = Published.Example(
            "commit-comparison",
            ("files", new JsonArray([.. GitData.Diff(MergeBase, Git[head]).Take(300)]))
        );
        comparison["merge_base_commit"]!["sha"] = MergeBase.Sha;
        return Found(comparison);
    }

    /// <summary>As on GitHub, a token that may write can edit anyone's comment.</summary>
    private Reply Store(string body, string? id)
    {
        if (IsReadOnly || body.Length > 65_536)
        {
            return IsReadOnly ? Forbidden : Reply.Error(422, "Body is too long (maximum is 65536 characters)");
        }

        if (id is null)
        {
            return new Reply(201, Describe(AddComment(Login, body)));
        }

        var index = Comments.FindIndex(comment => $"{comment.Id}" == id);
        return index < 0 ? NotFound : Found(Describe(Comments[index] = Comments[index] with { Body = body }));
    }

    private Reply Query(string query)
    {
        if (query.Contains("viewer", StringComparison.Ordinal))
        {
            var viewer = new JsonObject { ["viewer"] = new JsonObject { ["login"] = Login } };
            return Found(new JsonObject { ["data"] = viewer });
        }

        var fields = BlobField().Matches(query);
        var blobs = new JsonObject();
        foreach (var (index, field) in fields.Index())
        {
            blobs[field.Groups[1].Value] = index < QueryLimit.MaxBlobs ? Git.GraphBlob(field.Groups[2].Value) : null;
        }

        var body = new JsonObject { ["data"] = new JsonObject { ["repository"] = blobs } };
        if (fields.Count <= QueryLimit.MaxBlobs)
        {
            return Found(body);
        }

        body["errors"] = new JsonArray(
            new JsonObject { ["type"] = "RESOURCE_LIMITS_EXCEEDED", ["message"] = "Resource limits exceeded." }
        );
        return QueryLimit.Reply ?? Found(body);
    }
}
