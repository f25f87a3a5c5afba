using MigrationCheck.EndToEnd.Tests.GitHub;
using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.Data;

/// <summary>The action's inputs <c>statistics</c> and <c>database</c>.</summary>
[Collection(WithServer.Name)]
public sealed class ActionDataTests : ActionTest
{
    private const string RequireEmail = "ALTER TABLE customers ALTER email SET NOT NULL;";
    private const string Indexes = "CREATE INDEX ON orders (id); CREATE INDEX ON countries (code);";

    private readonly TestServer _server;

    public ActionDataTests(TestServer server)
    {
        _server = server;
        Base = Base.With(First, TestServer.Shop);
    }

    [LinuxFact]
    public async Task A_change_cannot_bring_its_own_statistics_or_limit()
    {
        var statistics = Runner.Run("statistics", "--database", _server.Url()).ShouldExit(0).Output;
        const string Configuration = "statistics = \"db/statistics.json\"\n";
        Base = Base.With("db/statistics.json", statistics).With(".migration-check.toml", Configuration);
        var head = Base.With(Second, Indexes)
            .With("db/statistics.json", statistics.Replace("1000000", "7", StringComparison.Ordinal))
            .With(".migration-check.toml", Configuration + "small-table-rows = 9999999\n");

        var run = await RunAsync(head, exitCode: 0);

        run.Outputs["warnings"].ShouldBe("1");
        Comment.ShouldContain("1,000,000 rows");
    }

    [LinuxFact]
    public async Task Statistics_that_the_base_lacks_leave_every_table_large()
    {
        Input("statistics", "statistics.json");
        var statistics = Runner.Run("statistics", "--database", _server.Url()).ShouldExit(0).Output;

        var run = await RunAsync(Base.With(Second, Indexes).With("statistics.json", statistics), exitCode: 0);

        run.Outputs["warnings"].ShouldBe("2");
        run.Log.ShouldContain("every table counts as large");
    }

    [LinuxFact]
    public async Task The_database_settles_a_pull_request_of_the_same_repository()
    {
        Input("database", _server.Url());

        var run = await RunAsync(Base.With(Second, RequireEmail), exitCode: 0);

        Comment.ShouldContain("passes on this database, now");
        (run.Log + run.Summary + Comment).ShouldNotContain("s3cret");
    }

    [LinuxFact]
    public async Task The_database_is_not_used_for_a_fork()
    {
        Input("database", _server.Url());
        EventName = "pull_request_target";
        var head = Base.With(Second, RequireEmail);
        var pullRequest = Published.Event("pull_request")["pull_request"]!;
        pullRequest["base"]!["sha"] = Base.Sha;
        pullRequest["head"]!["sha"] = head.Sha;
        pullRequest["head"]!["repo"]!["full_name"] = "someone/Hello-World";
        EventFields["pull_request"] = pullRequest;
        var logged = _server.Log.Length;

        await RunAsync(head, exitCode: 1);

        Comment.ShouldContain("not used for a pull request from a fork");
        _server.Log[logged..].ShouldNotContain("BEGIN");
    }
}
