using System.Text.Json.Nodes;
using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>What one run of the action left with the runner.</summary>
internal sealed record ActionRun(string Log, IReadOnlyDictionary<string, string> Outputs, string Summary)
{
    /// <summary>The lines that the runner would obey.</summary>
    public List<string> Commands =>
        [
            .. Log.Split('\n', '\r')
                .Where(line =>
                    line.TrimStart().StartsWith("::", StringComparison.Ordinal)
                    || line.Contains("##[", StringComparison.Ordinal)
                ),
        ];
}

/// <summary>
/// Plays the runner: a pull request on a loopback GitHub, and the published program as the job's step.
/// </summary>
public abstract class ActionTest : IDisposable
{
    internal const string First = "db/migrations/001_users.sql";
    internal const string Second = "db/migrations/002_company.sql";
    internal const string CreateUsers = "CREATE TABLE users (id int PRIMARY KEY, name text);\n";
    internal const string Failing =
        "-- Every user has a company.\nALTER TABLE users ADD COLUMN company text NOT NULL;\n";
    internal const string Safe = "ALTER TABLE users ADD COLUMN company text;\n";

    internal LoopbackGitHub GitHub { get; } = new();

    internal Sandbox Runner { get; } = new();

    internal Snapshot Base { get; set; } = Snapshot.Empty.With("README.md", "# Shop\n").With(First, CreateUsers);

    /// <summary>Where the branch left the base; by default the base has not moved since.</summary>
    internal Snapshot? BranchPoint { get; set; }

    /// <summary>Where the base branch is now; by default at <see cref="Base"/>, which the event names.</summary>
    internal Snapshot? Tip { get; set; }

    /// <summary>Where the pull request's head is now; by default at the commit that the event names.</summary>
    internal Snapshot? NewerHead { get; set; }

    internal bool IsBaseBranchDeleted { get; set; }

    /// <summary>Top-level fields that replace those of the event.</summary>
    internal Dictionary<string, JsonNode> EventFields { get; } = [];

    internal string EventName { get; set; } = "pull_request";

    internal Dictionary<string, string> Variables { get; } = [];

    /// <summary>The body of the only comment.</summary>
    internal string Comment => GitHub.Comments.ShouldHaveSingleItem().Body;

    public void Dispose()
    {
        GitHub.Dispose();
        Runner.Dispose();
        GC.SuppressFinalize(this);
    }

    internal void Input(string name, string value) => Variables[$"INPUT_{name.ToUpperInvariant()}"] = value;

    internal void CheckOut(Snapshot commit)
    {
        foreach (var (path, entry) in commit.Files)
        {
            File.WriteAllBytes(Runner.Write($"workspace/{path}", "").PathOf($"workspace/{path}"), entry.Content);
        }
    }

    internal async Task<ActionRun> RunAsync(Snapshot head, int exitCode)
    {
        (GitHub.MergeBase, GitHub.Head) = (BranchPoint ?? Base, NewerHead ?? head);
        new List<Snapshot> { Base, Tip ?? Base, GitHub.MergeBase, GitHub.Head, head }.ForEach(GitHub.Git.Add);
        if (!IsBaseBranchDeleted)
        {
            GitHub.Branches[GitHub.BaseBranch] = Tip ?? Base;
        }

        Variables["GITHUB_SHA"] = head.Sha;
        GitHub.Exchanges.Clear();
        Runner.Write("event.json", Payload(head)).Write("output", "").Write("summary", "");
        Directory.CreateDirectory(Runner.PathOf("workspace"));

        var step = Variables.Aggregate(Step(), (command, variable) => command.With(variable.Key, variable.Value));
        var outcome = (await step.RunAsync()).ShouldExit(exitCode);

        var (outputs, summary) = (
            await File.ReadAllLinesAsync(Runner.PathOf("output")),
            await File.ReadAllTextAsync(Runner.PathOf("summary"))
        );
        outcome.Error.ShouldBeEmpty();
        string.Concat([outcome.Output, summary, .. outputs, .. GitHub.Comments.Select(comment => comment.Body)])
            .ShouldNotContain(LoopbackGitHub.Token);
        GitHub.Exchanges.Where(exchange => exchange.Route is null).ShouldBeEmpty();
        return new ActionRun(
            outcome.Output,
            outputs.Select(line => line.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]),
            summary
        );
    }

    private Command Step() =>
        PublishedProgram
            .In(Runner.PathOf("workspace"), "action")
            .With("GITHUB_ACTIONS", "true")
            .With("GITHUB_SERVER_URL", GitHub.ServerUrl)
            .With("GITHUB_API_URL", GitHub.ApiUrl)
            .With("GITHUB_GRAPHQL_URL", GitHub.GraphQlUrl)
            .With("GITHUB_REPOSITORY", LoopbackGitHub.Repository)
            .With("GITHUB_EVENT_NAME", EventName)
            .With("GITHUB_EVENT_PATH", Runner.PathOf("event.json"))
            .With("GITHUB_WORKSPACE", Runner.PathOf("workspace"))
            .With("GITHUB_OUTPUT", Runner.PathOf("output"))
            .With("GITHUB_STEP_SUMMARY", Runner.PathOf("summary"))
            .With("INPUT_TOKEN", LoopbackGitHub.Token)
            .With("INPUT_RULES", "");

    private string Payload(Snapshot head)
    {
        var payload = EventName switch
        {
            "pull_request_target" => Published.Event("pull_request"),
            "schedule" => new JsonObject { ["schedule"] = "0 3 * * 1" },
            _ => Published.Event(EventName),
        };
        if (payload["pull_request"] is { } pull)
        {
            (pull["base"]!["sha"], pull["head"]!["sha"]) = (Base.Sha, head.Sha);
        }
        else if (payload["merge_group"] is { } group)
        {
            (group["base_sha"], group["head_sha"]) = (Base.Sha, head.Sha);
        }
        else if (EventName == "push")
        {
            payload["ref"] = "refs/heads/master";
            payload["before"] = Base.Sha;
            payload["after"] = head.Sha;
            payload["created"] = false;
        }

        foreach (var (name, value) in EventFields)
        {
            payload[name] = value.DeepClone();
        }

        return payload.ToJsonString();
    }
}
