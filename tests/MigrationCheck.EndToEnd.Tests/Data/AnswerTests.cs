using MigrationCheck.Analysis;
using MigrationCheck.Analysis.Data;
using MigrationCheck.Analysis.Data.Live;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Live;
using MigrationCheck.Options;
using Npgsql;

namespace MigrationCheck.EndToEnd.Tests.Data;

/// <summary>Asks the database about a change, then runs the change there, and compares the two.</summary>
[Collection(WithServer.Name)]
public sealed class AnswerTests(TestServer server)
{
    private const string Schema = """
        CREATE TYPE "Role" AS ENUM ('guest', 'user', 'admin');
        CREATE TABLE teams (id int PRIMARY KEY, name text, plan text);
        CREATE TABLE users (
          id int PRIMARY KEY, email varchar(20) UNIQUE, name text, age int CHECK (age >= 0), role "Role", code text,
          team_id int REFERENCES teams, rank int UNIQUE, data jsonb);
        CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users ON DELETE CASCADE, title text NOT NULL, body text);
        CREATE TABLE likes (post_id int REFERENCES posts DEFERRABLE INITIALLY DEFERRED, n int);
        CREATE SCHEMA other;
        CREATE TABLE other."Log" (id int, "Kind" int) PARTITION BY LIST ("Kind");
        CREATE TABLE other.rest PARTITION OF other."Log" DEFAULT;
        CREATE VIEW named AS SELECT id, name FROM teams;
        """;

    private const string Rows = """
        INSERT INTO teams VALUES (1, 'a', 'free'), (2, 'b', NULL), (3, 'c', 'free');
        INSERT INTO users VALUES
          (1, 'Ann@x', 'Ann', 30, 'admin', '12', 1, 1, '{"a": 1}'), (2, 'ann@x', NULL, 40, 'user', 'x1  ', 2, 2, '[]'),
          (3, 'bob@x', 'Ann', NULL, 'user', NULL, 1, 3, NULL);
        INSERT INTO posts VALUES (1, 2, 't', NULL), (2, 1, 't', 'b');
        INSERT INTO other."Log" VALUES (1, 7);
        """;

    private const string RequireName = "ALTER TABLE users ALTER name SET NOT NULL;";

    /// <summary>Each change has one finding of the rule. "none" stands for no answer.</summary>
    private static readonly (string Rule, string Expected, string Change)[] Cases =
    [
        ("DM-18", "Fails", RequireName),
        ("DM-18", "Passes", "ALTER TABLE users ALTER email SET NOT NULL;"),
        ("DM-18", "Fails", "ALTER TABLE users ADD c int NOT NULL;"),
        ("DM-18", "Passes", "ALTER TABLE likes ADD c int NOT NULL;"),
        (
            "DM-18",
            "Fails",
            "INSERT INTO likes SELECT id FROM posts WHERE false OR id = 1; SET CONSTRAINTS ALL IMMEDIATE; ALTER TABLE likes ADD c int NOT NULL;"
        ),
        ("DM-18", "Passes", $"UPDATE users SET name = email WHERE name IS NULL; {RequireName}"),
        ("DM-18", "Fails", $"UPDATE users SET name = code; {RequireName}"),
        (
            "DM-18",
            "Passes",
            $"UPDATE users SET name = 'u' || age WHERE id = 2; UPDATE users AS u SET name = lower(u.name); {RequireName}"
        ),
        ("DM-18", "Passes", $"DELETE FROM users WHERE age > 35; {RequireName}"),
        ("DM-18", "Fails", "UPDATE users SET email = NULL WHERE age = 30; ALTER TABLE users ALTER email SET NOT NULL;"),
        (
            "DM-18",
            "Fails",
            "ALTER TABLE users RENAME email TO x; ALTER TABLE users RENAME name TO email; ALTER TABLE users ALTER email SET NOT NULL;"
        ),
        (
            "DM-18",
            "Passes",
            "ALTER TABLE users RENAME TO people; ALTER TABLE people ADD t text; UPDATE people SET t = teams.name FROM teams WHERE teams.id = team_id; ALTER TABLE people ALTER t SET NOT NULL;"
        ),
        (
            "DM-18",
            "Fails",
            "ALTER TABLE users ADD t text; UPDATE users SET t = (SELECT plan FROM teams WHERE id = team_id); ALTER TABLE users ALTER t SET NOT NULL;"
        ),
        (
            "DM-18",
            "Passes",
            "UPDATE teams SET plan = name WHERE id = 2; ALTER TABLE users ADD t text; UPDATE users SET t = (SELECT plan FROM teams WHERE id = team_id); ALTER TABLE users ALTER t SET NOT NULL;"
        ),
        (
            "DM-18",
            "Passes",
            "WITH t AS (SELECT id, name FROM teams) UPDATE users SET name = t.name FROM t WHERE t.id = team_id; "
                + RequireName
        ),
        (
            "DM-18",
            "Fails",
            "ALTER TABLE users ADD c int; ALTER TABLE users ALTER c SET DEFAULT 0; UPDATE users SET c = 1 WHERE id = 1; ALTER TABLE users ALTER c SET NOT NULL;"
        ),
        ("DM-18", "Fails", "CREATE TABLE n AS SELECT id, name FROM users; ALTER TABLE n ALTER name SET NOT NULL;"),
        ("DM-18", "Fails", "UPDATE posts SET title = body;"),
        ("DM-18", "Passes", "INSERT INTO posts (id, title) SELECT id + 10, email FROM users;"),
        (
            "DM-18",
            "none",
            "UPDATE teams SET name = u.name FROM users u WHERE u.id > 0; ALTER TABLE teams ALTER name SET NOT NULL;"
        ),
        ("DM-18", "none", "DELETE FROM users WHERE id = 2; ALTER TABLE posts ALTER body SET NOT NULL;"),
        ("DM-18", "none", "UPDATE named SET name = NULL; ALTER TABLE teams ALTER name SET NOT NULL;"),
        (
            "DM-18",
            "none",
            "DO $$ BEGIN IF random() < 2 THEN UPDATE teams SET name = NULL WHERE id = 1; END IF; END $$; ALTER TABLE teams ALTER name SET NOT NULL;"
        ),
        (
            "DM-18",
            "none",
            "DO $$ BEGIN EXECUTE format('UPDATE %I SET name = NULL', substr('xteams', 2 + floor(random())::int)); END $$; ALTER TABLE teams ALTER name SET NOT NULL;"
        ),
        ("DM-18", "none", $"DO $$ BEGIN IF random() > 2 THEN {RequireName} END IF; END $$;"),
        ("DM-17", "Fails", "ALTER TABLE users ALTER code TYPE int USING code::int;"),
        (
            "DM-17",
            "Passes",
            "UPDATE users SET code = '1' WHERE id = 2; ALTER TABLE users ALTER code TYPE int USING code::int;"
        ),
        ("DM-17", "Passes", "ALTER TABLE users ALTER code TYPE varchar(2);"),
        ("DM-17", "Passes", "ALTER TABLE users ALTER age TYPE smallint;"),
        (
            "DM-17",
            "Passes",
            "CREATE TYPE r AS ENUM ('user', 'admin'); ALTER TABLE users ALTER role TYPE r USING role::text::r;"
        ),
        (
            "DM-17",
            "Fails",
            "UPDATE users SET role = 'guest' WHERE age = 40; CREATE TYPE r AS ENUM ('user', 'admin'); ALTER TABLE users ALTER role TYPE r USING role::text::r;"
        ),
        ("DM-30", "Fails", "CREATE UNIQUE INDEX ON users (lower(email));"),
        ("DM-30", "Passes", "CREATE UNIQUE INDEX ON users (name) WHERE age IS NOT NULL;"),
        (
            "DM-30",
            "Passes",
            "DELETE FROM users a USING users b WHERE a.name = b.name AND a.id > b.id + 1; CREATE UNIQUE INDEX ON users (name);"
        ),
        ("DM-30", "Fails", "INSERT INTO teams (id, name) VALUES (9, 'a'); ALTER TABLE teams ADD UNIQUE (name);"),
        (
            "DM-31",
            "Passes",
            "ALTER TABLE users ADD CHECK (age BETWEEN 18 AND 99 AND role IN ('user', 'admin') AND email ~ '@' AND email LIKE '%x');"
        ),
        (
            "DM-31",
            "Fails",
            "ALTER TABLE users ADD CHECK (jsonb_typeof(data) = 'object' AND trim(name) <> '' AND coalesce(data->>'a', '') = ANY (ARRAY['1']));"
        ),
        ("DM-31", "Passes", "ALTER TABLE users ADD FOREIGN KEY (rank) REFERENCES teams;"),
        (
            "DM-31",
            "Fails",
            "DELETE FROM teams WHERE name = 'c'; ALTER TABLE users ADD FOREIGN KEY (rank) REFERENCES teams;"
        ),
        (
            "DM-31",
            "Passes",
            "CREATE TABLE plans (name text PRIMARY KEY); INSERT INTO plans VALUES ('free'); ALTER TABLE teams ADD FOREIGN KEY (plan) REFERENCES plans;"
        ),
        ("DM-37", "Fails", "INSERT INTO teams VALUES (3, 'x'), (4, 'y');"),
        ("DM-37", "Passes", "INSERT INTO teams VALUES (4, 'x'), (5, 'y');"),
        ("DM-37", "Fails", "INSERT INTO teams (id) SELECT age / 10 FROM users WHERE age IS NOT NULL;"),
        ("DM-37", "Fails", "UPDATE users SET email = lower(email);"),
        ("DM-37", "Passes", "UPDATE users SET email = lower(email) WHERE id > 1;"),
        ("DM-37", "none", "UPDATE users SET rank = rank + 1;"),
        ("DM-37", "Fails", "UPDATE users SET age = age - 35;"),
        ("DM-37", "Passes", "UPDATE users SET team_id = 3 WHERE age > 1;"),
        ("DM-37", "Fails", "DELETE FROM teams WHERE plan IS NULL;"),
        ("DM-37", "Passes", "DELETE FROM teams WHERE name = 'c';"),
        ("DM-38", "Fails", "UPDATE users SET age = code::int WHERE id < 3;"),
        ("DM-38", "Passes", "UPDATE users SET age = code::int WHERE id = 1;"),
        ("DM-38", "Passes", "UPDATE users SET email = id || name WHERE id = 1;"),
        ("DM-39", "Passes", "UPDATE likes SET post_id = 1; ALTER TABLE likes ADD c int;"),
        ("DM-40", "Fails", "CREATE TABLE other.seven PARTITION OF other.\"Log\" FOR VALUES IN (7);"),
        (
            "DM-40",
            "Passes",
            "DELETE FROM other.rest WHERE id = 1; CREATE TABLE other.seven PARTITION OF other.\"Log\" FOR VALUES IN (7);"
        ),
        ("DM-41", "Passes", "CREATE INDEX ON users (data);"),
        ("DM-31", "none", "ALTER TABLE users ADD CHECK (code::int > 0 OR id > 0);"),
        ("DM-31", "none", "SET search_path = public, pg_catalog; ALTER TABLE users ADD CHECK (length(name) > 0);"),
        (
            "DM-31",
            "none",
            "CREATE TABLE plans (name char(4) PRIMARY KEY); INSERT INTO plans VALUES ('x1'), ('12'); ALTER TABLE users ADD FOREIGN KEY (code) REFERENCES plans;"
        ),
        ("DM-37", "none", "ALTER TABLE teams DISABLE TRIGGER ALL; DELETE FROM teams WHERE plan IS NULL;"),
        (
            "DM-37",
            "none",
            "SELECT set_config('session_replication_role', 'replica', true); DELETE FROM teams WHERE plan IS NULL;"
        ),
    ];

    /// <summary>What only the database has had done to it, a change that this bears on, and the notice.</summary>
    private static readonly (string Drift, string Change, string Notice)[] Drifts =
    [
        (
            "ALTER TABLE users DROP CONSTRAINT users_email_key",
            "UPDATE users SET email = lower(email);",
            "lacks a unique index on (email)"
        ),
        ("ALTER TABLE users ADD CHECK (age < 41)", "UPDATE users SET age = age - 1;", "has a CHECK on (age)"),
        (
            "ALTER TABLE likes ADD FOREIGN KEY (n) REFERENCES teams",
            "DELETE FROM teams WHERE name = 'c';",
            "has a foreign key of likes (n)"
        ),
        (
            "CREATE INDEX i ON users (age)",
            "CREATE UNIQUE INDEX IF NOT EXISTS i ON users (name);",
            "has an index or constraint i"
        ),
        (
            "ALTER TABLE teams ALTER name SET DEFAULT ''",
            "INSERT INTO teams (id) VALUES (9); ALTER TABLE teams ALTER name SET NOT NULL;",
            "has a default for name"
        ),
        (
            "CREATE TRIGGER quiet BEFORE UPDATE ON users FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()",
            "UPDATE users SET age = age - 35;",
            "set off quiet"
        ),
        (
            "CREATE TABLE other.eight PARTITION OF other.\"Log\" FOR VALUES IN (8)",
            "CREATE TABLE other.more PARTITION OF other.\"Log\" FOR VALUES IN (8);",
            "has the partition eight"
        ),
    ];

    [LinuxFact]
    public void A_database_that_is_ahead_of_the_history_or_behind_it_gives_no_answer()
    {
        foreach (var (drift, change, notice) in Drifts)
        {
            server.Scratch(Schema + Rows + drift);
            using var database = PostgresDatabase.Open(server.Url("scratch"), environment: _ => null);

            var report = Review(Schema, change, database, LiveLimits.ForCheck);

            report.Findings.ShouldAllBe(finding => finding.PreflightResult == null, drift);
            string.Join(' ', report.Notices.Select(told => told.Message)).ShouldContain(notice);
        }
    }

    [LinuxFact]
    public void A_table_that_is_rewritten_during_the_session_does_not_look_empty()
    {
        const string HasRows = "SELECT EXISTS (SELECT FROM public.teams)::text";
        server.Scratch(Schema + Rows);
        using var database = PostgresDatabase.Open(server.Url("scratch"), environment: _ => null);
        using var session = LiveSession.Begin(database, LiveLimits.ForCheck);
        session.Ask(HasRows).Text.ShouldBe("true");

        server.Execute("scratch", "ALTER TABLE teams ALTER plan TYPE text USING plan || ''");

        session.Ask(HasRows).Text.ShouldBe("true");
    }

    [LinuxFact]
    public void Each_answer_is_what_the_change_then_does()
    {
        server.Scratch(Schema + Rows);
        using var database = PostgresDatabase.Open(server.Url("scratch"), environment: _ => null);
        using var owner = server.Open("scratch");
        var disagreements = new List<string>();
        foreach (var (rule, expected, change) in Cases)
        {
            var report = Review(Schema, change, database, LiveLimits.ForCheck);
            var findings = report.Findings.Where(finding => finding.Rule.Id.ToString() == rule).ToList();
            var answers = string.Join(", ", findings.Select(finding => finding.PreflightResult?.ToString() ?? "none"));
            var outcome = Fails(owner, change) ? "Fails" : "Passes";
            if (answers != expected || (expected != "none" && outcome != expected))
            {
                var notices = string.Join(' ', report.Notices.Select(notice => notice.Message));
                disagreements.Add($"{change}\n  answered '{answers}', and it {outcome}. {notices}");
            }
        }

        string.Join('\n', disagreements).ShouldBeEmpty();
    }

    [LinuxFact]
    public void When_the_total_time_is_used_up_the_other_findings_stay_as_they_were()
    {
        const string Change = """
            UPDATE orders o SET coupon = (SELECT max(p.coupon) FROM orders p WHERE p.id > -o.id);
            ALTER TABLE orders ALTER coupon SET NOT NULL;
            ALTER TABLE customers ALTER email SET NOT NULL;
            """;
        using var database = PostgresDatabase.Open(server.Url(), environment: _ => null);

        var report = Review(
            TestServer.Shop,
            Change,
            database,
            LiveLimits.ForCheck with
            {
                Total = TimeSpan.FromSeconds(1),
            }
        );

        report.Findings.ShouldAllBe(finding => finding.PreflightResult == null);
        report.Notices.ShouldContain(notice => notice.Message.Contains("time for all queries together was used up"));
    }

    private static Report Review(string merged, string change, ILiveDatabase database, LiveLimits limits)
    {
        Migration[] migrations =
        [
            new("1.sql", () => MigrationScript.FromSql(merged)) { State = ChangeState.Merged },
            new("2.sql", () => MigrationScript.FromSql(change, TransactionMode.Wrapped)) { State = ChangeState.Added },
        ];
        var history = new History("db", new MigrationTool("numbered", "The migration tool"), migrations);
        var options = new AnalysisOptions { Data = DataSource.Database };
        return DataReview.WithDatabase(Analyzer.Check([history], options), database, options, limits);
    }

    private static bool Fails(NpgsqlConnection owner, string change)
    {
        using var transaction = owner.BeginTransaction();
        using var command = new NpgsqlCommand($"DO $test$ BEGIN EXECUTE $change${change}$change$; END $test$", owner);
        try
        {
            command.ExecuteNonQuery();
            return false;
        }
        catch (PostgresException failure) when (failure.SqlState[..2] is "22" or "23" or "55")
        {
            return true;
        }
    }
}
