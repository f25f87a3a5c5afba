using System.Text.Json.Nodes;
using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>What a pull request can and cannot do to the check that guards it.</summary>
public sealed class GateTests : ActionTest
{
    private const string Configuration = ".migration-check.toml";
    private const string Off = "[rules]\nDM-18 = \"off\"\n";

    [Theory]
    [InlineData(Off, "DM-18 keeps the severity")]
    [InlineData("[rules]\nnot-null-fails = \"warning\"\n", "DM-18 keeps the severity")]
    [InlineData("exclude = [\"db/**\"]\n", "The changed configuration hides findings")]
    public async Task A_named_rule_holds_against_the_pull_request_s_configuration(string toml, string notice)
    {
        Input("rules", "DM-18");

        await RunAsync(Base.With(Second, Failing).With(Configuration, toml), exitCode: 1);

        Comment.ShouldContain("1 error, 1 migration checked");
        Comment.ShouldContain(notice);
    }

    [Fact]
    public async Task A_file_that_cannot_be_read_does_not_open_the_gate()
    {
        Input("rules", "DM-18");
        var head = Base.With(Second, Failing)
            .With("db/migrations/003_link.sql", "../missing.sql", Entry.LinkMode)
            .With(Configuration, "exclude = [\"db/**\"]\n");

        var run = await RunAsync(head, exitCode: 2);

        run.Log.ShouldContain("Merge the change to the configuration first.");
    }

    [Fact]
    public async Task A_change_can_repair_the_configuration_along_with_a_migration_that_is_checked()
    {
        Input("rules", "DM-18");
        Base = Base.With(Configuration, "baseline = \"missing.sql\"\n");

        await RunAsync(Base.With(Second, Safe).Without(Configuration), exitCode: 0);

        Comment.ShouldContain("could not be checked under the base's configuration");
    }

    [Fact]
    public async Task A_severity_that_the_base_raised_cannot_be_taken_back()
    {
        Input("rules", "DM-18");
        Base = Base.With(Configuration, "[rules]\nDM-18 = \"error\"\n");
        const string Doubtful = "UPDATE users SET name = '' WHERE id > 5; ALTER TABLE users ALTER name SET NOT NULL;";

        var run = await RunAsync(Base.With(Second, Doubtful).Without(Configuration), exitCode: 1);

        run.Outputs["errors"].ShouldBe("1");
    }

    [Fact]
    public async Task A_merged_configuration_can_turn_a_named_rule_off_but_not_silently()
    {
        Input("rules", "DM-18");
        Base = Base.With(Configuration, Off);

        await RunAsync(Base.With(Second, Failing), exitCode: 0);

        Comment.ShouldContain("the merged configuration turns that rule off");
    }

    [Fact]
    public async Task A_finding_of_a_named_rule_can_still_be_acknowledged_in_the_configuration()
    {
        Input("rules", "DM-18");
        const string Entry = $"[[acknowledge]]\nrule = \"DM-18\"\nfile = \"{Second}\"\nreason = \"no users yet\"\n";

        await RunAsync(Base.With(Second, Failing).With(Configuration, Entry), exitCode: 0);

        Comment.ShouldContain("no users yet");
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("DM-18", 1)]
    public async Task A_change_behind_a_linked_configuration_counts_as_a_change_to_it(string rules, int exitCode)
    {
        Input("rules", rules);
        Base = Base.With(Configuration, "ci/checks", Entry.LinkMode)
            .With("ci/checks", "../settings/checks.txt", Entry.LinkMode)
            .With("settings/checks.txt", "# Defaults\n");

        await RunAsync(Base.With(Second, Failing).With("settings/checks.txt", Off), exitCode);

        Comment.ShouldContain($"changes [`{Configuration}`]");
    }

    [Fact]
    public async Task A_change_to_the_link_s_target_alone_is_annotated()
    {
        Base = Base.With(Configuration, "ci/checks.toml", Entry.LinkMode).With("ci/checks.toml", "# Defaults\n");

        var run = await RunAsync(Base.With("ci/checks.toml", Off), exitCode: 0);

        run.Commands.ShouldHaveSingleItem().ShouldContain($"This change edits {Configuration}");
    }

    [Fact]
    public async Task An_acknowledged_finding_opens_no_code_scanning_alert()
    {
        Input("sarif-file", "results.sarif");
        const string Sql = $"-- verify: ack DM-18 no users yet\n{Failing}";
        var head = Base.With(Second, Sql).With("db/migrations/003_note.sql", "ALTER TABLE users ADD name text;\n");

        await RunAsync(head, exitCode: 1);

        var sarif = JsonNode.Parse(await File.ReadAllTextAsync(Runner.PathOf("workspace/results.sarif")))!;
        var result = sarif["runs"]![0]!["results"]!.AsArray().ShouldHaveSingleItem()!;
        result.ToJsonString().ShouldContain("003_note.sql");
        Comment.ShouldContain("no users yet");
    }
}
