using System.Text.Json.Nodes;
using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>Both the pull request and the base branch change one file.</summary>
public sealed class SharedFileTests : ActionTest
{
    private const string Journal = "drizzle/meta/_journal.json";
    private const string Changelog = "db/changelog/changelog.xml";
    private const string FormattedChangelog = "db/changelog/changelog.sql";
    private const string NeedsCompany = "COMMENT ON COLUMN users.company IS 'Employer';\n";
    private const string FormattedStart = $"--liquibase formatted sql\n\n--changeset shop:1\n{CreateUsers}";

    [Theory]
    [InlineData("\n")]
    [InlineData("")]
    public async Task A_journal_has_the_entries_of_both_sides(string lineBreak)
    {
        BranchPoint = Snapshot.Empty.With("drizzle/0000_users.sql", CreateUsers).With(Journal, JournalOf(lineBreak));
        Base = BranchPoint
            .With("drizzle/0001_company.sql", Safe)
            .With(Journal, JournalOf(lineBreak, ("0001_company", 2)));
        var head = BranchPoint
            .With("drizzle/0001_note.sql", NeedsCompany)
            .With(Journal, JournalOf(lineBreak, ("0001_note", 3)));

        var run = await RunAsync(head, exitCode: 0);

        run.Outputs["summary"].ShouldBe("No problems found: 1 migration checked.");
        Comment.ShouldContain("which git reports as a conflict");
    }

    [Fact]
    public async Task A_changelog_includes_the_files_of_both_sides()
    {
        BranchPoint = Snapshot.Empty.With("db/changelog/users.sql", CreateUsers).With(Changelog, ChangelogOf("users"));
        Base = BranchPoint.With("db/changelog/company.sql", Safe).With(Changelog, ChangelogOf("users", "company"));
        var head = BranchPoint
            .With("db/changelog/note.sql", NeedsCompany)
            .With(Changelog, ChangelogOf("users", "note"));

        var run = await RunAsync(head, exitCode: 0);

        run.Outputs["summary"].ShouldBe("No problems found: 1 migration checked.");
    }

    [Fact]
    public async Task An_entry_that_was_squashed_into_the_base_is_not_repeated()
    {
        const string Company = $"--changeset shop:2\n{Safe}";
        BranchPoint = Snapshot.Empty.With(FormattedChangelog, FormattedStart);
        Base = BranchPoint.With(FormattedChangelog, $"{FormattedStart}{Company}--changeset shop:3\nSELECT 1;\n");

        var run = await RunAsync(BranchPoint.With(FormattedChangelog, FormattedStart + Company), exitCode: 0);

        run.Outputs["summary"].ShouldBe("No migrations to check.");
    }

    [Fact]
    public async Task An_entry_that_both_sides_add_before_their_own_runs_once()
    {
        const string Shared = $"{FormattedStart}--changeset shop:2\n{Safe}";
        BranchPoint = Snapshot.Empty.With(FormattedChangelog, FormattedStart);
        Base = BranchPoint.With(FormattedChangelog, $"{Shared}--changeset ann:3\nSELECT 1;\n");
        var head = BranchPoint.With(FormattedChangelog, $"{Shared}--changeset bob:3\n{NeedsCompany}");

        var run = await RunAsync(head, exitCode: 0);

        run.Outputs["summary"].ShouldBe("No problems found: 1 migration checked.");
    }

    [Fact]
    public async Task A_finding_in_a_merged_file_points_at_its_line_in_the_head()
    {
        BranchPoint = Snapshot.Empty.With(FormattedChangelog, FormattedStart);
        Base = BranchPoint.With(
            FormattedChangelog,
            $"{FormattedStart}--changeset ann:2\nALTER TABLE users\nADD company text;\n"
        );
        var head = BranchPoint.With(FormattedChangelog, $"{FormattedStart}--changeset bob:2\n{Safe}");

        var run = await RunAsync(head, exitCode: 1);

        Comment.ShouldContain($"/blob/{head.Sha}/{FormattedChangelog}#L6");
        Comment.ShouldNotContain("DM-36");
        run.Commands.ShouldContain(line => line.StartsWith($"::error file={FormattedChangelog},line=6,"));
    }

    [Fact]
    public async Task The_edits_of_a_merged_file_point_at_their_lines_in_the_head()
    {
        BranchPoint = Snapshot.Empty.With(FormattedChangelog, FormattedStart);
        Base = BranchPoint.With(FormattedChangelog, $"{FormattedStart}--changeset ann:2\nSELECT 1;\n");
        var head = $"{FormattedStart}--changeset bob:2\nALTER TABLE users\nADD due date NOT NULL;\n";

        var result = await OnlySarifResultAsync(BranchPoint.With(FormattedChangelog, head));

        var region = result["fixes"]![0]!["artifactChanges"]![0]!["replacements"]![0]!["deletedRegion"]!;
        region["startLine"]!.GetValue<int>().ShouldBe(6);
        region["endLine"]!.GetValue<int>().ShouldBe(7);
    }

    [Fact]
    public async Task A_statement_that_the_base_changes_too_has_no_edits()
    {
        const string Script = "db/migration/R__due.sql";
        const string Original = "ALTER TABLE users\nADD IF NOT EXISTS\n-- The day\ndue\ndate\nNULL;\n";
        BranchPoint = Snapshot.Empty.With("db/migration/V1__users.sql", CreateUsers).With(Script, Original);
        Base = BranchPoint.With(Script, Original.Replace("ADD", "ADD COLUMN"));
        var head = Original.Replace("due", "paid").Replace("NULL", "NOT NULL");

        var result = await OnlySarifResultAsync(BranchPoint.With(Script, head));

        result["properties"]!["fix"].ShouldNotBeNull();
        result["fixes"].ShouldBeNull();
    }

    [Fact]
    public async Task Settings_that_both_sides_add_apply_together()
    {
        const string Configuration = ".migration-check.toml";
        BranchPoint = Base.With(Configuration, "# Settings\n[rules]\n");
        Base = BranchPoint.With(Configuration, "# Settings\n[rules]\nDM-18 = \"warning\"\n");
        var head = BranchPoint.With(Second, Failing).With(Configuration, "pg-version = 17\n# Settings\n[rules]\n");

        var run = await RunAsync(head, exitCode: 0);

        run.Outputs["warnings"].ShouldBe("1");
        Comment.ShouldNotContain("conflict");
    }

    [Fact]
    public async Task A_real_conflict_is_no_all_clear()
    {
        const string Script = "db/migration/R__names.sql";
        BranchPoint = Snapshot.Empty.With("db/migration/V1__users.sql", CreateUsers).With(Script, "SELECT 1;\n");
        Base = BranchPoint.With(Script, "SELECT 2;\n");

        await RunAsync(BranchPoint.With(Script, "SELECT 3;\n"), exitCode: 0);

        Comment.ShouldContain("Not everything could be checked");
        Comment.ShouldContain("conflicts with the base branch");
    }

    private async Task<JsonNode> OnlySarifResultAsync(Snapshot head)
    {
        Input("sarif-file", "results.sarif");
        await RunAsync(head, exitCode: 1);
        var sarif = JsonNode.Parse(await File.ReadAllTextAsync(Runner.PathOf("workspace/results.sarif")))!;
        return sarif["runs"]![0]!["results"]!.AsArray().ShouldHaveSingleItem()!;
    }

    private static string JournalOf(string lineBreak, params (string Tag, int When)[] added)
    {
        var entries = added
            .Prepend((Tag: "0000_users", When: 1))
            .Select(entry => $"{{\n\"when\": {entry.When},\n\"tag\": \"{entry.Tag}\",\n\"breakpoints\": true\n}}");
        var journal = $"{{\n\"dialect\": \"postgresql\",\n\"entries\": [\n{string.Join(",\n", entries)}\n]\n}}";
        return journal.Replace("\n", lineBreak);
    }

    private static string ChangelogOf(params string[] names)
    {
        var includes = names.Select(name => $"  <include file=\"{name}.sql\" relativeToChangelogFile=\"true\"/>\n");
        return $"<databaseChangeLog>\n{string.Concat(includes)}</databaseChangeLog>\n";
    }
}
