using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>The base branch moves on while the event keeps naming an older commit.</summary>
public sealed class BaseBranchTests : ActionTest
{
    private const string Third = "db/migrations/003_company.sql";

    [Theory]
    [InlineData("master")]
    [InlineData("release/2.x#é+50%")]
    public async Task A_column_that_the_base_branch_has_since_added_is_a_failure(string branch)
    {
        GitHub.BaseBranch = branch;
        Tip = Base.With(Second, Safe);

        await RunAsync(Base.With(Third, Safe), exitCode: 1);

        Comment.ShouldContain("will fail");
        Comment.ShouldContain($"`{branch}` at {Tip.Sha[..7]}");
    }

    [Fact]
    public async Task A_migration_that_a_force_push_took_from_the_base_is_part_of_the_change()
    {
        BranchPoint = Base;
        Tip = Base.With("README.md", "# Store\n");
        Base = Base.With(Second, Failing);

        await RunAsync(Base.With(Third, "SELECT 1;\n"), exitCode: 1);

        Comment.ShouldContain("1 error, 2 migrations checked");
    }

    [Fact]
    public async Task A_server_without_git_references_is_asked_for_the_branch()
    {
        Tip = Base.With(Second, Safe);
        GitHub.Fail(Route.Reference, Reply.Error(404, "Not Found"));

        await RunAsync(Base.With(Third, Safe), exitCode: 1);

        Comment.ShouldContain(Tip.Sha[..7]);
    }

    [Fact]
    public async Task Without_the_base_branch_the_event_s_base_stands_in_and_the_comment_says_so()
    {
        IsBaseBranchDeleted = true;

        var run = await RunAsync(Base.With(Second, Safe), exitCode: 0);

        Comment.ShouldContain("The tip of the base branch could not be read");
        Comment.ShouldContain(Base.Sha[..7]);
        run.Commands.ShouldHaveSingleItem().ShouldStartWith("::notice");
    }

    [Fact]
    public async Task A_merged_pull_request_keeps_its_verdict()
    {
        GitHub.IsMerged = true;
        Tip = Base.With(Second, Failing);

        await RunAsync(Tip, exitCode: 1);

        Comment.ShouldContain("This pull request is merged");
    }
}
