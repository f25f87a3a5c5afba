using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class HeldLockTests
{
    [Theory]
    [InlineData("ALTER TABLE users ADD x text; [|UPDATE users SET x = email|]; UPDATE users SET age = 1;")]
    [InlineData("ALTER TABLE users ADD x text; [|DELETE FROM teams WHERE name = ''|];")]
    [InlineData("LOCK users IN SHARE MODE; [|CREATE TABLE n AS SELECT * FROM users|];")]
    [InlineData("ALTER TABLE users ADD x text; [|CREATE MATERIALIZED VIEW n AS SELECT * FROM teams|];")]
    [InlineData("CREATE TABLE n (u int REFERENCES users); [|INSERT INTO n SELECT id FROM users|];")]
    [InlineData(
        "ALTER TABLE users ADD x text; CREATE TABLE n (u int); [|WITH a AS (SELECT id FROM users) INSERT INTO n SELECT id FROM a|];"
    )]
    [InlineData(
        "ALTER TABLE users ADD x text; [|MERGE INTO users u USING teams t ON t.id = u.team_id WHEN MATCHED THEN UPDATE SET x = t.name|];"
    )]
    [InlineData(
        "ALTER TABLE users ADD x text; DO $$ DECLARE r record; BEGIN FOR r IN SELECT id FROM users LOOP [|UPDATE users SET age = 1 WHERE id = r.id|]; END LOOP; END $$;"
    )]
    [InlineData("ALTER TABLE users DROP CONSTRAINT users_team_id_fkey; [|UPDATE teams SET name = ''|];")]
    [InlineData("ALTER TABLE users ADD IF NOT EXISTS age int; [|UPDATE users SET age = 1|];")]
    [InlineData(
        "ALTER TABLE users ADD x text; [|UPDATE users SET x = email|]; ALTER TABLE teams ADD x int; [|UPDATE teams SET x = 1|];"
    )]
    public void A_backfill_under_a_lock_is_reported_once(string change) =>
        InTransaction(change).ShouldReportAtMarks("DM-34");

    [Theory]
    [InlineData("ALTER TABLE users ADD x text; COMMIT; UPDATE users SET x = email;")]
    [InlineData("ALTER TABLE users ADD x text; UPDATE users SET x = email WHERE id IN (1, 2) AND age > 0;")]
    [InlineData("ALTER TABLE users ADD x text; DELETE FROM users u WHERE u.id = 1 OR 2 = id;")]
    [InlineData(
        "ALTER TABLE users ADD x text; DO $$ DECLARE v int := 1; BEGIN UPDATE users SET age = 1 WHERE id = v; END $$;"
    )]
    [InlineData(
        "ALTER TABLE users ADD x text; INSERT INTO teams VALUES (1, 'a') ON CONFLICT (id) DO UPDATE SET name = 'a';"
    )]
    [InlineData("ALTER TABLE users ADD x text; INSERT INTO teams SELECT 1, 'a' WHERE NOT EXISTS (SELECT FROM teams);")]
    [InlineData("ALTER TABLE users ADD x text; INSERT INTO teams SELECT id, email FROM users WHERE id = 1;")]
    [InlineData("ALTER TABLE users ADD x text; CREATE TABLE n AS SELECT * FROM users WITH NO DATA;")]
    [InlineData("UPDATE users SET age = 1; ALTER TABLE users ADD x text;")]
    [InlineData("ALTER TABLE users SET (fillfactor = 50), ALTER age SET STATISTICS 9; UPDATE users SET age = 1;")]
    [InlineData("LOCK users IN ROW EXCLUSIVE MODE; UPDATE users SET age = 1;")]
    [InlineData("CREATE TABLE n (u int PRIMARY KEY); INSERT INTO n SELECT id FROM users;")]
    [InlineData("TRUNCATE users; UPDATE users SET age = 1;")]
    public void Nobody_waits_for_long(string change) => InTransaction(change).Findings("DM-34").ShouldBeEmpty();

    [Theory]
    [InlineData(TransactionMode.Wrapped, "")]
    [InlineData(
        TransactionMode.WholeDeploy,
        "Updating users blocks reads and writes of users until it is done, because the transaction still holds the lock that the ALTER TABLE on line 1 of db/2.sql took."
    )]
    internal void A_lock_outlasts_its_migration_where_the_deploy_is_one_transaction(
        TransactionMode mode,
        string message
    )
    {
        var scenario = (GivenBase() with { Transaction = mode }).Adding(
            "ALTER TABLE users ADD x int;",
            "UPDATE users SET x = 1;"
        );

        string.Concat(scenario.Findings("DM-34").Select(finding => finding.Message)).ShouldBe(message);
    }

    [Fact]
    public void A_fix_that_hangs_without_a_setting_names_it_and_is_unsafe()
    {
        var tool = new MigrationTool("flyway", "Flyway") { ConcurrentlyAdvice = "Turn the lock off." };

        var finding = (GivenBase() with { Tool = tool })
            .Adding("CREATE INDEX ON users (age);")
            .Findings("DM-34")
            .Single();

        finding.Help.ShouldBe("Build it CONCURRENTLY. Turn the lock off.");
        finding.Fix.ShouldNotBeNull().Applicability.ShouldBe(Applicability.Unsafe);
    }

    [Fact]
    public void A_late_default_leaves_the_action_of_a_foreign_key_alone() =>
        GivenBase()
            .Adding("ALTER TABLE users ADD t int REFERENCES teams ON DELETE SET DEFAULT DEFAULT random();")
            .Findings("DM-33")
            .Single()
            .Fix.ShouldNotBeNull()
            .Text.ShouldStartWith("ALTER TABLE users ADD t int REFERENCES teams ON DELETE SET DEFAULT;");

    private static Scenario InTransaction(string change) => GivenBase().Adding($"BEGIN; {change} COMMIT;");
}
