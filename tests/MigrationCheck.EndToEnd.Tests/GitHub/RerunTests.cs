using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>Several runs and steps work on one pull request, and not in the order of its commits.</summary>
public sealed class RerunTests : ActionTest
{
    private const string RunId = "GITHUB_RUN_ID";

    [Theory]
    [InlineData(Failing, 1, Safe, 0)]
    [InlineData(Safe, 0, Failing, 1)]
    public async Task A_re_run_judges_its_own_commit_and_leaves_the_newer_comment(
        string oldSql,
        int oldExit,
        string newSql,
        int newExit
    )
    {
        NewerHead = Base.With(Second, newSql);
        await RunAsync(NewerHead, newExit);
        var newerComment = Comment;
        var oldHead = Base.With(Second, oldSql);

        var run = await RunAsync(oldHead, oldExit);

        Comment.ShouldBe(newerComment);
        run.Summary.ShouldContain(oldHead.Sha[..7]);
        run.Commands.ShouldContain(line => line.StartsWith("::notice") && line.Contains("has a newer commit"));
    }

    [Fact]
    public async Task A_re_run_that_reaches_no_verdict_leaves_the_newer_comment()
    {
        NewerHead = Base.With(Second, Safe);
        await RunAsync(NewerHead, exitCode: 0);
        GitHub.Fail(Route.Tree, Reply.Error(404, "Not Found"));

        await RunAsync(Base.With(Second, Failing), exitCode: 2);

        Comment.ShouldContain("No problems found");
    }

    [Fact]
    public async Task A_push_between_two_attempts_to_write_stops_the_second()
    {
        var newerComment = GitHub.AddComment(GitHub.Login, "<!-- migration-check -->\nA newer verdict");
        GitHub.Fail(Route.Patch, Reply.Error(502, "Server Error"));
        GitHub.BeforeAnswer = route =>
        {
            if (route == Route.Patch)
            {
                GitHub.Head = Base.With(Second, Failing);
            }
        };

        await RunAsync(Base.With(Second, Safe), exitCode: 0);

        Comment.ShouldBe(newerComment.Body);
    }

    [Fact]
    public async Task When_the_pull_request_cannot_be_read_the_run_ids_tell_which_is_newer()
    {
        GitHub.Fail(Route.Pull, Reply.Error(404, "Not Found"), times: 100);
        Variables[RunId] = "30000000001";
        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        Variables[RunId] = "9000000000";
        await RunAsync(Base.With(Second, Safe), exitCode: 0);
        Comment.ShouldContain("will fail");

        Variables[RunId] = "30000000002";
        await RunAsync(Base.With(Second, Safe), exitCode: 0);
        Comment.ShouldContain("No problems found");
    }

    [Fact]
    public async Task A_step_that_checks_other_paths_does_not_withdraw_the_first_step_s_verdict()
    {
        Variables[RunId] = "7";
        Base = Base.With("billing/migrations/001_invoices.sql", "CREATE TABLE invoices (id int);");
        var head = Base.With(Second, Failing);
        Input("paths", "db");
        await RunAsync(head, exitCode: 1);

        Input("paths", "billing");
        await RunAsync(head, exitCode: 0);
        Comment.ShouldContain("will fail");

        await RunAsync(
            head.With("billing/migrations/002_total.sql", "ALTER TABLE invoices ADD total int;"),
            exitCode: 0
        );
        GitHub.Comments.Select(comment => comment.Body.Contains("will fail")).ShouldBe([true, false]);
    }
}
