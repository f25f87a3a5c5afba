using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>The other tests mean something only if the loopback server answers as GitHub does.</summary>
public sealed class LoopbackFidelityTests : ActionTest
{
    [Fact]
    public async Task Every_route_answers_as_the_OpenAPI_description_says()
    {
        Base = Base.With("old.txt", "old\n")
            .With("gone.txt", "gone\n")
            .With("module", "a", Entry.SubmoduleMode)
            .With("link", "old.txt", Entry.LinkMode);
        var head = Base.With(Second, System.Text.Encoding.Unicode.GetBytes('\uFEFF' + Failing))
            .Moving("old.txt", "new.txt")
            .Without("gone.txt")
            .With("README.md", "# Store\n");
        GitHub.Git.TreeLimit = 5;
        List<Exchange> exchanges = [];
        foreach (
            var (eventName, login, readOnly) in new[]
            {
                ("pull_request", LoopbackGitHub.WorkflowBot, true),
                ("pull_request", "octocat", false),
                ("pull_request", "octocat", false),
                ("pull_request", LoopbackGitHub.WorkflowBot, false),
                ("merge_group", LoopbackGitHub.WorkflowBot, false),
            }
        )
        {
            (EventName, GitHub.Login, GitHub.IsReadOnly) = (eventName, login, readOnly);
            await RunAsync(head, exitCode: 1);
            exchanges.AddRange(GitHub.Exchanges.Where(exchange => exchange.Route != Route.GraphQl));
        }

        // The remaining routes are used only when others fail.
        EventName = "pull_request";
        GitHub.Fail(Route.Reference, Reply.Error(404, "Not Found"));
        GitHub.Fail(Route.Compare, Reply.Error(404, "Not Found"), times: 2);
        await RunAsync(head, exitCode: 1);
        exchanges.AddRange(GitHub.Exchanges.Where(exchange => exchange.Route != Route.GraphQl));
        GitHub.Fail(Route.Commits, Reply.Error(404, "Not Found"));
        await RunAsync(head, exitCode: 1);
        exchanges.AddRange(GitHub.Exchanges.Where(exchange => exchange.Route == Route.Files));

        exchanges.Select(exchange => exchange.Route).Distinct().ShouldBe(Route.Rest, ignoreOrder: true);
        exchanges
            .SelectMany(exchange =>
                Published.Violations(
                    exchange.Route!.Method,
                    exchange.Route.Template,
                    exchange.Reply.Status,
                    exchange.Reply.Body
                )
            )
            .ShouldBeEmpty();
    }

    [Fact]
    public void A_reply_that_departs_from_the_description_is_noticed() =>
        Published
            .Violations("GET", Route.Blob.Template, 200, Published.Example("blob", ("content", 5)))
            .ShouldContain(violation => violation.Contains("/content"));

    [Fact]
    public void Blobs_have_the_hashes_that_git_gives_them() =>
        Runner
            .Write("file", Failing)
            .Git("hash-object", "file")
            .Output.Trim()
            .ShouldBe(Base.With(Second, Failing).Files[Second].Sha);
}
