using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>Events that have no pull request. For a push, <c>Base</c> is the commit before it.</summary>
public sealed class EventTests : ActionTest
{
    private const string NoCommit = "0000000000000000000000000000000000000000";
    private const string LostCommit = "1234567890123456789012345678901234567890";
    private const string Feature = "refs/heads/feature/company";
    private const string Third = "db/migrations/003_note.sql";
    private const string AddNote = "ALTER TABLE users ADD note text;\n";

    public EventTests() => EventName = "push";

    [Fact]
    public async Task A_push_is_checked_without_a_comment()
    {
        var run = await RunAsync(Base.With(Second, Failing), exitCode: 1);

        run.Summary.ShouldContain("1 error, 1 migration checked");
        GitHub.RequestsFor(Route.Comments).ShouldBeEmpty();
    }

    [Fact]
    public async Task A_push_is_not_blamed_for_earlier_migrations()
    {
        Base = Base.With(Second, Failing);

        var run = await RunAsync(Base.With(Third, AddNote), exitCode: 0);

        run.Outputs["summary"].ShouldBe("No problems found: 1 migration checked.");
    }

    [Theory]
    [InlineData(NoCommit)]
    [InlineData(LostCommit)]
    public async Task A_branch_without_an_earlier_commit_is_checked_against_the_default_branch(string before)
    {
        EventFields["ref"] = Feature;
        EventFields["before"] = before;
        Tip = Base.With(Second, Safe);

        var run = await RunAsync(Base.With("db/migrations/003_company.sql", Safe), exitCode: 1);

        run.Summary.ShouldContain($"`master` at {Tip.Sha[..7]}");
    }

    [Fact]
    public async Task An_amended_migration_on_a_branch_is_new_and_not_an_edit()
    {
        EventFields["ref"] = Feature;
        EventFields["forced"] = true;
        Tip = Base;
        BranchPoint = Base;
        Base = Base.With(Second, Failing);

        var run = await RunAsync(Base.With(Second, Safe), exitCode: 0);

        run.Outputs["summary"].ShouldBe("No problems found: 1 migration checked.");
    }

    [Fact]
    public async Task A_force_push_that_drops_a_migration_from_the_default_branch_is_reported()
    {
        EventFields["forced"] = true;
        BranchPoint = Base;
        Base = Base.With(Second, Safe);

        var run = await RunAsync(BranchPoint, exitCode: 0);

        run.Summary.ShouldContain("DM-36");
    }

    [Fact]
    public async Task The_first_push_deploys_to_an_empty_database()
    {
        EventFields["before"] = NoCommit;

        var run = await RunAsync(Base.With(Second, Failing), exitCode: 0);

        run.Outputs["summary"].ShouldBe("No problems found: 2 migrations checked.");
    }

    [Fact]
    public async Task The_default_branch_is_audited_when_its_earlier_commit_is_lost()
    {
        EventFields["before"] = LostCommit;

        var run = await RunAsync(Base.With(Second, Failing), exitCode: 1);

        run.Summary.ShouldContain("as in an audit");
    }

    [Theory]
    [InlineData("ref", "refs/tags/v1.0", "of a tag")]
    [InlineData("after", NoCommit, "deletes a branch")]
    public async Task A_tag_or_a_deletion_passes_and_says_why(string field, string value, string reason)
    {
        EventFields[field] = value;

        var run = await RunAsync(Base.With(Second, Failing), exitCode: 0);

        run.Summary.ShouldContain(reason);
        GitHub.Exchanges.ShouldBeEmpty();
    }

    [Theory]
    [InlineData("workflow_dispatch", "db/migrations/{0}_step.sql")]
    [InlineData("schedule", "prisma/migrations/{0}_step/migration.sql")]
    public async Task An_event_without_a_change_audits_in_few_requests(string eventName, string pathPattern)
    {
        EventName = eventName;
        string PathOf(int number) => pathPattern.Replace("{0}", $"{20240101000000 + number}");
        var commit = Snapshot
            .Empty.WithMany(450, PathOf, i => $"CREATE TABLE t{i} (id int);\n")
            .With(PathOf(200), "ALTER TABLE t1 ADD company text NOT NULL;\n");

        var run = await RunAsync(commit, exitCode: 1);

        run.Summary.ShouldContain("1 error, 450 migrations checked");
        GitHub.Exchanges.Count.ShouldBeLessThanOrEqualTo(8);
    }

    [Fact]
    public async Task An_audit_that_finds_no_migrations_is_no_all_clear()
    {
        EventName = "workflow_dispatch";
        Input("paths", "billing");

        var run = await RunAsync(Base, exitCode: 2);

        run.Log.ShouldContain("No PostgreSQL migrations were found to audit.");
    }
}
