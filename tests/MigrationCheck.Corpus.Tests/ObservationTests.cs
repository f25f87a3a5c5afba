using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests;

/// <summary>
/// With no findings, all that PostgreSQL shows is a miss. These tests therefore check the judge without the analyzer.
/// </summary>
[Collection(nameof(Court))]
public sealed class ObservationTests(Court court)
{
    private const string Schema = """
        CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
        CREATE TABLE teams (id serial PRIMARY KEY, name text NOT NULL, motto text);
        CREATE TABLE users (
          id bigint PRIMARY KEY, team_id int REFERENCES teams, email text NOT NULL UNIQUE CHECK (email LIKE '%@%'),
          nick varchar(40), bio text, mood mood NOT NULL DEFAULT 'fine', score numeric(8, 3), age int NOT NULL);
        """;

    [Theory]
    [InlineData("ALTER TABLE users ADD a int NOT NULL", "1 users.a")]
    [InlineData("ALTER TABLE users ADD a int NOT NULL DEFAULT 0, ADD b serial")]
    [InlineData("ALTER TABLE users ADD a int NOT NULL,\nADD b int,\nADD c text NOT NULL", "1 users.a", "3 users.c")]
    [InlineData(
        "ALTER TABLE users ADD a int NOT NULL;\nALTER TABLE users ALTER bio SET NOT NULL",
        "1 users.a",
        "2 users.bio"
    )]
    [InlineData(
        "UPDATE users SET bio = ''; ALTER TABLE users ADD a int NOT NULL;\nALTER TABLE users ALTER bio SET NOT NULL",
        "1 users.a"
    )]
    [InlineData(
        "ALTER TABLE users ALTER bio SET NOT NULL, ALTER bio TYPE text USING coalesce(bio, ''),\nADD a int NOT NULL",
        "2 users.a"
    )]
    [InlineData(
        "ALTER TABLE users DROP CONSTRAINT users_pkey, ADD PRIMARY KEY (nick, bio)",
        "1 users.bio",
        "1 users.nick"
    )]
    [InlineData(
        "UPDATE users SET bio = '' WHERE mood <> 'glad';\nALTER TABLE users ALTER bio SET NOT NULL",
        "2 users.bio"
    )]
    [InlineData(
        "UPDATE users SET bio = name FROM teams WHERE teams.id = team_id;\nALTER TABLE users ALTER bio SET NOT NULL",
        "2 users.bio"
    )]
    [InlineData(
        "CREATE TABLE n (a text NOT NULL, b text NOT NULL);\nINSERT INTO n SELECT nick, bio FROM users",
        "2 n.a",
        "2 n.b"
    )]
    [InlineData("CREATE TABLE n (id int); ALTER TABLE n ADD a int NOT NULL")]
    [InlineData("DO $$ BEGIN\nALTER TABLE users ALTER bio SET NOT NULL; END $$", "2 users.bio")]
    [InlineData(
        "ALTER TYPE mood ADD VALUE 'odd'; UPDATE users SET mood = 'odd';\nALTER TABLE users ALTER bio SET NOT NULL",
        "2 users.bio"
    )]
    [InlineData(
        "CREATE TYPE m AS ENUM ('on'); ALTER TABLE teams ADD a m; UPDATE teams SET a = name::m;\nALTER TABLE teams ALTER motto SET NOT NULL",
        "2 teams.motto"
    )]
    [InlineData(
        "CREATE TABLE n (a uuid, b text NOT NULL);\nINSERT INTO n SELECT name::uuid, motto FROM teams",
        "2 n.b"
    )]
    [InlineData(
        "CREATE TABLE n (a text NOT NULL); INSERT INTO n SELECT nick FROM users;\nALTER TABLE users ALTER bio SET NOT NULL",
        "1 n.a",
        "2 users.bio"
    )]
    [InlineData(
        "UPDATE users SET bio = (SELECT min(name) FROM teams JOIN users u USING (id));\nALTER TABLE users ALTER bio SET NOT NULL",
        "2 users.bio"
    )]
    public void Each_not_null_failure_is_seen_and_none_hides_the_next(string migration, params string[] expected) =>
        Seen("DM-18", migration).ShouldBe(expected, ignoreOrder: true);

    [Theory]
    [InlineData("DM-17", "ALTER TABLE users ALTER nick TYPE varchar(39)", "1 ")]
    [InlineData("DM-17", "ALTER TABLE users ALTER id TYPE int", "1 ")]
    [InlineData("DM-17", "ALTER TABLE users ALTER score TYPE numeric(8, 2)", "1 users.score")]
    [InlineData(
        "DM-17",
        "ALTER TABLE users ALTER score TYPE numeric(10, 4), ALTER nick TYPE text, ALTER age TYPE bigint"
    )]
    [InlineData(
        "DM-17",
        "CREATE TYPE m AS ENUM ('sad', 'fine'); ALTER TABLE users ALTER mood DROP DEFAULT,\nALTER mood TYPE m USING mood::text::m",
        "2 "
    )]
    [InlineData("DM-30", "CREATE UNIQUE INDEX CONCURRENTLY i ON users (team_id, nick)", "1 users.i")]
    [InlineData("DM-30", "CREATE UNIQUE INDEX i ON users (age) WHERE bio IS NULL AND mood = 'sad'", "1 users.i")]
    [InlineData("DM-30", "CREATE UNIQUE INDEX i ON users (email, nick)")]
    [InlineData("DM-31", "ALTER TABLE users ADD CONSTRAINT c CHECK (age >= 0)", "1 users.c")]
    [InlineData("DM-31", "ALTER TABLE users ADD CONSTRAINT c CHECK (nick IS NULL OR bio IS NOT NULL)", "1 users.c")]
    [InlineData("DM-31", "ALTER TABLE users ADD CONSTRAINT c FOREIGN KEY (age) REFERENCES teams", "1 users.c")]
    [InlineData("DM-31", "ALTER TABLE users ADD CONSTRAINT c FOREIGN KEY (team_id) REFERENCES teams")]
    [InlineData(
        "DM-31",
        "ALTER TABLE users ADD a int NOT NULL; ALTER TABLE users ADD FOREIGN KEY (a) REFERENCES teams"
    )]
    [InlineData("DM-38", "UPDATE users SET age = bio::int WHERE bio IS NOT NULL", "1 ")]
    [InlineData(
        "DM-29",
        "ALTER TABLE users ADD a int NOT NULL DEFAULT 0;\nALTER TABLE users ALTER mood DROP DEFAULT",
        "2 users.mood"
    )]
    [InlineData("DM-29", "ALTER TABLE users RENAME age TO years")]
    [InlineData("DM-33", "ALTER TABLE users ADD a float DEFAULT random()", "1 users")]
    [InlineData(
        "DM-33",
        "ALTER TABLE users ADD a timestamptz DEFAULT now(); TRUNCATE users; ALTER TABLE users ADD b serial"
    )]
    [InlineData("DM-34", "CREATE INDEX ON users (nick)", "1 users")]
    [InlineData("DM-34", "ALTER TABLE users ADD FOREIGN KEY (team_id) REFERENCES teams", "1 users")]
    [InlineData("DM-34", "CREATE INDEX CONCURRENTLY ON users (nick); CREATE TABLE n (id int); CREATE INDEX ON n (id)")]
    [InlineData(
        "DM-34",
        "ALTER TABLE users ADD CONSTRAINT c CHECK (age > 0) NOT VALID;\nALTER TABLE users VALIDATE CONSTRAINT c"
    )]
    [InlineData(
        "DM-34",
        "BEGIN; ALTER TABLE users ADD CONSTRAINT c CHECK (age > 0) NOT VALID;\nALTER TABLE users VALIDATE CONSTRAINT c; COMMIT",
        "2 users"
    )]
    [InlineData("DM-35", "ALTER TABLE users DROP bio;\nALTER TABLE users ADD bio text", "1 users.bio")]
    [InlineData(
        "DM-35",
        "ALTER TABLE teams RENAME TO squads;\nALTER TYPE mood RENAME VALUE 'sad' TO 'blue'",
        "1 teams",
        "2 mood"
    )]
    [InlineData("DM-35", "TRUNCATE teams CASCADE", "1 teams", "1 users")]
    [InlineData(
        "DM-35",
        "ALTER TABLE users ADD a int; ALTER TABLE users DROP a; CREATE TABLE n (id int); DROP TABLE n"
    )]
    [InlineData(
        "DM-30",
        "CREATE UNIQUE INDEX i ON users (age);\nCREATE UNIQUE INDEX j ON users (lower(bio)) WHERE nick = 'x' AND score > 9000",
        "1 users.i",
        "2 users.j"
    )]
    [InlineData(
        "DM-30",
        "CREATE UNIQUE INDEX i ON users (lower(nick));\nCREATE UNIQUE INDEX j ON users (lower(email))",
        "1 users.i",
        "2 users.j"
    )]
    [InlineData("DM-30", "ALTER TABLE users ALTER email TYPE text USING lower(email)", "1 users.users_email_key")]
    [InlineData(
        "DM-31",
        "ALTER TABLE users RENAME nick TO alias; ALTER TABLE users ADD a int, ADD CONSTRAINT c CHECK (a > 0 IS TRUE OR alias <> 'root' OR age <> 99)",
        "1 users.c"
    )]
    [InlineData(
        "DM-31",
        "ALTER TABLE users ADD CONSTRAINT c FOREIGN KEY (age) REFERENCES teams;\nALTER TABLE users ADD CONSTRAINT d FOREIGN KEY (id) REFERENCES teams",
        "1 users.c",
        "2 users.d"
    )]
    [InlineData("DM-31", "CREATE DOMAIN d AS int CHECK (VALUE > 0); ALTER TABLE users ALTER age TYPE d", "1 d_check")]
    [InlineData(
        "DM-31",
        "ALTER TABLE users ALTER team_id TYPE bigint USING coalesce(team_id, 0)",
        "1 users.users_team_id_fkey"
    )]
    [InlineData(
        "DM-34",
        "CREATE TABLE n (LIKE teams) PARTITION BY RANGE (id); ALTER TABLE n ATTACH PARTITION teams FOR VALUES FROM (MINVALUE) TO (99999)",
        "1 teams"
    )]
    [InlineData(
        "DM-29",
        "DROP TABLE users; CREATE TABLE users (id bigint PRIMARY KEY, bio text NOT NULL)",
        "1 users.bio"
    )]
    [InlineData("DM-34", "ALTER TABLE users ALTER email TYPE varchar", "1 users")]
    [InlineData(
        "DM-34",
        "CREATE INDEX CONCURRENTLY ON users (lower(nick));\nALTER TABLE users ALTER nick TYPE text",
        "2 users"
    )]
    public void Each_rule_has_its_own_evidence(string rule, string migration, params string[] expected) =>
        Seen(rule, migration).ShouldBe(expected, ignoreOrder: true);

    [Theory]
    [InlineData("CHECK (age > 0)")]
    [InlineData("FOREIGN KEY (age) REFERENCES teams")]
    public void Old_rows_may_violate_a_constraint_that_is_not_valid(string constraint) =>
        Seen(
                "DM-31",
                "ALTER TABLE users VALIDATE CONSTRAINT c",
                $"ALTER TABLE users ADD CONSTRAINT c {constraint} NOT VALID"
            )
            .ShouldBe(["1 users.c"]);

    [Fact]
    public void A_trigger_that_fills_the_column_saves_the_old_insert()
    {
        const string Trigger = """
            CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.bio = ''''; RETURN NEW; END';
            CREATE TRIGGER fill BEFORE INSERT ON users FOR EACH ROW EXECUTE FUNCTION fill()
            """;
        Seen("DM-29", "ALTER TABLE users ALTER bio SET NOT NULL, ALTER nick SET NOT NULL", Trigger)
            .ShouldBe(["1 users.nick"]);
    }

    [Fact]
    public void Trials_leave_no_rows_and_use_up_no_ids()
    {
        var database = court.Given(Schema);
        court.Judge(
            Schema,
            MigrationScript.FromSql("INSERT INTO teams (name) SELECT email FROM users UNION ALL SELECT 'first'")
        );
        database.Session.Query("SELECT string_agg(id || name, ',') FROM teams")[0][0].ShouldBe("1first");
    }

    [Fact]
    public void A_migration_that_cannot_be_applied_is_counted_and_the_rest_of_it_still_runs()
    {
        var database = court.Given(Schema);
        var judgement = court.Judge(
            Schema,
            MigrationScript.FromSql(
                "CREATE TABLE a (id int);\nDROP TABLE nothing;\nCREATE TABLE b (id int)",
                TransactionMode.Wrapped
            )
        );
        (judgement.NotApplied?.Line, judgement.NotApplied?.SqlState).ShouldBe((2, "42P01"));
        database.Session.Query("SELECT count(*) FROM a, b")[0][0].ShouldBe("0");
    }

    private List<string> Seen(string rule, string migration, string moreSchema = "")
    {
        var judgement = court.Judge(Schema + moreSchema, MigrationScript.FromSql(migration));
        judgement.NotApplied.ShouldBeNull();
        var certain = judgement.Verdicts.Where(verdict => verdict.Reason != Evidence.MadeUp).ToList();
        certain.ShouldAllBe(verdict => verdict.Outcome == Outcome.Missed);
        return
        [
            .. certain.Where(verdict => verdict.Rule == rule).Select(verdict => $"{verdict.Line} {verdict.Target}"),
        ];
    }
}
