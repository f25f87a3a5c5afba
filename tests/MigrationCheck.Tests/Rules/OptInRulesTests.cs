using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class OptInRulesTests
{
    [Theory]
    [InlineData("ALTER TABLE users ADD x text;")]
    [InlineData("ALTER TABLE users ADD x int, ADD y int REFERENCES teams;")]
    [InlineData("BEGIN; ALTER TABLE users ADD x text; ALTER TABLE users ADD y int; COMMIT;")]
    [InlineData("CREATE TABLE n (u int REFERENCES users);")]
    [InlineData("DROP TABLE users;")]
    [InlineData("SET lock_timeout = 0; ALTER TABLE users ADD x text;")]
    [InlineData("SET lock_timeout = '2s'; SET lock_timeout TO '0ms'; ALTER TABLE users ADD x text;")]
    [InlineData("SET lock_timeout = '2s'; RESET lock_timeout; ALTER TABLE users ADD x text;")]
    [InlineData("SET lock_timeout = '2s'; RESET ALL; ALTER TABLE users ADD x text;")]
    [InlineData("SET lock_timeout = '2s'; SET lock_timeout TO DEFAULT; ALTER TABLE users ADD x text;")]
    [InlineData("BEGIN; SET LOCAL lock_timeout = '2s'; COMMIT; ALTER TABLE users ADD x text;")]
    [InlineData("SELECT set_config('lock_timeout', '2s', true); ALTER TABLE users ADD x text;")]
    public void A_strong_lock_needs_a_timeout(string change) => Count("DM-43", change).ShouldBe(1);

    [Theory]
    [InlineData("SET lock_timeout = '2s'; ALTER TABLE users ADD x text;")]
    [InlineData("SET lock_timeout = 500; ALTER TABLE users ADD x text;")]
    [InlineData("BEGIN; SET LOCAL lock_timeout = '2s'; ALTER TABLE users ADD x text; COMMIT;")]
    [InlineData("SELECT set_config('lock_timeout', '2s', false); ALTER TABLE users ADD x text;")]
    [InlineData("SET lock_timeout = '2s'; BEGIN; SET LOCAL lock_timeout = 0; COMMIT; ALTER TABLE users ADD x text;")]
    [InlineData("CREATE TABLE n (u int); ALTER TABLE n ADD x int;")]
    [InlineData("CREATE INDEX CONCURRENTLY IF NOT EXISTS i ON users (age); DROP INDEX CONCURRENTLY i;")]
    [InlineData("BEGIN; LOCK users NOWAIT; ALTER TABLE users ADD x text; COMMIT;")]
    public void There_is_a_timeout_or_no_strong_lock(string change) => Count("DM-43", change).ShouldBe(0);

    [Theory]
    [InlineData("CREATE INDEX CONCURRENTLY IF NOT EXISTS i ON users (age);")]
    [InlineData("DROP INDEX IF EXISTS j; CREATE INDEX CONCURRENTLY IF NOT EXISTS i ON users (age);")]
    public void A_retry_would_keep_an_invalid_index(string change) => Count("DM-44", change).ShouldBe(1);

    [Theory]
    [InlineData(
        "DROP INDEX CONCURRENTLY IF EXISTS public.i; CREATE INDEX CONCURRENTLY IF NOT EXISTS i ON users (age);"
    )]
    [InlineData("DROP INDEX IF EXISTS i; CREATE INDEX CONCURRENTLY IF NOT EXISTS i ON users (age);")]
    [InlineData("CREATE INDEX CONCURRENTLY i ON users (age);")]
    [InlineData("CREATE INDEX IF NOT EXISTS i ON users (age);")]
    public void A_retry_builds_the_index_again_or_fails(string change) => Count("DM-44", change).ShouldBe(0);

    [Fact]
    public void Neither_rule_runs_unasked() =>
        GivenBase()
            .Adding("ALTER TABLE users ADD x text; CREATE INDEX CONCURRENTLY IF NOT EXISTS i ON users (age);")
            .RuleIds()
            .ShouldBeEmpty();

    private static int Count(string rule, string change) =>
        GivenBase().TurningOn(rule).Adding(change).Findings(rule).Count;
}
