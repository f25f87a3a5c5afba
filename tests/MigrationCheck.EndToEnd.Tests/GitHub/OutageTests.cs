using System.Text.Json.Nodes;
using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

public sealed class OutageTests : ActionTest
{
    [Fact]
    public async Task Passing_faults_are_retried()
    {
        GitHub.Fail(Route.Compare, new Reply(502, null) { Page = "<html>Bad gateway</html>" });
        GitHub.Fail(Route.Tree, Reply.Error(200, "Half a reply") with { IsCutOff = true });
        GitHub.Fail(Route.GraphQl, GraphError(null, "Something went wrong while executing your query."));

        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        Comment.ShouldContain("will fail");
    }

    [Theory]
    [InlineData(403)]
    [InlineData(429)]
    [InlineData(503)]
    public async Task Retry_after_is_honoured(int status)
    {
        GitHub.Fail(Route.Post, Reply.Error(status, "You have exceeded a secondary rate limit.", ("retry-after", "1")));

        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        var posts = GitHub.RequestsFor(Route.Post);
        (posts[1].ReceivedAt - posts[0].ReceivedAt).ShouldBeGreaterThan(TimeSpan.FromSeconds(0.95));
        Comment.ShouldContain("will fail");
    }

    [Fact]
    public async Task A_GraphQL_rate_limit_comes_with_status_200_and_is_retried()
    {
        GitHub.Fail(
            Route.GraphQl,
            GraphError("RATE_LIMITED", "API rate limit exceeded") with
            {
                Headers = [("Retry-After", "0")],
            }
        );

        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        GitHub.RequestsFor(Route.Blob).ShouldBeEmpty();
    }

    [Fact]
    public async Task A_rate_limit_that_lasts_an_hour_is_not_waited_for()
    {
        var reset = DateTimeOffset.UtcNow.AddHours(1).ToUnixTimeSeconds();
        GitHub.Fail(
            Route.Tree,
            Reply.Error(
                403,
                "API rate limit exceeded",
                ("x-ratelimit-remaining", "0"),
                ("x-ratelimit-reset", $"{reset}")
            )
        );

        var run = await RunAsync(Base.With(Second, Safe), exitCode: 2);

        run.Log.ShouldContain("Run the job again in");
    }

    [Theory]
    [InlineData("/trees/", 500, 4)]
    [InlineData("/blobs/", 502, 4)]
    [InlineData("/trees/", 404, 1)]
    [InlineData("/blobs/", 403, 1)]
    public async Task A_history_that_cannot_be_read_is_never_an_all_clear(string path, int status, int attempts)
    {
        var route = Route.Rest.Append(Route.GraphQl).Single(known => known.Template.Contains(path));
        Base = Base.With(First, $"-- {new string('x', 600_000)}\n{CreateUsers}");
        GitHub.Fail(route, Reply.Error(status, "No"), times: 100);

        var run = await RunAsync(Base.With(Second, Safe), exitCode: 2);

        GitHub.RequestsFor(route).Count.ShouldBe(attempts);
        GitHub.Comments.ShouldBeEmpty();
        run.Commands.ShouldHaveSingleItem().ShouldContain($"GitHub answered {status} (No)");
        run.Summary.ShouldContain("could not be checked");
        run.Outputs["success"].ShouldBe("false");
    }

    [Fact]
    public async Task Content_with_the_wrong_hash_is_not_analyzed()
    {
        CheckOut(Base);
        GitHub.Fail(
            Route.GraphQl,
            new Reply(200, JsonNode.Parse("""{"data": {"repository": {"b0": {"text": "SELECT 1;"}}}}"""))
        );
        GitHub.Fail(Route.Blob, new Reply(200, Published.Example("blob")));

        var run = await RunAsync(Base.With(Second, Failing), exitCode: 2);

        run.Log.ShouldContain("does not have the hash");
    }

    [Fact]
    public async Task A_file_listed_without_its_hash_is_looked_up_in_the_head()
    {
        GitHub.Fail(Route.Compare, Reply.Error(404, "Not Found"));
        GitHub.Fail(Route.Commits, Reply.Error(404, "Not Found"));
        GitHub.Fail(
            Route.Files,
            new Reply(
                200,
                new JsonArray(
                    new JsonObject
                    {
                        ["filename"] = Second,
                        ["status"] = "added",
                        ["sha"] = null,
                    }
                )
            )
        );

        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        Comment.ShouldContain("will fail");
    }

    [Fact]
    public async Task An_error_that_quotes_the_token_does_not_print_it()
    {
        GitHub.Fail(Route.Compare, Reply.Error(401, $"Bad credentials: {LoopbackGitHub.Token}"));

        var run = await RunAsync(Base.With(Second, Safe), exitCode: 2);

        run.Log.ShouldContain("Bad credentials: ***");
    }

    private static Reply GraphError(string? type, string message) =>
        new(
            200,
            new JsonObject
            {
                ["data"] = null,
                ["errors"] = new JsonArray(new JsonObject { ["type"] = type, ["message"] = message }),
            }
        );
}
