using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Replay;

/// <summary>What a statement makes, keeps or takes along decides which names a later one may use.</summary>
public sealed class SurvivingObjectTests
{
    private const string Logs = """
        CREATE TABLE logs (at date, n int CONSTRAINT n_ok CHECK (n > 0)) PARTITION BY RANGE (at);
        CREATE TABLE logs_1 PARTITION OF logs FOR VALUES FROM ('2030-01-01') TO ('2031-01-01');
        """;

    private const string TwoLevels = """
        CREATE TABLE top (a int, b int) PARTITION BY LIST (a);
        CREATE TABLE mid (a int, b int) PARTITION BY LIST (b);
        CREATE TABLE leaf PARTITION OF mid DEFAULT;
        CREATE INDEX mid_only ON ONLY mid (a);
        """;

    private const string TwoParents = """
        CREATE TABLE p (x int CONSTRAINT x_ok CHECK (x > 0));
        CREATE TABLE q (x int CONSTRAINT x_ok CHECK (x > 0));
        CREATE TABLE c () INHERITS (p, q);
        """;

    private const string Old = "CREATE SCHEMA old; CREATE TABLE old.users (uid int, nick text);";
    private const string Mood = "CREATE TYPE mood AS ENUM ('a');";
    private const string Pair = "CREATE TYPE pair AS (l int, r int); ALTER TABLE teams ADD p pair;";

    [Theory]
    [InlineData(Old, "UPDATE users SET name = (SELECT nick FROM old.users WHERE old.users.uid = public.users.id);")]
    [InlineData(Old, "DELETE FROM old.users WHERE EXISTS (SELECT FROM teams users WHERE id = old.users.uid);")]
    [InlineData(Old, "CREATE VIEW v AS SELECT public.users.id, old.users.nick FROM public.users, old.users;")]
    [InlineData(Mood + "CREATE DOMAIN d AS mood[];", "DROP TYPE mood CASCADE; CREATE DOMAIN d AS int;")]
    [InlineData(Mood + "CREATE TYPE r AS RANGE (subtype = mood);", "DROP TYPE mood CASCADE; CREATE DOMAIN r AS int;")]
    [InlineData(Mood + "CREATE TABLE t (m mood) PARTITION BY LIST (m);", "DROP TYPE mood CASCADE; CREATE TABLE t ();")]
    [InlineData(Pair + "CREATE TABLE t OF pair;", "DROP TYPE pair CASCADE; CREATE TABLE t ();")]
    [InlineData("CREATE TABLE t (); ALTER TABLE teams ADD x t;", "DROP TABLE t CASCADE; ALTER TABLE teams ADD x int;")]
    [InlineData(
        Pair + "CREATE INDEX i ON teams (((p).l));",
        "ALTER TYPE pair DROP ATTRIBUTE l CASCADE; CREATE INDEX i ON teams (name);"
    )]
    [InlineData(
        "CREATE COLLATION raw FROM \"C\"; CREATE INDEX i ON teams (name COLLATE raw);",
        "DROP COLLATION raw CASCADE; CREATE INDEX i ON teams (name);"
    )]
    [InlineData(
        Logs + "ALTER TABLE logs DETACH PARTITION logs_1 CONCURRENTLY;",
        "ALTER TABLE logs_1 DROP CONSTRAINT logs_1_at_check;"
    )]
    [InlineData(Logs, "ALTER TABLE ONLY logs DROP CONSTRAINT n_ok; ALTER TABLE logs_1 DROP CONSTRAINT n_ok;")]
    [InlineData(TwoParents, "ALTER TABLE p DROP CONSTRAINT x_ok; ALTER TABLE c VALIDATE CONSTRAINT x_ok;")]
    [InlineData(TwoParents, "ALTER TABLE p DROP x; COMMENT ON COLUMN c.x IS 'kept';")]
    [InlineData(TwoParents, "ALTER TABLE ONLY p DROP x; ALTER TABLE q DROP x; ALTER TABLE c DROP x;")]
    [InlineData(TwoParents, "ALTER TABLE c NO INHERIT p; ALTER TABLE q DROP x; ALTER TABLE c ADD x int;")]
    [InlineData(
        TwoLevels + "ALTER TABLE top ATTACH PARTITION mid DEFAULT; CREATE INDEX ON top (a);",
        "CREATE INDEX leaf_a_idx ON leaf (a);"
    )]
    [InlineData(
        TwoLevels + "CREATE INDEX ON top (a); ALTER TABLE top ATTACH PARTITION mid DEFAULT;",
        "ALTER INDEX leaf_a_idx RENAME TO made_by_attach;"
    )]
    [InlineData(
        Logs + "CREATE INDEX own ON logs_1 USING brin (n); CREATE INDEX ON logs USING hash (n);",
        "ALTER INDEX logs_1_n_idx RENAME TO hashed; DROP INDEX own;"
    )]
    [InlineData(Logs + "CREATE INDEX own ON logs_1 (n) INCLUDE (at); CREATE INDEX ON logs (n);", "DROP INDEX own;")]
    [InlineData("", "CREATE SCHEMA s CREATE INDEX ON t (a) CREATE VIEW v AS SELECT a FROM t CREATE TABLE t (a int);")]
    public void An_accepted_migration_is_not_said_to_always_fail(string history, string migration) =>
        CertainFailures(history, migration).ShouldBe("");

    [Theory]
    [InlineData(Old, "UPDATE users SET name = (SELECT nick FROM old.users WHERE public.users.uid = 1);", "42703")]
    [InlineData(Mood + "CREATE DOMAIN d AS mood;", "DROP TYPE mood;", "2BP01")]
    [InlineData(Logs, "ALTER TABLE logs DROP CONSTRAINT n_ok; ALTER TABLE logs_1 DROP CONSTRAINT n_ok;", "42704")]
    [InlineData(TwoParents, "ALTER TABLE p DROP x; ALTER TABLE q DROP x; ALTER TABLE c DROP x;", "42703")]
    [InlineData(
        Logs + "CREATE UNIQUE INDEX ON logs (at); CREATE TABLE r (at date REFERENCES logs (at));",
        "DROP TABLE logs_1;",
        "2BP01"
    )]
    public void A_refused_migration_is_reported(string history, string migration, string sqlState) =>
        CertainFailures(history, migration).ShouldBe(sqlState);

    private static string CertainFailures(string history, string migration)
    {
        var findings = GivenBase(history).Adding(migration).Check().Findings;
        return string.Join(' ', findings.Where(finding => finding.IsCertain).Select(finding => finding.SqlState));
    }
}
