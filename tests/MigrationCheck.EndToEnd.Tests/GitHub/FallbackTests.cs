using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>GitHub keeps declining one kind of request, and the action reaches the same verdict another way.</summary>
public sealed class FallbackTests : ActionTest
{
    private const string Orders = "db/migrations/001_users_orders.sql";

    [Theory]
    [InlineData(422)]
    [InlineData(503)]
    public async Task Without_a_diff_the_trees_are_compared_from_the_merge_base(int status)
    {
        BranchPoint = Base;
        Base = Base.With(Orders, "CREATE TABLE orders (id int);");
        Decline(status, Route.Compare, Route.Files);

        var run = await RunAsync(BranchPoint.With(Second, Failing), exitCode: 1);

        Comment.ShouldContain("1 error, 1 migration checked");
        run.Commands.ShouldHaveSingleItem().ShouldContain("DM-18");
    }

    [Theory]
    [InlineData("merge_group")]
    [InlineData("push")]
    public async Task A_change_on_top_of_its_base_needs_no_diff(string eventName)
    {
        EventName = eventName;
        Decline(500, Route.Compare);

        var run = await RunAsync(Base.With(Second, Failing), exitCode: 1);

        run.Outputs["errors"].ShouldBe("1");
    }

    [Fact]
    public async Task The_list_of_a_newer_head_s_files_is_not_used()
    {
        NewerHead = Base.With("README.md", "# Store\n");
        Decline(404, Route.Compare, Route.Commits);

        var run = await RunAsync(Base.With(Second, Failing), exitCode: 1);

        run.Summary.ShouldContain("GitHub did not tell where the branch left its base");
    }

    [Fact]
    public async Task Without_a_merge_base_a_missing_migration_is_neither_blamed_nor_passed_over()
    {
        BranchPoint = Base;
        Base = Base.With(Orders, "CREATE TABLE orders (id int);");
        Decline(422, Route.Compare, Route.Commits, Route.Files);

        await RunAsync(BranchPoint.With(Second, Safe), exitCode: 0);

        Comment.ShouldContain("Not everything could be checked");
        Comment.ShouldContain(Orders);
        Comment.ShouldNotContain("DM-36");
    }

    [Theory]
    [InlineData("gateway")]
    [InlineData("timeout")]
    [InlineData("partial")]
    public async Task A_batch_that_is_too_much_is_halved(string symptom)
    {
        Base = Base.WithMany(39, i => $"db/migrations/001_users_{i}.sql", i => $"CREATE TABLE t{i} (id int);\n");
        var timeout = System.Text.Json.Nodes.JsonNode.Parse("""{"errors": [{"message": "Something went wrong."}]}""");
        var reply = symptom switch
        {
            "gateway" => Reply.Error(504, "We couldn't respond to your request in time."),
            "timeout" => new Reply(200, timeout),
            _ => null,
        };
        GitHub.QueryLimit = (MaxBlobs: 10, reply);

        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        GitHub.RequestsFor(Route.GraphQl).Count.ShouldBeLessThanOrEqualTo(7);
        GitHub.RequestsFor(Route.Blob).ShouldBeEmpty();
    }

    [Theory]
    [InlineData(502, 10)]
    [InlineData(404, 1)]
    public async Task Without_GraphQL_the_files_are_read_through_REST(int status, int queries)
    {
        Base = Base.WithMany(19, i => $"db/migrations/001_users_{i}.sql", i => $"CREATE TABLE t{i} (id int);\n");
        Decline(status, Route.GraphQl);

        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        GitHub.RequestsFor(Route.GraphQl).Count.ShouldBe(queries);
        GitHub.RequestsFor(Route.Blob).Count.ShouldBe(21);
    }

    private void Decline(int status, params Route[] routes)
    {
        foreach (var route in routes)
        {
            GitHub.Fail(route, Reply.Error(status, "Sorry, this is taking too long to generate."), times: 100);
        }
    }
}
