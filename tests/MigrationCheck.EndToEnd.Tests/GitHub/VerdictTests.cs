using System.Text.Json.Nodes;
using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

public sealed class VerdictTests : ActionTest
{
    private const string Configuration = ".migration-check.toml";

    [Theory]
    [InlineData("pull_request", false)]
    [InlineData("pull_request_target", false)]
    [InlineData("pull_request", true)]
    public async Task A_failing_migration_gets_a_comment_an_annotation_a_summary_and_outputs(
        string eventName,
        bool enterprise
    )
    {
        (EventName, GitHub.IsEnterprise) = (eventName, enterprise);
        var head = Base.With(Second, Failing);

        var run = await RunAsync(head, exitCode: 1);

        Comment.ShouldContain("will fail");
        Comment.ShouldContain($"[2]({GitHub.ServerUrl}/Codertocat/Hello-World/blob/{head.Sha}/{Second}#L2)");
        Comment.ShouldContain("```sql\nALTER TABLE users");
        Comment.ShouldContain("-- verify: ack DM-18 <reason>");
        run.Summary.ShouldBe(Comment);
        run.Commands.ShouldHaveSingleItem()
            .ShouldStartWith($"::error file={Second},line=2,col=19,title=DM-18 not-null-fails::");
        run.Outputs.ShouldBe(
            new Dictionary<string, string>
            {
                ["success"] = "false",
                ["summary"] = "A migration will fail on a table that has rows: 1 error, 1 migration checked.",
                ["errors"] = "1",
                ["warnings"] = "0",
            }
        );
    }

    [Fact]
    public async Task A_safe_migration_gets_a_short_all_clear()
    {
        var run = await RunAsync(Base.With(Second, Safe), exitCode: 0);

        Comment.ShouldContain("✅ No problems found");
        Comment.Length.ShouldBeLessThan(200);
        run.Outputs["success"].ShouldBe("true");
    }

    [Theory]
    [InlineData(Second, "DO $$ BEGIN EXECUTE format('ALTER TABLE %I ADD x int NOT NULL', current_user); END $$;")]
    [InlineData("db/migrations/002_backfill.ts", "export const up = () => {};\n")]
    public async Task What_could_not_be_analyzed_is_no_all_clear(string path, string text)
    {
        await RunAsync(Base.With(path, text), exitCode: 0);

        Comment.ShouldContain("Not everything could be checked");
        Comment.ShouldContain(path);
    }

    [Fact]
    public async Task A_pull_request_without_migrations_gets_no_comment_and_reads_no_history()
    {
        var run = await RunAsync(Base.With("README.md", "# Store\n"), exitCode: 0);

        GitHub
            .Exchanges.Select(exchange => exchange.Route)
            .ShouldBe([Route.Pull, Route.Reference, Route.Compare, Route.Comments]);
        run.Outputs["summary"].ShouldBe("No migrations to check.");
    }

    [Fact]
    public async Task An_acknowledged_finding_passes_and_stays_in_sight()
    {
        var run = await RunAsync(
            Base.With(Second, "-- verify: ack DM-18 nobody has signed up yet\n" + Failing),
            exitCode: 0
        );

        Comment.ShouldContain("<summary>Acknowledged (1)</summary>");
        Comment.ShouldContain("nobody has signed up yet");
        run.Log.ShouldContain("nobody has signed up yet");
        run.Commands.ShouldBeEmpty();
    }

    [Fact]
    public async Task An_acknowledgement_without_a_reason_is_pointed_out()
    {
        await RunAsync(Base.With(Second, "-- verify: ack DM-18\n" + Failing), exitCode: 1);

        Comment.ShouldContain("**Note**\n\n- [`002_company.sql:1`]");
    }

    [Theory]
    [InlineData("none", Failing, 0)]
    [InlineData("error", "UPDATE users SET name = '' WHERE id > 5; ALTER TABLE users ALTER name SET NOT NULL;", 0)]
    [InlineData(" Warning ", "UPDATE users SET name = '' WHERE id > 5; ALTER TABLE users ALTER name SET NOT NULL;", 1)]
    public async Task Fail_on_decides_the_exit_code_and_not_the_comment(string failOn, string sql, int exitCode)
    {
        Input("fail-on", failOn);

        var run = await RunAsync(Base.With(Second, sql), exitCode);

        Comment.ShouldContain("**DM-18**");
        run.Outputs["success"].ShouldBe(exitCode == 0 ? "true" : "false");
    }

    [Fact]
    public async Task A_single_rule_reports_nothing_else()
    {
        Base = Base.With("db/migrations/001_users_b.sql", "ALTER TABLE users ALTER name SET NOT NULL;")
            .With("db/migrations/001_users_c.sql", "ALTER TABLE users ALTER name DROP NOT NULL;");
        var head = Base.With(
            Second,
            Failing + "CREATE INDEX ON users (id, name);\nALTER TABLE users DROP COLUMN name;\n"
        );
        await RunAsync(head, exitCode: 1);
        Comment.ShouldContain("Historical context");

        Input("rules", "not-null-fails");
        var run = await RunAsync(head, exitCode: 1);

        (Comment + run.Log).Replace("DM-18", "").ShouldNotContain("DM-");
    }

    [Theory]
    [InlineData("billing/migrations", 0)]
    [InlineData("./billing/", 0)]
    [InlineData("billing/**/*.sql, db/**", 1)]
    [InlineData("billing\ndb\n", 1)]
    [InlineData("!db/**", 0)]
    public async Task Paths_choose_the_histories(string paths, int exitCode)
    {
        Input("paths", paths);

        var run = await RunAsync(
            Base.With(Second, Failing).With("billing/migrations/001_invoices.sql", "CREATE TABLE invoices (id int);"),
            exitCode
        );

        run.Log.ShouldContain("billing/migrations");
    }

    [Fact]
    public async Task Paths_that_match_nothing_are_logged_and_nothing_is_posted()
    {
        Input("paths", "db/migratoins");

        var run = await RunAsync(Base.With(Second, Failing), exitCode: 0);

        run.Log.ShouldContain("'db/migratoins' in the input 'paths' matches no file");
        run.Commands.ShouldBeEmpty();
        GitHub.Comments.ShouldBeEmpty();
    }

    [Fact]
    public async Task Paths_keep_a_file_that_is_never_run()
    {
        Input("paths", "db");

        await RunAsync(Base.With("db/migrations/company.sql", Failing), exitCode: 0);

        Comment.ShouldContain("Not everything could be checked");
    }

    [Fact]
    public async Task The_configuration_is_read_without_a_checkout()
    {
        Base = Base.With("ci/checks.toml", "exclude = [\"db/**\"]\n");
        Input("config", "./ci/checks.toml");

        await RunAsync(Base.With(Second, Failing), exitCode: 0);

        GitHub.Comments.ShouldBeEmpty();
    }

    [Theory]
    [InlineData("exclude = [\"db/**\"]\n")]
    [InlineData("[rules]\nDM-18 = \"off\"\n")]
    public async Task The_comment_says_when_the_pull_request_changes_the_configuration(string toml)
    {
        await RunAsync(Base.With(Second, Failing).With(Configuration, toml), exitCode: 0);

        Comment.ShouldContain($"This pull request changes [`{Configuration}`]");
    }

    [Fact]
    public async Task The_suggested_entry_for_the_configuration_acknowledges_the_finding()
    {
        Base = Snapshot.Empty.With("db/migration/V1__users.sql", CreateUsers);
        var head = Base.With("db/migration/V2__company.sql", Failing);
        await RunAsync(head, exitCode: 1);
        var entry = Comment.Split("```toml\n")[1].Split("```")[0];

        await RunAsync(head.With(Configuration, entry.Replace("<reason>", "the table is empty")), exitCode: 0);

        Comment.ShouldContain("the table is empty");
    }

    [Theory]
    [InlineData("fail-on", "never", "error, warning, none")]
    [InlineData("comment", "maybe", "true, false")]
    [InlineData("rules", "DM-18,DM-99", "DM-18 (not-null-fails)")]
    [InlineData("token", "", "GITHUB_TOKEN")]
    [InlineData("config", "missing.toml", "missing.toml")]
    public async Task An_invalid_input_says_what_is_valid(string input, string value, string expected)
    {
        Input(input, value);

        var run = await RunAsync(Base.With(Second, Safe), exitCode: 2);

        run.Commands.ShouldHaveSingleItem().ShouldContain(expected);
        run.Outputs["success"].ShouldBe("false");
    }

    [Fact]
    public async Task The_token_can_come_from_the_environment()
    {
        Input("token", "");
        Variables["GITHUB_TOKEN"] = LoopbackGitHub.Token + "\n";

        await RunAsync(Base.With(Second, Safe), exitCode: 0);

        Comment.ShouldContain("No problems found");
    }

    [Fact]
    public async Task Another_event_names_the_ones_that_work()
    {
        EventName = "release";

        var run = await RunAsync(Base, exitCode: 2);

        run.Log.ShouldContain("pull_request, pull_request_target or merge_group");
    }

    [Fact]
    public async Task Sarif_replaces_a_link_rather_than_writing_through_it()
    {
        Input("sarif-file", "out/results.sarif");
        Runner.Write("elsewhere", "untouched").Write("workspace/out/other", "");
        File.CreateSymbolicLink(Runner.PathOf("workspace/out/results.sarif"), Runner.PathOf("elsewhere"));

        await RunAsync(Base.With(Second, Failing), exitCode: 1);

        var sarif = JsonNode.Parse(await File.ReadAllTextAsync(Runner.PathOf("workspace/out/results.sarif")))!;
        ((string?)sarif["runs"]![0]!["results"]![0]!["ruleId"]).ShouldBe("DM-18");
        (await File.ReadAllTextAsync(Runner.PathOf("elsewhere"))).ShouldBe("untouched");
    }

    [Fact]
    public async Task Five_thousand_findings_fit_every_limit_with_true_totals()
    {
        var sql = string.Concat(
            Enumerable.Range(1, 5_000).Select(i => $"ALTER TABLE users ADD COLUMN c{i} int NOT NULL;\n")
        );

        var run = await RunAsync(Base.With(Second, sql), exitCode: 1);

        Comment.ShouldContain("5,000 errors");
        run.Outputs["errors"].ShouldBe("5000");
        run.Commands.Count.ShouldBe(10);
        run.Log.ShouldContain("c5000");
        System.Text.Encoding.UTF8.GetByteCount(run.Summary).ShouldBeLessThan(1 << 20);
    }

    [Fact]
    public async Task Names_paths_and_reasons_give_the_runner_no_commands()
    {
        var head = Base.With(
                "db/migrations/002_a,b\n::notice::x.sql",
                "ALTER TABLE users ADD \"x\n::notice::y ##[notice]z\" int NOT NULL;"
            )
            .With("db/migrations/003_c.sql", "-- verify: ack DM-18 ##[notice]ask @octocat\n" + Failing);

        var run = await RunAsync(head, exitCode: 1);

        run.Commands.ShouldHaveSingleItem()
            .ShouldStartWith("::error file=db/migrations/002_a%2Cb%0A%3A%3Anotice%3A%3Ax.sql,line=1,");
        run.Log.ShouldNotContain("##[");
        run.Outputs.Keys.ShouldBe(["success", "summary", "errors", "warnings"]);
        Comment.ShouldNotContain("@octocat");
    }
}
