using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class MissingObjectTests
{
    private const string Score = "CREATE FUNCTION score(n int) RETURNS int IMMUTABLE RETURN n;";
    private const string TwoScores = Score + " CREATE FUNCTION score(n text) RETURNS int RETURN 1;";
    private const string Touch = "CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';";
    private const string Stamp = Touch + " CREATE TRIGGER stamp BEFORE UPDATE ON users EXECUTE FUNCTION touch();";
    private const string Mood = "CREATE TYPE mood AS ENUM ('ok');";
    private const string Mine = "CREATE POLICY mine ON users USING (true);";
    private const string Feed = "CREATE PUBLICATION feed FOR TABLE teams;";
    private const string OldDynamicSql = "DO $$ BEGIN EXECUTE (SELECT max('ANALYZE teams') FROM pg_class); END $$;";

    [Theory]
    [InlineData(Mood, "ALTER TABLE users ADD m moood;", "DM-45 42704")]
    [InlineData(Mood, "SELECT 'ok'::moood[];", "DM-45 42704")]
    [InlineData(Mood + "DROP TYPE mood;", "CREATE TABLE t (m mood);", "DM-45 42704")]
    [InlineData(Mood, "DROP TYPE mood; DROP TYPE mood;", "DM-45 42704")]
    [InlineData(Mood, "ALTER TYPE mood RENAME TO feel; ALTER TYPE mood ADD VALUE 'x';", "DM-45 42704")]
    [InlineData("CREATE TYPE \"Mood\" AS ENUM ();", "COMMENT ON TYPE Mood IS '';", "DM-45 42704")]
    [InlineData(Score, "DROP FUNCTION score(uuid);", "DM-45 42883")]
    [InlineData(Score, "ALTER FUNCTION score() OWNER TO CURRENT_USER;", "DM-45 42883")]
    [InlineData(Score, "CREATE VIEW v AS SELECT score(1, 2);", "DM-45 42883")]
    [InlineData(Score, "CREATE POLICY p ON users USING (scoer(id) > 0);", "DM-45 42883")]
    [InlineData(Score, "DROP FUNCTION score; REVOKE ALL ON FUNCTION score(int) FROM PUBLIC;", "DM-45 42883")]
    [InlineData(TwoScores, "DROP FUNCTION IF EXISTS score;", "DM-45 42725")]
    [InlineData(TwoScores, "COMMENT ON FUNCTION score IS '';", "DM-45 42725")]
    [InlineData(Touch, "CREATE TRIGGER t AFTER DELETE ON users EXECUTE FUNCTION tuoch();", "DM-45 42883")]
    [InlineData(Stamp, "DROP TRIGGER stamp ON teams;", "DM-45 42704")]
    [InlineData(Stamp, "ALTER TABLE users DISABLE TRIGGER stmap;", "DM-45 42704")]
    [InlineData(Stamp, "DROP FUNCTION touch CASCADE; DROP TRIGGER stamp ON users;", "DM-45 42704")]
    [InlineData(Mine, "DROP POLICY \"Mine\" ON users; CREATE POLICY mine ON users USING (false);", "DM-45 42704")]
    [InlineData("", "ALTER POLICY theirs ON users USING (true);", "DM-45 42704")]
    [InlineData("", "DROP RULE keep ON users;", "DM-45 42704")]
    [InlineData("CREATE SCHEMA app; DROP SCHEMA app;", "CREATE TABLE app.t (); CREATE TABLE app.u ();", "DM-45 3F000")]
    [InlineData("CREATE SCHEMA sales;", "GRANT USAGE ON SCHEMA sale TO PUBLIC;", "DM-45 3F000")]
    [InlineData(Feed, "ALTER PUBLICATION fed ADD TABLE users;", "DM-45 42704")]
    [InlineData(Feed, "ALTER PUBLICATION feed DROP TABLE users;", "DM-45 42704")]
    [InlineData(
        "CREATE COLLATION raw FROM \"C\"; DROP COLLATION raw;",
        "CREATE TABLE t (a text COLLATE raw);",
        "DM-45 42704"
    )]
    [InlineData("", "COMMENT ON INDEX users_idx IS '';", "DM-01 42P01")]
    [InlineData("", "REINDEX INDEX users_idx;", "DM-01 42P01")]
    [InlineData("", "REFRESH MATERIALIZED VIEW totals;", "DM-01 42P01")]
    [InlineData("", "ALTER TABLE users ADD UNIQUE USING INDEX users_idx;", "DM-01 42704")]
    [InlineData("", "ALTER TABLE users CLUSTER ON users_idx;", "DM-01 42704")]
    [InlineData("", "ALTER SEQUENCE ids INCREMENT 2;", "DM-01 42P01")]
    [InlineData("", "GRANT USAGE ON SEQUENCE ids TO PUBLIC;", "DM-01 42P01")]
    [InlineData("", "CREATE TABLE t (id int DEFAULT nextval('t_id_seq'::regclass));", "DM-01 42P01")]
    [InlineData("", "SELECT setval('users_id_seq', 5);", "DM-01 42P01")]
    [InlineData(Feed, "ALTER PUBLICATION feed ADD TABLE orders;", "DM-01 42P01")]
    [InlineData("", "COMMENT ON CONSTRAINT users_key ON users IS '';", "DM-02 42704")]
    [InlineData("", "GRANT SELECT (mail) ON users TO PUBLIC;", "DM-02 42703")]
    [InlineData("", "CREATE SEQUENCE s OWNED BY users.nr;", "DM-02 42703")]
    [InlineData(Score, "CREATE FUNCTION score(other integer) RETURNS text RETURN '';", "DM-04 42723")]
    [InlineData("CREATE EXTENSION citext;", "CREATE EXTENSION citext;", "DM-04 42710")]
    [InlineData(Feed, Feed, "DM-04 42710")]
    [InlineData(Feed + "ALTER TABLE teams RENAME TO crews;", "ALTER PUBLICATION feed ADD TABLE crews;", "DM-04 42710")]
    [InlineData(Mood, "CREATE VIEW mood AS SELECT 1;", "DM-04 42710")]
    [InlineData("CREATE VIEW v AS SELECT 1;", "CREATE TYPE v AS ENUM ();", "DM-04 42710")]
    [InlineData("CREATE TYPE pair AS (a int);", "CREATE TABLE pair ();", "DM-04 42P07")]
    [InlineData(Mood, "ALTER TYPE mood RENAME TO users;", "DM-05 42710")]
    [InlineData(Mood + "CREATE TABLE t ();", "ALTER TABLE t RENAME TO mood;", "DM-05 42710")]
    [InlineData(
        Score + "CREATE FUNCTION f(int) RETURNS int RETURN 1;",
        "ALTER FUNCTION f RENAME TO score;",
        "DM-05 42723"
    )]
    [InlineData(Mine + "CREATE POLICY p ON users;", "ALTER POLICY p ON users RENAME TO mine;", "DM-05 42710")]
    [InlineData("CREATE SCHEMA a; CREATE SCHEMA b;", "ALTER SCHEMA a RENAME TO b;", "DM-05 42P06")]
    [InlineData(Score + "ALTER TABLE users ALTER age SET DEFAULT score(1);", "DROP FUNCTION score;", "DM-16 2BP01")]
    [InlineData(Score + "ALTER TABLE users ADD CHECK (score(age) > 0);", "DROP FUNCTION score;", "DM-16 2BP01")]
    [InlineData(Score + "CREATE INDEX ON users (score(age));", "DROP FUNCTION score(int);", "DM-16 2BP01")]
    [InlineData(Score + "CREATE VIEW v AS SELECT * FROM score(1);", "DROP FUNCTION score;", "DM-16 2BP01")]
    [InlineData(
        Score + "CREATE POLICY p ON users USING (score(id) > 0);",
        "DROP FUNCTION IF EXISTS score;",
        "DM-16 2BP01"
    )]
    [InlineData(
        Score + "CREATE TABLE t (a int, b int GENERATED ALWAYS AS (score(a)) STORED);",
        "DROP FUNCTION score;",
        "DM-16 2BP01"
    )]
    [InlineData(Mood + "CREATE FUNCTION f(mood) RETURNS int RETURN 1;", "DROP TYPE mood;", "DM-16 2BP01")]
    [InlineData("CREATE EXTENSION citext; CREATE TABLE t (a citext);", "DROP EXTENSION citext;", "DM-16 2BP01")]
    [InlineData(Score + "CREATE DOMAIN points AS int CHECK (score(VALUE) > 0);", "DROP FUNCTION score;", "DM-16 2BP01")]
    [InlineData(Score + "CREATE DOMAIN points AS int DEFAULT score(1);", "DROP FUNCTION score;", "DM-16 2BP01")]
    [InlineData(Mood + "CREATE DOMAIN good AS mood;", "DROP TYPE mood;", "DM-16 2BP01")]
    [InlineData("CREATE TYPE pair AS (a int);", "ALTER TYPE piar ADD ATTRIBUTE b int;", "DM-45 42P01")]
    public void What_is_surely_refused_is_reported_once(string history, string change, string expected) =>
        Refusals(history, change).Select(Describe).ShouldBe([$"{expected} sure"]);

    [Theory]
    [InlineData("", "CREATE TABLE t (id uuid DEFAULT uuid_generate_v4());", "DM-45 42883")]
    [InlineData("", "CREATE TABLE t (a citext, b citext);", "DM-45 42704")]
    [InlineData("", "CREATE TABLE t (a text); CREATE INDEX ON t USING gin (a gin_trgm_ops);", "DM-45 42704")]
    [InlineData("", "CREATE TABLE t (at datetime);", "DM-45 42704")]
    [InlineData("", "CREATE TABLE t (a text COLLATE nocase);", "DM-45 42704")]
    [InlineData("", "CREATE TABLE audit.log ();", "DM-45 3F000")]
    [InlineData("", "CREATE VIEW v AS SELECT ifnull(1, 2);", "DM-45 42883")]
    [InlineData("CREATE SCHEMA app; CREATE TYPE app.mood AS ENUM ();", "CREATE TABLE t (m mood);", "DM-45 42704")]
    [InlineData(Mood + OldDynamicSql, "CREATE TABLE t (m moood);", "DM-45 42704")]
    [InlineData(Mine + OldDynamicSql, "DROP POLICY mien ON users;", "DM-45 42704")]
    [InlineData(OldDynamicSql, "ALTER TABLE team DROP COLUMN IF EXISTS motto;", "DM-01 42P01")]
    [InlineData(OldDynamicSql, "ALTER TABLE users ALTER nmae DROP DEFAULT;", "DM-02 42703")]
    [InlineData(OldDynamicSql, "CREATE TABLE t (a int REFERENCES teamz);", "DM-03 42P01")]
    [InlineData(OldDynamicSql, "ALTER TABLE users ADD age int;", "DM-04 42701")]
    [InlineData(Score + OldDynamicSql, Score, "DM-04 42723")]
    [InlineData(OldDynamicSql, "ALTER TABLE users RENAME bio TO age;", "DM-05 42701")]
    [InlineData(OldDynamicSql, "DROP TABLE teams;", "DM-16 2BP01")]
    [InlineData(Mood + OldDynamicSql, "ALTER TYPE mood RENAME VALUE 'ok' TO 'ok';", "DM-05 42710")]
    public void Doubt_gives_a_warning(string history, string change, string expected) =>
        Refusals(history, change).Select(Describe).ShouldBe([$"{expected} doubtful"]);

    [Theory]
    [InlineData(
        Score + "CREATE DOMAIN points AS int CHECK (score(VALUE) > 0);",
        "ALTER DOMAIN points DROP CONSTRAINT points_check; DROP FUNCTION score;"
    )]
    [InlineData(TwoScores, "DROP FUNCTION score(integer); GRANT EXECUTE ON FUNCTION score TO PUBLIC;")]
    [InlineData("", "DROP FUNCTION IF EXISTS f(nothing); DROP POLICY IF EXISTS p ON users; DROP TYPE IF EXISTS a.b;")]
    [InlineData(
        "",
        "CREATE TABLE t (a serial, b _int4, c users, d text COLLATE \"C\", e int DEFAULT nextval('t_a_seq'));"
    )]
    [InlineData("", "CREATE TABLE t (a int) WITH (autovacuum_enabled = off); SELECT email(users), text(1) FROM users;")]
    [InlineData("", "CREATE TABLE IF NOT EXISTS users (m mood); ALTER TABLE users ADD IF NOT EXISTS age years;")]
    [InlineData("", "ALTER TABLE IF EXISTS gone ADD m mood;")]
    [InlineData("CREATE FUNCTION f(a users.id%TYPE, OUT b int) RETURN 1;", "DROP FUNCTION f(int);")]
    [InlineData(
        "CREATE PROCEDURE p(a int, OUT b int) LANGUAGE sql AS 'SELECT 1';",
        "CALL p(1, NULL); DROP PROCEDURE p(int, int);"
    )]
    [InlineData("CREATE FUNCTION f(VARIADIC a int[]) RETURNS int RETURN 1;", "SELECT f(1, 2, 3);")]
    [InlineData(
        "CREATE TYPE span AS RANGE (subtype = int);",
        "CREATE VIEW v AS SELECT span(1, 2), '{}'::span_multirange;"
    )]
    [InlineData(
        "CREATE AGGREGATE total(int) (sfunc = int4pl, stype = int);",
        "ALTER AGGREGATE total(int) RENAME TO totals; SELECT totals(1);"
    )]
    [InlineData(
        "CREATE FUNCTION lower(int) RETURNS int RETURN 1; CREATE INDEX ON users (lower(email));",
        "DROP FUNCTION lower(int);"
    )]
    [InlineData(Mood, "DO $$ BEGIN IF random() > 2 THEN DROP TYPE mood; END IF; END $$; CREATE TABLE t (m mood);")]
    [InlineData("", "DO $$ BEGIN DROP POLICY p ON users; EXCEPTION WHEN undefined_object THEN NULL; END $$;")]
    [InlineData(
        "DO $$ BEGIN EXECUTE format('CREATE POLICY mine ON %I', (SELECT max('users'))); END $$;",
        "DROP POLICY mine ON users;"
    )]
    [InlineData("", "DO $$ BEGIN EXECUTE (SELECT max('DROP TABLE users')); END $$; CREATE TABLE users ();")]
    [InlineData(
        "CREATE TABLE log_1 ();" + "DO $$ BEGIN EXECUTE (SELECT max('CREATE TABLE log_2 ()')); END $$;",
        "ALTER TABLE log_2 ADD a int;"
    )]
    [InlineData(Feed, "ALTER PUBLICATION feed SET TABLE users; ALTER PUBLICATION feed ADD TABLE teams;")]
    [InlineData(
        "CREATE EXTENSION pg_trgm;",
        "CREATE INDEX ON users USING gin (name gin_trgm_ops); SELECT similarity('a', 'b');"
    )]
    [InlineData("CREATE TABLE t (); ALTER TABLE t SET SCHEMA pg_catalog;", "ALTER TABLE t SET SCHEMA public;")]
    public void What_PostgreSQL_accepts_is_not_reported(string history, string change) =>
        Refusals(history, change).Select(finding => finding.Message).ShouldBeEmpty();

    [Theory]
    [InlineData("", "CREATE POLICY p ON users USING (auth.uid() IS NULL); GRANT USAGE ON SCHEMA storage TO PUBLIC;")]
    [InlineData("", "ALTER PUBLICATION supabase_realtime ADD TABLE users;")]
    [InlineData("CREATE POLICY p ON users USING (auth.uid() IS NULL);", "CREATE VIEW v AS SELECT uuid_generate_v4();")]
    [InlineData("CREATE TABLE a (id uuid DEFAULT uuid_generate_v1());", "CREATE VIEW v AS SELECT uuid_generate_v4();")]
    [InlineData("CREATE TABLE a (p price DEFAULT house.price());", "CREATE TABLE house.b (p price);")]
    [InlineData("CREATE EXTENSION postgis;", "CREATE VIEW v AS SELECT st_point(1, 2)::geography;")]
    [InlineData("CREATE EXTENSION timescaledb;", "CREATE VIEW v AS SELECT time_bucket('1 day', now());")]
    public void What_a_platform_may_provide_is_not_reported(string history, string change) =>
        Refusals(history, change).Select(finding => finding.Message).ShouldBeEmpty();

    [Fact]
    public void The_message_names_the_overloads_that_exist() =>
        Refusals(Score, "DROP FUNCTION score(uuid);")
            .ShouldHaveSingleItem()
            .Message.ShouldBe("Function score(uuid) does not exist; there is only score(integer).");

    private static IEnumerable<Finding> Refusals(string history, string change) =>
        GivenBase(history)
            .Adding(change)
            .Check()
            .Findings.Where(finding => finding.Rule.Category == RuleCategory.AlwaysFails);

    private static string Describe(Finding finding) =>
        $"{finding.Rule.Id} {finding.SqlState} {(finding.IsCertain ? "sure" : "doubtful")}";
}
