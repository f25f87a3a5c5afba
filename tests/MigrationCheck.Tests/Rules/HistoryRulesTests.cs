using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class HistoryRulesTests
{
    private const string Merged = "CREATE TABLE t (a text DEFAULT 'x');\nALTER TABLE t ADD b int;";

    [Fact]
    public void Reverts_come_shortest_first_with_both_migrations()
    {
        var scenario = GivenBase(
            "ALTER TABLE users ALTER name SET NOT NULL;",
            "SELECT 1;\nALTER TABLE users ADD c int NOT NULL;",
            "ALTER TABLE users ALTER name DROP NOT NULL, DROP CONSTRAINT users_c_not_null;"
        );
        var dated = scenario with
        {
            Migrations =
            [
                .. scenario.Migrations.Select(
                    (migration, day) => migration with { CreatedAt = new DateTime(2024, 1, day + 1) }
                ),
            ],
        };

        dated
            .Findings("DM-28")
            .Select(finding => finding.Revert)
            .ShouldBe([
                new Revert("db/3.sql", 2, 1, TimeSpan.FromDays(1)) { IsOnUntouchedTable = true },
                new Revert("db/2.sql", 1, 2, TimeSpan.FromDays(2)) { IsOnUntouchedTable = true },
            ]);
    }

    [Fact]
    public void A_requirement_that_comes_back_in_the_same_file_is_no_revert() =>
        GivenBase(
                "ALTER TABLE users ALTER name SET NOT NULL;",
                "ALTER TABLE users ALTER name DROP NOT NULL; ALTER TABLE users ALTER name SET NOT NULL;"
            )
            .Findings("DM-28")
            .ShouldBeEmpty();

    [Fact]
    public void A_revert_in_the_change_is_not_history_yet() =>
        GivenBase("ALTER TABLE users ALTER name SET NOT NULL;")
            .Adding("ALTER TABLE users ALTER name DROP NOT NULL;")
            .Findings("DM-28")
            .ShouldBeEmpty();

    [Theory]
    [InlineData("-- why\ncreate table t (a TEXT /* c */ default 'x') ;ALTER TABLE t\n  ADD b int", null)]
    [InlineData("CREATE TABLE t (a text DEFAULT 'X');\nALTER TABLE t ADD b int;", 1)]
    [InlineData("CREATE TABLE t (a text DEFAULT 'x');\nALTER TABLE t ADD b bigint;", 2)]
    [InlineData("CREATE TABLE t (a text DEFAULT 'x');", 1)]
    public void An_edit_counts_where_it_changes_the_sql(string edited, int? line) =>
        new Scenario([
            new Migration("db/1.sql", () => MigrationScript.FromSql(edited))
            {
                State = ChangeState.Edited,
                LoadMerged = () => MigrationScript.FromSql(Merged),
            },
        ])
            .Findings("DM-36")
            .Select(finding => (int?)finding.Location.Line)
            .SingleOrDefault()
            .ShouldBe(line);

    [Fact]
    public void A_migration_that_may_be_a_removed_one_renamed_has_been_deployed()
    {
        var squashed = Given().Adding("CREATE TABLE t (a int);", "ALTER TABLE t ADD b int NOT NULL;");

        Analyzer
            .Check([new History("db", squashed.Tool, squashed.Migrations) { Removed = ["db/old.sql"] }], new())
            .Findings.Select(finding => finding.Rule.Id.ToString())
            .ShouldBe(["DM-18", "DM-36"]);
    }

    [Theory]
    [InlineData("refuses to run it", 1)]
    [InlineData(null, 0)]
    public void A_migration_out_of_order_counts_where_the_tool_minds(string? effect, int findings) =>
        new Scenario([
            new Migration("db/1.sql", () => MigrationScript.FromSql(""))
            {
                State = ChangeState.Added,
                SortsBefore = "db/2.sql",
            },
        ])
        {
            Tool = new("flyway", "Flyway") { OutOfOrderEffect = effect },
        }
            .Findings("DM-36")
            .Count.ShouldBe(findings);
}
