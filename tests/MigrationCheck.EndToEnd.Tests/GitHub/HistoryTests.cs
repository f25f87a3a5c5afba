using System.Text;
using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

public sealed class HistoryTests : ActionTest
{
    // Only a history that was read knows that these columns hold no NULL.
    private const string Required =
        "CREATE TABLE users (id int PRIMARY KEY, name text NOT NULL, \"prénom\" text NOT NULL);\n";
    private const string NeedsHistory = "ALTER TABLE users ALTER name SET NOT NULL, ALTER \"prénom\" SET NOT NULL;\n";

    [Fact]
    public async Task Six_hundred_migrations_take_few_requests_without_a_checkout()
    {
        Base = Snapshot.Empty.WithMany(
            600,
            i => $"prisma/migrations/{20240101000000 + i}_step/migration.sql",
            i => $"CREATE TABLE t{i} (id int NOT NULL);\n"
        );
        GitHub.AddComment(GitHub.Login, "<!-- migration-check -->");

        await RunAsync(
            Base.With(
                "prisma/migrations/20250101000000_new/migration.sql",
                "ALTER TABLE t1 ALTER id SET NOT NULL; ALTER TABLE t600 ALTER id SET NOT NULL;"
            ),
            exitCode: 0
        );

        Comment.ShouldContain("No problems found");
        GitHub.Exchanges.Count.ShouldBeLessThanOrEqualTo(15);
        GitHub.RequestsFor(Route.Tree).Count.ShouldBe(1);
    }

    [Fact]
    public async Task A_checkout_saves_every_download()
    {
        var head = Base.With(Second, Failing);
        CheckOut(head);

        await RunAsync(head, exitCode: 1);

        GitHub
            .Exchanges.Select(exchange => exchange.Route)
            .ShouldBe([Route.Pull, Route.Reference, Route.Compare, Route.Tree, Route.Comments, Route.Pull, Route.Post]);
    }

    [Fact]
    public async Task Workspace_files_of_another_commit_are_not_trusted()
    {
        EventName = "pull_request_target";
        CheckOut(Base.With(First, "CREATE TABLE users (company text);").With(Second, Safe));

        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        Comment.ShouldContain("**DM-18**");
    }

    [Fact]
    public async Task Migrations_that_the_base_gained_since_the_branch_point_are_history()
    {
        BranchPoint = Base;
        Base = Base.With(Second, "ALTER TABLE users ADD company text NOT NULL DEFAULT '';");

        var run = await RunAsync(
            BranchPoint.With("db/migrations/003_require.sql", "ALTER TABLE users ALTER company SET NOT NULL;"),
            exitCode: 0
        );

        run.Outputs["summary"].ShouldBe("No problems found: 1 migration checked.");
    }

    [Fact]
    public async Task A_migration_that_reached_the_base_another_way_is_not_new()
    {
        BranchPoint = Base;
        Base = Base.With(Second, Failing);

        await RunAsync(BranchPoint.With(Second, Failing), exitCode: 0);

        GitHub.Comments.ShouldBeEmpty();
    }

    [Fact]
    public async Task An_edited_migration_is_checked()
    {
        Base = Base.With(Second, Safe);

        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        Comment.ShouldContain("**DM-18**");
        Comment.ShouldContain("**DM-36**");
    }

    [Fact]
    public async Task An_edited_repeatable_script_runs_after_its_merged_version()
    {
        Input("fail-on", "warning");
        const string Script = "db/migration/R__names.sql";
        Base = Snapshot
            .Empty.With("db/migration/V1__users.sql", CreateUsers)
            .With(Script, "CREATE OR REPLACE VIEW names AS SELECT id, name FROM users;\n");

        // This text is fine on an empty database, but it drops a column of the view that is deployed.
        await RunAsync(Base.With(Script, "CREATE OR REPLACE VIEW names AS SELECT id FROM users;\n"), exitCode: 1);

        Comment.ShouldContain("DM-46");
        Comment.ShouldContain("1 migration checked");
        Comment.ShouldContain(Script);
        Comment.ShouldNotContain("DM-36");
        GitHub.RequestsFor(Route.Blob).ShouldBeEmpty();
    }

    [Fact]
    public async Task Large_new_files_are_spread_over_several_queries()
    {
        var padding = new string('x', 450_000);
        var head = Base.WithMany(12, i => $"db/migrations/{100 + i}_step.sql", i => $"-- {padding}\nSELECT {i};\n");

        await RunAsync(head, exitCode: 0);

        var replies = GitHub.Exchanges.Where(exchange => exchange.Route == Route.GraphQl);
        replies.Max(exchange => exchange.Reply.Body!.ToJsonString().Length).ShouldBeLessThan(4_300_000);
        Comment.ShouldContain("12 migrations checked");
    }

    [Fact]
    public async Task A_removed_migration_is_reported_and_linked_at_the_base()
    {
        Base = Base.With(Second, Safe);

        await RunAsync(Base.Without(Second), exitCode: 0);

        Comment.ShouldContain("**DM-36**");
        Comment.ShouldContain($"/blob/{Base.Sha}/{Second}");
    }

    [Fact]
    public async Task A_file_renamed_into_the_history_is_checked()
    {
        Base = Base.With("drafts/company.txt", Failing);

        await RunAsync(Base.Moving("drafts/company.txt", Second), exitCode: 1);

        Comment.ShouldContain(Second);
    }

    [Fact]
    public async Task Moving_a_whole_history_makes_no_migration_new()
    {
        Base = Base.With(Second, Failing);

        var run = await RunAsync(
            Base.Moving(First, "sql/migrations/001_users.sql").Moving(Second, "sql/migrations/002_company.sql"),
            exitCode: 0
        );

        run.Outputs["errors"].ShouldBe("0");
    }

    [Theory]
    [InlineData(250, 1)]
    [InlineData(3_100, 3)]
    public async Task A_migration_behind_many_other_files_is_found(int files, int trees)
    {
        BranchPoint = Base;
        Base = Base.With("db/migrations/001_users_more.sql", "CREATE TABLE orders (id int);");

        await RunAsync(
            BranchPoint.WithMany(files, i => $"assets/{i}.txt", i => $"{i}\n").With(Second, Failing),
            exitCode: 1
        );

        GitHub.RequestsFor(Route.Tree).Count.ShouldBe(trees);
        Comment.ShouldContain("1 error, 1 migration checked");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(400)]
    public async Task A_merge_group_is_checked_without_a_comment(int otherFiles)
    {
        EventName = "merge_group";

        var run = await RunAsync(
            Base.WithMany(otherFiles, i => $"assets/{i}.txt", i => $"{i}\n").With(Second, Failing),
            exitCode: 1
        );

        run.Summary.ShouldContain("will fail");
        GitHub.RequestsFor(Route.Comments).ShouldBeEmpty();
    }

    [Fact]
    public async Task A_truncated_tree_is_listed_folder_by_folder()
    {
        Base = Base.WithMany(30, i => $"assets/{i % 3}/{i}.txt", i => $"{i}\n").With(First, Required);
        GitHub.Git.TreeLimit = 20;

        await RunAsync(Base.With(Second, NeedsHistory), exitCode: 0);

        GitHub.RequestsFor(Route.Tree).Count.ShouldBeGreaterThan(2);
        Comment.ShouldContain("No problems found");
    }

    [Theory]
    [InlineData("utf-8", 0)]
    [InlineData("latin1", 0)]
    [InlineData("utf-16", 1)]
    public async Task Files_in_other_encodings_are_read_byte_for_byte(string name, int singleRequests)
    {
        var encoding = Encoding.GetEncoding(name);
        Base = Base.With(First, [.. encoding.GetPreamble(), .. encoding.GetBytes(Required)]);

        await RunAsync(Base.With(Second, NeedsHistory), exitCode: 0);

        Comment.ShouldContain("No problems found");
        GitHub.RequestsFor(Route.Blob).Count.ShouldBe(singleRequests);
    }

    [Fact]
    public async Task A_blob_that_GraphQL_truncates_is_read_whole()
    {
        await RunAsync(Base.With(Second, $"-- {new string('x', 600_000)}\n{Failing}"), exitCode: 1);

        Comment.ShouldContain($"{Second}#L3");
    }

    [Fact]
    public async Task Symbolic_links_are_followed_and_submodules_are_not()
    {
        Base = Base.With("shared/users.txt", Required)
            .With(First, "../../shared/users.txt", Entry.LinkMode)
            .With("db/migrations/000_module.sql", "a", Entry.SubmoduleMode);
        var head = Base.With("shared/company.txt", NeedsHistory + Failing)
            .With(Second, "../../shared/company.txt", Entry.LinkMode)
            .With("db/migrations/003_module.sql", "b", Entry.SubmoduleMode);

        await RunAsync(head, exitCode: 1);

        Comment.ShouldContain("1 error, 1 migration checked");
        Comment.ShouldContain("**DM-18**");
    }

    [Theory]
    [InlineData("../../../outside.sql")]
    [InlineData("002_company.sql")]
    public async Task A_link_that_leaves_the_repository_or_loops_is_refused(string target)
    {
        Runner.Write("outside.sql", Safe);

        var run = await RunAsync(Base.With(Second, target, Entry.LinkMode), exitCode: 2);

        run.Log.ShouldContain($"{Second}: the symbolic link does not lead to a file inside the repository");
    }
}
