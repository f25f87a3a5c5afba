using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>
/// What PostgreSQL surely refuses blocks a change, and doubt leaves a warning where evidence remains.
/// </summary>
public sealed class RefusalSeverityTests
{
    private const string History = """
        CREATE TYPE mood AS ENUM ('happy', 'sad');
        CREATE TABLE posts (id int PRIMARY KEY, author int, title text, tags text[], doc jsonb, at timestamptz);
        CREATE TABLE events (at date) PARTITION BY RANGE (at);
        CREATE FUNCTION score(points int) RETURNS int LANGUAGE sql AS 'SELECT 1';
        CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
        """;

    private const string OldDynamicSql = "DO $$ BEGIN EXECUTE (SELECT max('ANALYZE teams') FROM pg_class); END $$;";
    private const string Exclusion = "ALTER TABLE posts ADD EXCLUDE USING gist (title WITH =);";

    [Theory]
    [InlineData("ALTER TABLE posts ADD feeling moood", "DM-45 42704")]
    [InlineData("ALTER TYPE mood ADD VALUE 'calm' BEFORE 'angry'", "DM-45 22023")]
    [InlineData(
        "DROP FUNCTION score; CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT score(1)'",
        "DM-45 42883"
    )]
    [InlineData("CREATE OR REPLACE FUNCTION score(points int) RETURNS text LANGUAGE sql AS 'SELECT 1'", "DM-46 42P13")]
    [InlineData("ALTER TABLE posts ADD done boolean DEFAULT 0", "DM-47 42804")]
    [InlineData("ALTER TABLE posts ALTER at SET DEFAULT ''", "DM-47 22007")]
    [InlineData("ALTER TABLE posts ALTER at SET DEFAULT 'CURRENT_TIMESTAMP'", "DM-47 22007")]
    [InlineData("ALTER TABLE posts ALTER at SET DEFAULT '0000-00-00 00:00:00'", "DM-47 22008")]
    [InlineData("DELETE FROM posts WHERE at < '2025-04-31'", "DM-47 22008")]
    [InlineData("CREATE INDEX ON posts ((at::date))", "DM-48 42P17")]
    [InlineData("ALTER TABLE events SET (fillfactor = 70)", "DM-48 42809")]
    [InlineData("UPDATE posts SET tags[1] = 'a', tags = NULL", "DM-48 42601")]
    [InlineData("ALTER TABLE posts ADD FOREIGN KEY (author) REFERENCES users ON DELETE SET NULL (id)", "DM-48 42P10")]
    [InlineData("ALTER TABLE posts ADD FOREIGN KEY (author) REFERENCES users ON DELETE SET NULL (gone)", "DM-02 42703")]
    [InlineData("INSERT INTO posts (id) VALUES (1) ON CONFLICT (key) DO NOTHING", "DM-02 42703")]
    public void A_sure_refusal_is_an_error(string change, string expected) =>
        Refusals(GivenBase(History).Adding(change)).ShouldBe([$"Error {expected}"]);

    [Theory]
    [InlineData("ALTER TABLE posts ADD rank integr", "DM-45 42704")]
    [InlineData("ALTER TABLE posts ALTER at SET DEFAULT nowx()", "DM-45 42883")]
    [InlineData("CREATE FUNCTION f(p post) RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN 1; END'", "DM-45 42704")]
    [InlineData("GRANT EXECUTE ON FUNCTION score(integr) TO PUBLIC", "DM-45 42704")]
    [InlineData("CREATE TRIGGER t AFTER INSERT ON publc.posts EXECUTE FUNCTION touch()", "DM-45 3F000")]
    [InlineData("ALTER TABLE publc.posts ADD IF NOT EXISTS rank int", "DM-45 3F000")]
    [InlineData("ALTER TYPE mood ADD VALUE 'calm' BEFORE 'hapy'", "DM-45 22023")]
    [InlineData("CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT scor(1)'", "DM-45 42883")]
    [InlineData("INSERT INTO posts (id) VALUES (1) ON CONFLICT (title) DO NOTHING", "DM-48 42P10")]
    [InlineData("INSERT INTO posts (id) VALUES (1) ON CONFLICT ON CONSTRAINT posts_key DO NOTHING", "DM-48 42704")]
    [InlineData("DELETE FROM posts USING users WHERE titel = email", "DM-02 42703")]
    [InlineData("DROP INDEX posts_pkey", "DM-19 2BP01")]
    public void Old_dynamic_SQL_leaves_a_warning(string change, string expected) =>
        Refusals(GivenBase(History, OldDynamicSql).Adding(change)).ShouldBe([$"Warning {expected}"]);

    [Theory]
    [InlineData("", "UPDATE posts SET tags[1] = 'a', tags[2] = 'b', doc['a'] = '1', doc['b'] = '2'")]
    [InlineData("", "UPDATE posts SET (tags[1], tags[2]) = ('a', 'b')")]
    [InlineData("", "DELETE FROM posts WHERE at IN ('now()', '-infinity', 'Today', '2024-02-29', 'Jan 8 1999')")]
    [InlineData("", "ALTER TYPE mood ADD VALUE IF NOT EXISTS 'sad' AFTER 'angry'")]
    [InlineData("", "GRANT EXECUTE ON FUNCTION score(posts.id%TYPE) TO PUBLIC")]
    [InlineData("", "DROP TRIGGER IF EXISTS t ON publc.posts; ALTER TABLE IF EXISTS publc.posts ADD rank int")]
    [InlineData("", "ALTER TABLE events RESET (fillfactor)")]
    [InlineData("", "SET check_function_bodies = off; CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT g()'")]
    [InlineData(
        "CREATE SCHEMA app; CREATE FUNCTION app.g() RETURNS int LANGUAGE sql AS 'SELECT 1';",
        "CREATE FUNCTION f() RETURNS int LANGUAGE sql SET search_path = public, app AS 'SELECT g()'"
    )]
    [InlineData("CREATE EXTENSION pgx_ulid;", "ALTER TABLE posts ADD key ulid")]
    [InlineData(OldDynamicSql, "DELETE FROM posts WHERE made_unseen")]
    [InlineData(Exclusion, "CREATE INDEX ON users USING gist (age)")]
    [InlineData("CREATE INDEX ON posts USING rum (title);", "CREATE INDEX ON users USING rum (name)")]
    public void What_may_well_run_is_not_reported(string history, string change) =>
        Refusals(GivenBase(History, history).Adding(change)).ShouldBeEmpty();

    [Fact]
    public void A_merged_index_shows_that_its_extension_was_there()
    {
        var audit = GivenBase(History, Exclusion) with { Options = new() { Audit = true } };

        Refusals(audit).ShouldBeEmpty();
        Refusals(GivenBase(History).Adding(Exclusion)).ShouldBe(["Warning DM-48 42704"]);
    }

    [Theory]
    [InlineData("text", "tsvector", "42804")]
    [InlineData("boolean", "bigint USING c::bigint", "42846")]
    [InlineData("json", "integer USING c::integer", "42846")]
    public void A_type_change_needs_a_cast_that_PostgreSQL_lists(string from, string to, string expected) =>
        Given($"CREATE TABLE t (c {from});")
            .Adding($"ALTER TABLE t ALTER c TYPE {to};")
            .Findings("DM-17")
            .ShouldHaveSingleItem()
            .SqlState.ShouldBe(expected);

    private static IEnumerable<string> Refusals(Scenario scenario) =>
        scenario
            .Check()
            .Findings.Where(finding => finding.Rule.Category == RuleCategory.AlwaysFails)
            .Select(finding => $"{finding.Severity} {finding.Rule.Id} {finding.SqlState}");
}
