using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class TypeMismatchTests
{
    private const string Deployed = """
        CREATE TYPE mood AS ENUM ('calm', 'wild');
        CREATE DOMAIN score AS int;
        CREATE TABLE posts (id uuid PRIMARY KEY, slug varchar(9) UNIQUE, mood mood, day date UNIQUE, n numeric UNIQUE);
        CREATE VIEW crew AS SELECT id, bio FROM users;
        CREATE FUNCTION feels(m mood) RETURNS bool LANGUAGE sql AS 'SELECT true';
        CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
        """;

    [Theory]
    [InlineData("42804", "CREATE TABLE a (post text REFERENCES posts);")]
    [InlineData("42804", "CREATE TABLE a (team numeric REFERENCES teams);")]
    [InlineData("42804", "CREATE TABLE a (id uuid PRIMARY KEY, parent int REFERENCES a);")]
    [InlineData("42804", "ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES posts (slug);")]
    [InlineData("42804", "CREATE TABLE a (done boolean DEFAULT 0);")]
    [InlineData("42804", "ALTER TABLE users ALTER age SET DEFAULT now();")]
    [InlineData("42804", "CREATE TABLE a (b text, c int GENERATED ALWAYS AS (b || 'x') STORED);")]
    [InlineData("42804", "UPDATE users SET age = name;")]
    [InlineData("42804", "INSERT INTO posts (id) SELECT email FROM users;")]
    [InlineData("42804", "DELETE FROM users WHERE age;")]
    [InlineData("42804", "ALTER TABLE users ADD CHECK (age + 1);")]
    [InlineData("42804", "CREATE DOMAIN flag AS boolean DEFAULT 1;")]
    [InlineData("42804", "CREATE VIEW v AS SELECT id FROM users UNION SELECT id FROM posts;")]
    [InlineData("42804", "CREATE FUNCTION f(n int = now()) RETURNS int LANGUAGE sql AS 'SELECT 1';")]
    [InlineData("42883", "CREATE POLICY p ON posts USING (id = current_setting('app.id'));")]
    [InlineData("42883", "CREATE VIEW v AS SELECT 1 FROM users u JOIN posts p ON p.id = u.id;")]
    [InlineData("42883", "CREATE INDEX ON users (lower(age));")]
    [InlineData("42883", "CREATE INDEX ON users (id) WHERE name = 1;")]
    [InlineData("42883", "ALTER DOMAIN score ADD CHECK (VALUE LIKE 'a%');")]
    [InlineData("42883", "SELECT max(id) FROM users WHERE email = id;")]
    [InlineData("42883", "DO $$ BEGIN UPDATE users SET age = 1 WHERE email = id; END $$;")]
    [InlineData(
        "42883",
        "CREATE TRIGGER t BEFORE UPDATE ON users FOR ROW WHEN (NEW.name > 1) EXECUTE FUNCTION touch();"
    )]
    [InlineData(
        "42883",
        "MERGE INTO users u USING posts p ON p.id = u.id WHEN MATCHED AND age > 1 THEN DELETE WHEN MATCHED THEN UPDATE SET age = 1;"
    )]
    [InlineData("42846", "CREATE VIEW v AS SELECT id::uuid FROM users;")]
    [InlineData("22P02", "ALTER TABLE posts ALTER mood SET DEFAULT 'Calm';")]
    [InlineData("22P02", "CREATE POLICY p ON posts USING (feels('sad'));")]
    [InlineData("22P02", "CREATE TABLE a (body jsonb DEFAULT '');")]
    [InlineData("22P02", "DELETE FROM posts WHERE id = '1';")]
    [InlineData("42704", "ALTER TABLE users ALTER id TYPE serial;")]
    [InlineData("42703", "CREATE VIEW v AS SELECT age FROM crew;")]
    [InlineData("42702", "CREATE VIEW v AS SELECT id FROM users, teams;")]
    [InlineData("42P01", "CREATE POLICY p ON users USING (NEW.age > 1);")]
    public void What_does_not_fit_is_reported_once(string sqlState, string change)
    {
        var finding = GivenBase(Deployed).Adding(change).Check().Findings.ShouldHaveSingleItem();

        finding.Rule.Id.ToString().ShouldBe("DM-47");
        finding.SqlState.ShouldBe(sqlState);
        finding.IsCertain.ShouldBeTrue();
    }

    [Theory]
    [InlineData("CREATE TABLE a (t bigint REFERENCES teams, s score REFERENCES teams, n int REFERENCES posts (n));")]
    [InlineData("CREATE TABLE a (s text REFERENCES posts (slug), d timestamptz REFERENCES posts (day));")]
    [InlineData("CREATE TABLE a (b text DEFAULT 0, c date DEFAULT now(), d int DEFAULT 1.5, e bool DEFAULT 'yes');")]
    [InlineData("CREATE TABLE a (LIKE users, twice int GENERATED ALWAYS AS (age * 2) STORED);")]
    [InlineData("UPDATE users SET name = age, age = '3' WHERE id = '1';")]
    [InlineData("INSERT INTO posts VALUES (gen_random_uuid());")]
    [InlineData("WITH users AS (SELECT 7 a, 'b' b) INSERT INTO teams (id, name) SELECT * FROM users;")]
    [InlineData("CREATE POLICY p ON posts USING (id::text = current_setting('app.id') AND feels('calm'));")]
    [InlineData("ALTER TABLE users ALTER age TYPE text, ALTER name TYPE int USING age + 1;")]
    [InlineData("DO $$ DECLARE n int := 1; BEGIN UPDATE users SET age = n WHERE FOUND; END $$;")]
    [InlineData("DO $$ BEGIN UPDATE users SET age = name; EXCEPTION WHEN others THEN NULL; END $$;")]
    [InlineData("DO $$ BEGIN ALTER TABLE users ADD x text REFERENCES teams; EXCEPTION WHEN others THEN END $$;")]
    public void What_fits_or_is_caught_is_not(string change) =>
        GivenBase(Deployed).Adding(change).Findings("DM-47").ShouldBeEmpty();

    [Theory]
    [InlineData(
        "DM-02",
        "UPDATE users SET age = agee; UPDATE users SET id = agee; CREATE INDEX ON users ((agee + 1));"
    )]
    [InlineData("DM-02", "INSERT INTO teams (id, x) VALUES (1, 2) ON CONFLICT (id) DO UPDATE SET x = excluded.x;")]
    [InlineData("DM-17", "ALTER TABLE users ALTER age TYPE uuid USING age::uuid;")]
    [InlineData("DM-17", "ALTER TABLE users ALTER name TYPE int USING name;")]
    public void A_cause_that_another_rule_reports_is_left_to_it(string rule, string change)
    {
        var scenario = GivenBase(Deployed).Adding(change);

        scenario.Findings(rule).ShouldHaveSingleItem();
        scenario.Findings("DM-47").ShouldBeEmpty();
    }

    [Fact]
    public void A_handler_for_another_error_does_not_save_a_foreign_key()
    {
        const string Change = """
            DO $$ BEGIN
              ALTER TABLE users ADD CONSTRAINT k FOREIGN KEY (name) REFERENCES teams (id);
            EXCEPTION WHEN duplicate_object THEN null;
            END $$;
            """;

        GivenBase().Adding(Change).Findings("DM-47").ShouldHaveSingleItem().IsCertain.ShouldBeFalse();
    }

    [Fact]
    public void The_update_of_an_upsert_is_typed_although_it_may_not_run()
    {
        const string Change = "INSERT INTO teams VALUES (1, 'a') ON CONFLICT (id) DO UPDATE SET id = excluded.name;";

        GivenBase().Adding(Change).Findings("DM-47").ShouldHaveSingleItem().SqlState.ShouldBe("42804");
    }

    [Fact]
    public void Nothing_is_claimed_about_what_a_platform_provides() =>
        GivenBase().Adding("CREATE POLICY p ON users USING (id = auth.uid());").Findings("DM-47").ShouldBeEmpty();

    [Theory]
    [InlineData("CREATE POLICY p ON users USING (feels('sad'));")]
    [InlineData("CREATE VIEW v AS SELECT 1 FROM users u JOIN posts p ON p.mood = 'sad';")]
    [InlineData("CREATE FUNCTION f() RETURNS void LANGUAGE sql AS $$ DELETE FROM posts WHERE mood = 'sad' $$;")]
    [InlineData("CREATE FUNCTION f(m mood = 'sad') RETURNS void LANGUAGE plpgsql AS 'BEGIN END';")]
    [InlineData("CREATE TABLE a (moods mood[] DEFAULT '{calm,sad}');")]
    [InlineData("INSERT INTO posts VALUES (gen_random_uuid()) ON CONFLICT (id) DO UPDATE SET mood = 'sad';")]
    [InlineData("SELECT feels('sad');")]
    public void A_new_label_is_found_wherever_it_is_typed(string use)
    {
        var deployed = GivenBase(Deployed);

        var findings = deployed.Adding($"BEGIN; ALTER TYPE mood ADD VALUE 'sad'; {use} COMMIT;").Findings("DM-32");

        findings.ShouldHaveSingleItem().SqlState.ShouldBe("55P04");
        deployed.Adding($"ALTER TYPE mood ADD VALUE 'sad'; {use}").Findings("DM-32").ShouldBeEmpty();
    }
}
