using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>What the action promises for SQL files holds for migrations in other languages too.</summary>
public sealed class MigrationsInCodeTests : ActionTest
{
    private const string Company = "db/migrate/2_add_company.rb";
    private const string Note = "db/migrate/3_add_note.rb";
    private const string AddRequired = "ALTER TABLE users ADD company text NOT NULL";

    private static readonly string Required = Rails("add_column :users, :company, :text, null: false");

    public MigrationsInCodeTests() => Base = Snapshot.Empty.With("db/migrate/1_users.rb", Rails("create_table :users"));

    public static TheoryData<string, string, string> Migrations =>
        new()
        {
            { Company, Required, "# verify: ack DM-18 <reason>" },
            {
                "db/changelog/changes/2.xml",
                "<databaseChangeLog><changeSet id='2' author='a'>"
                    + $"<sql>{AddRequired}</sql></changeSet></databaseChangeLog>",
                "<!-- verify: ack DM-18 <reason> -->"
            },
            {
                "db/changelog/changes/2.yaml",
                "databaseChangeLog:\n"
                    + $"- changeSet: {{ id: 2, author: a, changes: [{{ sql: {{ sql: {AddRequired} }} }}] }}\n",
                "# verify: ack DM-18 <reason>"
            },
        };

    [Theory]
    [MemberData(nameof(Migrations))]
    public async Task The_comment_offers_an_acknowledgement_that_works_in_the_file(
        string path,
        string text,
        string acknowledgement
    )
    {
        AddChangelog();
        await RunAsync(Base.With(path, text), exitCode: 1);
        Comment.ShouldContain($"`{acknowledgement}`");

        var acknowledged = $"{acknowledgement.Replace("<reason>", "no users yet")}\n{text}";
        await RunAsync(Base.With(path, acknowledged), exitCode: 0);

        Comment.ShouldContain("Every finding is acknowledged");
    }

    [Fact]
    public async Task A_finding_in_JSON_is_acknowledged_in_the_configuration()
    {
        const string Json = $$"""
            { "databaseChangeLog": [
              { "changeSet": { "id": "2", "author": "a", "changes": [{ "sql": { "sql": "{{AddRequired}}" } }] } }
            ] }
            """;
        AddChangelog();

        await RunAsync(Base.With("db/changelog/changes/2.json", Json), exitCode: 1);

        Comment.ShouldContain("[[acknowledge]]");
        Comment.ShouldNotContain("verify: ack");
    }

    [Theory]
    [InlineData("pull_request", "1 migration")]
    [InlineData("workflow_dispatch", "2 migrations")]
    public async Task A_migration_outside_the_paths_is_replayed_but_not_reported(string eventName, string count)
    {
        EventName = eventName;
        Input("paths", $"!{Company}");
        var head = Base.With(Company, Required).With(Note, Rails("change_column_default :users, :company, 'none'"));

        var run = await RunAsync(head, exitCode: 0);

        run.Outputs["summary"].ShouldBe($"No problems found: {count} checked.");
    }

    [Fact]
    public async Task A_migration_inside_the_paths_is_reported_beside_one_outside()
    {
        Input("paths", Company);
        var head = Base.With(Company, Required).With(Note, Rails("add_column :users, :note, :text, null: false"));

        await RunAsync(head, exitCode: 1);

        Comment.ShouldContain("1 error, 1 migration checked");
    }

    private static string Rails(string call) =>
        $"class Step < ActiveRecord::Migration[7.1]\n  def change\n    {call}\n  end\nend\n";

    private void AddChangelog()
    {
        const string IncludeAll = "<includeAll path='changes' relativeToChangelogFile='true'/>";
        Base = Base.With("db/changelog/changelog.xml", $"<databaseChangeLog>{IncludeAll}</databaseChangeLog>")
            .With("db/changelog/changes/1.sql", CreateUsers);
    }
}
