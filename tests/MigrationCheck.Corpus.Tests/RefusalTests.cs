using MigrationCheck.Corpus.Judging;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests;

/// <summary>
/// The analyzer says that a change is certain to fail exactly when PostgreSQL refuses it without any rows.
/// </summary>
[Collection(nameof(Court))]
public sealed class RefusalTests(Court court)
{
    private const string Schema = """
        CREATE TYPE mood AS ENUM ('sad', 'fine'); CREATE TYPE wider AS ENUM ('sad', 'fine', 'glad');
        CREATE TABLE teams (id int PRIMARY KEY);
        CREATE TABLE users (id int PRIMARY KEY, team_id int REFERENCES teams, mood mood, note text, code varchar(9), age int);
        """;

    private const string Trigger = """
        CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
        CREATE TRIGGER touch BEFORE UPDATE ON users FOR EACH ROW EXECUTE FUNCTION touch();
        """;

    [Theory]
    [InlineData(
        "CREATE INDEX ON users (id) WHERE mood = 'sad';",
        "ALTER TABLE users ALTER mood TYPE wider USING mood::text::wider;"
    )]
    [InlineData(
        "CREATE INDEX ON users (id) WHERE mood IS NOT NULL;",
        "ALTER TABLE users ALTER mood TYPE wider USING mood::text::wider;"
    )]
    [InlineData("ALTER TABLE users ADD CHECK (mood IN ('sad', 'fine'));", "ALTER TABLE users ALTER mood TYPE text;")]
    [InlineData("ALTER TABLE users ADD CHECK (mood::text <> 'sad');", "ALTER TABLE users ALTER mood TYPE text;")]
    [InlineData(
        "ALTER TABLE users ADD CHECK (note = ANY (ARRAY['sad'::text]));",
        "ALTER TABLE users ALTER note TYPE mood USING note::mood;"
    )]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK (note = 'sad');",
        "ALTER TABLE users ALTER note TYPE mood USING note::mood, DROP CONSTRAINT k;"
    )]
    [InlineData(
        "ALTER TABLE users ADD CHECK (code IN ('sad', 'fine'));",
        "ALTER TABLE users ALTER code TYPE mood USING code::mood;"
    )]
    [InlineData("ALTER TABLE users ADD CHECK (note <> '');", "ALTER TABLE users ALTER note TYPE varchar(9);")]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0);", "ALTER TABLE users ALTER age TYPE text;")]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0.5);", "ALTER TABLE users ALTER age TYPE text;")]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0);", "ALTER TABLE users ALTER age TYPE numeric;")]
    [InlineData("ALTER TABLE users ADD n int GENERATED ALWAYS AS IDENTITY;", "ALTER TABLE users ALTER n TYPE text;")]
    public void A_type_change(string history, string change) => ShouldAgree(history, change);

    [Theory]
    [InlineData("", "TRUNCATE teams;")]
    [InlineData("", "TRUNCATE teams, users;")]
    [InlineData(Trigger, "DROP FUNCTION touch();")]
    [InlineData(Trigger, "DROP TRIGGER touch ON users; DROP FUNCTION touch();")]
    [InlineData(
        "ALTER TABLE users ALTER mood SET DEFAULT 'sad';",
        "ALTER TABLE users ALTER mood TYPE text; DROP TYPE mood;"
    )]
    [InlineData(
        "ALTER TABLE users ALTER mood SET DEFAULT 'sad';",
        "ALTER TABLE users ALTER mood TYPE text, ALTER mood SET DEFAULT 'sad'; DROP TYPE mood;"
    )]
    [InlineData("CREATE SEQUENCE q; ALTER TABLE users ALTER age SET DEFAULT nextval('q'::text);", "DROP SEQUENCE q;")]
    [InlineData(
        "CREATE VIEW v AS SELECT id, age FROM users GROUP BY id;",
        "ALTER TABLE users DROP CONSTRAINT users_pkey;"
    )]
    [InlineData(
        "CREATE VIEW v AS SELECT id, max(age) FROM users GROUP BY 1;",
        "ALTER TABLE users DROP CONSTRAINT users_pkey;"
    )]
    [InlineData(
        "CREATE VIEW v AS SELECT id, age FROM users GROUP BY id;",
        "ALTER TABLE users DROP CONSTRAINT users_pkey CASCADE; CREATE VIEW v AS SELECT 1;"
    )]
    [InlineData(
        "CREATE TABLE p (x int) PARTITION BY LIST (x); CREATE TABLE p1 PARTITION OF p DEFAULT; CREATE INDEX i ON ONLY p (x); CREATE INDEX i1 ON p1 (x); ALTER INDEX i ATTACH PARTITION i1;",
        "DROP INDEX i; CREATE INDEX i1 ON p1 (x);"
    )]
    [InlineData(
        "CREATE VIEW v AS SELECT u.id, x.* FROM users u, LATERAL (SELECT u.age, count(*) FROM users z WHERE z.id = u.id GROUP BY z.id) x;",
        "ALTER TABLE users DROP CONSTRAINT users_pkey;"
    )]
    public void A_drop(string history, string change) => ShouldAgree(history, change);

    [Theory]
    [InlineData("ALTER TABLE users DROP age; UPDATE users SET note = '' WHERE age > 1;")]
    [InlineData("ALTER TABLE users DROP CONSTRAINT users_pk; ALTER TABLE users ADD PRIMARY KEY (id);")]
    [InlineData("ALTER TABLE users DROP CONSTRAINT users_teamid_fkey; DROP TABLE teams;")]
    [InlineData("ALTER TABLE userz ADD x int; CREATE INDEX ON users (x);")]
    [InlineData("ALTER TABLE users DROP notes; ALTER TABLE users ADD note int;")]
    [InlineData("DROP TABLE userz; CREATE TABLE users (id int);")]
    [InlineData("WITH RECURSIVE a AS (SELECT * FROM b), b AS (SELECT 1 AS id) INSERT INTO teams SELECT id FROM a;")]
    [InlineData(
        "DELETE FROM pg_enum WHERE enumtypid = 'mood'::regtype AND enumlabel = 'sad'; ALTER TYPE mood ADD VALUE 'sad';"
    )]
    [InlineData(
        "ALTER TABLE users RENAME TO people; ALTER TABLE people DROP CONSTRAINT people_pkey; ALTER TABLE people ADD PRIMARY KEY (id);"
    )]
    public void A_name_gives_one_finding_at_most(string change) => ShouldAgree("", change);

    [Theory]
    [InlineData("ALTER TYPE mood ADD VALUE 'odd'; UPDATE users SET mood = CASE WHEN age > 1 THEN 'odd' ELSE mood END;")]
    [InlineData("ALTER TYPE mood ADD VALUE 'odd'; UPDATE users SET note = CASE WHEN age > 1 THEN 'odd' ELSE note END;")]
    [InlineData("ALTER TYPE mood ADD VALUE 'odd'; UPDATE users SET mood = coalesce(mood, 'odd');")]
    [InlineData("ALTER TYPE mood ADD VALUE 'odd'; CREATE VIEW v AS SELECT id FROM users WHERE mood = 'odd';")]
    [InlineData("DO $$ BEGIN UPDATE users SET age = 1; COMMIT; END $$;")]
    [InlineData("DO $$ BEGIN IF false THEN COMMIT; END IF; END $$;")]
    public void Inside_a_transaction(string change) => ShouldAgree("", change);

    [Theory]
    [InlineData("DROP INDEX nope;")]
    [InlineData("DROP TABLE nope;")]
    [InlineData("DROP VIEW nope;")]
    [InlineData("ALTER INDEX nope RENAME TO b;")]
    [InlineData("ALTER TABLE users DROP CONSTRAINT nope;")]
    [InlineData("ALTER TABLE users VALIDATE CONSTRAINT nope;")]
    [InlineData("ALTER TABLE users RENAME CONSTRAINT nope TO b;")]
    [InlineData("ALTER TABLE users ADD UNIQUE (nope);")]
    [InlineData("ALTER TABLE users ADD FOREIGN KEY (nope) REFERENCES users;")]
    [InlineData("ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES users (nope);")]
    [InlineData("ALTER TABLE users ADD FOREIGN KEY (id) REFERENCES users (age);")]
    [InlineData("CREATE TABLE n (a int); ALTER TABLE users ADD FOREIGN KEY (id) REFERENCES n;")]
    [InlineData("ALTER TABLE users ADD PRIMARY KEY (age);")]
    [InlineData("ALTER TABLE users ADD CONSTRAINT users_pkey CHECK (age > 0);")]
    [InlineData("ALTER TABLE users ADD CONSTRAINT users_pkey UNIQUE (age);")]
    [InlineData("ALTER TABLE users ADD CONSTRAINT k CHECK (true); ALTER TABLE users ADD CONSTRAINT k UNIQUE (age);")]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK (true); ALTER TABLE users RENAME CONSTRAINT k TO users_pkey;"
    )]
    [InlineData("CREATE TABLE mood (a int);")]
    [InlineData("CREATE TYPE users AS ENUM ('a');")]
    [InlineData("CREATE TABLE n (a int, a int);")]
    [InlineData("CREATE VIEW users AS SELECT 1;")]
    [InlineData("CREATE INDEX users ON users (age);")]
    [InlineData("ALTER TYPE mood RENAME VALUE 'nope' TO 'b';")]
    [InlineData("ALTER TYPE mood RENAME VALUE 'sad' TO 'fine';")]
    [InlineData("DROP TYPE mood;")]
    public void A_wrong_name_has_the_code_that_PostgreSQL_raises(string change) => ShouldAgree("", change);

    private void ShouldAgree(string history, string change)
    {
        var migration = MigrationScript.FromSql(change, TransactionMode.Wrapped);
        var findings = new ChangeAnalysis(
            Court.HistoryOf(MigrationScript.FromSql(Schema + history), migration),
            1
        ).Check(migration);
        var session = court.Given(Schema + history).Session;
        var error = session.RolledBack(() => session.Attempt([.. Step.Of(migration).Select(step => step.Sql)]));
        var refusals = findings.Where(finding => finding is { IsCertain: true, Severity: Severity.Error }).ToList();
        refusals.Count.ShouldBe(error is null ? 0 : 1, error?.MessageText);
        refusals.SingleOrDefault()?.SqlState.ShouldBe(error?.SqlState, error?.MessageText);
    }
}
