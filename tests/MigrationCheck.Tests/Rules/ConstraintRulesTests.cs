using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class ConstraintRulesTests
{
    [Theory]
    [InlineData("CREATE UNIQUE INDEX ON users (email);", "CREATE UNIQUE INDEX ON users (lower(email));", "users.email")]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (email) WHERE age > 1;",
        "CREATE UNIQUE INDEX ON users (email);",
        "users.email"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX k ON users (email, name);",
        "DROP INDEX k; CREATE UNIQUE INDEX ON users (email);",
        "users.email"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX k ON users (email);",
        "DROP INDEX k; UPDATE users SET email = lower(email); CREATE UNIQUE INDEX ON users (email);",
        "users.email"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX k ON users (email); DROP INDEX k;",
        "CREATE UNIQUE INDEX ON users (email);",
        "users.email"
    )]
    [InlineData("", "ALTER TABLE users ADD c int, ADD UNIQUE NULLS NOT DISTINCT (c);", "users.c")]
    [InlineData("", "CREATE TABLE n AS SELECT email FROM users; CREATE UNIQUE INDEX ON n (email);", "n.email")]
    [InlineData("", "CREATE TABLE n (a int); INSERT INTO n VALUES (1), (1); CREATE UNIQUE INDEX ON n (a);", "n.a")]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (email, age);",
        "CREATE UNIQUE INDEX ON users (email) WHERE age > 1;",
        "users.email"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (name) WHERE age > 1; CREATE UNIQUE INDEX ON users (name) WHERE age IS NULL OR age <= 1;",
        "CREATE UNIQUE INDEX ON users (name);",
        "users.name"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (email, name);",
        "CREATE UNIQUE INDEX k ON users (email, COALESCE(name, ''));",
        "users.k"
    )]
    [InlineData(
        "ALTER TABLE users ADD seen timestamp UNIQUE;",
        "CREATE UNIQUE INDEX ON users ((seen::date));",
        "users.seen"
    )]
    [InlineData(
        "",
        "DELETE FROM users WHERE id NOT IN (SELECT min(id) FROM users GROUP BY email, age); CREATE UNIQUE INDEX ON users (email);",
        "users.email"
    )]
    [InlineData(
        "",
        "DELETE FROM users WHERE id NOT IN (SELECT min(id) FROM users GROUP BY email); CREATE UNIQUE INDEX ON users (lower(email));",
        "users.email"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = t.name FROM teams t WHERE t.id = team_id; CREATE UNIQUE INDEX ON users (c);",
        "users.c"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF EXISTS (SELECT FROM users GROUP BY email HAVING count(*) > 1) THEN RAISE NOTICE 'twins'; END IF; END $$; CREATE UNIQUE INDEX ON users (email);",
        "users.email"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN CREATE UNIQUE INDEX ON users (email); EXCEPTION WHEN check_violation THEN NULL; END $$;",
        "users.email"
    )]
    [InlineData("CREATE UNIQUE INDEX ON users (email);", "ALTER TABLE users ALTER email TYPE citext;", "users.email")]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (email);",
        "ALTER TABLE users ALTER email TYPE text USING lower(email);",
        "users.email"
    )]
    [InlineData(
        "ALTER TABLE users ADD seen timestamp UNIQUE;",
        "ALTER TABLE users ALTER seen TYPE date;",
        "users.seen"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (age);",
        "ALTER TABLE users ALTER age TYPE bigint USING coalesce(age, 0);",
        "users.age"
    )]
    [InlineData(
        "",
        "UPDATE users u SET age = (SELECT min(id) FROM users WHERE email = u.email); CREATE UNIQUE INDEX ON users (email);",
        "users.email"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = (SELECT md5(random()::text)); CREATE UNIQUE INDEX ON users (c);",
        "users.c"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; DO $$ DECLARE v uuid := gen_random_uuid(); BEGIN UPDATE users SET c = v; END $$; CREATE UNIQUE INDEX ON users (c);",
        "users.c"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = n FROM (SELECT team_id AS team, row_number() OVER () AS n FROM users GROUP BY 1) AS t WHERE team = team_id; CREATE UNIQUE INDEX ON users (c);",
        "users.c"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON teams (name);",
        "ALTER TABLE users ADD c text; UPDATE users SET c = t.name FROM teams t WHERE t.id = team_id; CREATE UNIQUE INDEX ON users (c);",
        "users.c"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = md5(random()::text) WHERE name IS NULL; CREATE UNIQUE INDEX ON users (name);",
        "users.name"
    )]
    [InlineData(
        "",
        "DELETE FROM users a USING users b WHERE a.email = b.email AND a.id > b.id; CREATE UNIQUE INDEX ON users (lower(email));",
        "users.email"
    )]
    [InlineData(
        "",
        "DELETE FROM users a USING users b WHERE a.email = b.email AND a.age = b.age AND a.id > b.id; CREATE UNIQUE INDEX ON users (email);",
        "users.email"
    )]
    [InlineData(
        "",
        "DELETE FROM users WHERE id IN (SELECT id FROM users WHERE email = ''); CREATE UNIQUE INDEX ON users (email);",
        "users.email"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = email || id; CREATE UNIQUE INDEX ON users (c);",
        "users.c"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c uuid; WITH g AS (SELECT id, gen_random_uuid() AS u FROM teams) UPDATE users SET c = g.u FROM g WHERE g.id = team_id; CREATE UNIQUE INDEX ON users (c);",
        "users.c"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = (email || '-' || id)::varchar(50); CREATE UNIQUE INDEX ON users (c);",
        "users.c"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; DO $$ DECLARE v uuid; BEGIN IF random() > 0 THEN v := gen_random_uuid(); UPDATE users SET c = v; END IF; END $$; CREATE UNIQUE INDEX ON users (c);",
        "users.c"
    )]
    public void A_key_that_may_repeat_is_reported(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Targets("DM-30").ShouldBe(expected);

    [Theory]
    [InlineData(
        "CREATE UNIQUE INDEX k ON users (email);",
        "DROP INDEX k; CREATE UNIQUE INDEX ON users (team_id, email);"
    )]
    [InlineData("CREATE UNIQUE INDEX ON users (lower(email));", "CREATE UNIQUE INDEX ON users (lower(email));")]
    [InlineData("CREATE UNIQUE INDEX ON users (email);", "CREATE UNIQUE INDEX ON users (email) WHERE age > 1;")]
    [InlineData("", "ALTER TABLE users ADD c int; CREATE UNIQUE INDEX ON users (email, c);")]
    [InlineData(
        "CREATE UNIQUE INDEX k ON users (COALESCE(name, ''));",
        "DROP INDEX k; CREATE UNIQUE INDEX ON users (age, COALESCE(name, ''));"
    )]
    [InlineData("", "ALTER TABLE users ADD c uuid DEFAULT gen_random_uuid() UNIQUE, ADD d serial UNIQUE;")]
    [InlineData("", "UPDATE users SET name = 'user-' || id; CREATE UNIQUE INDEX ON users (name);")]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = gen_random_uuid()::text WHERE c IS NULL; CREATE UNIQUE INDEX ON users (c);"
    )]
    [InlineData("", "ALTER TABLE users ADD c bool DEFAULT false; CREATE UNIQUE INDEX ON users (team_id) WHERE c;")]
    [InlineData(
        "",
        "DELETE FROM users a USING users b WHERE a.email = b.email AND a.id > b.id; CREATE UNIQUE INDEX ON users (email);"
    )]
    [InlineData("", "CREATE TABLE n (a int); INSERT INTO n VALUES (1), (2); CREATE UNIQUE INDEX ON n (a);")]
    [InlineData(
        "CREATE FUNCTION f() RETURNS text LANGUAGE sql AS 'SELECT string_agg(random()::text, chr(45)) FROM generate_series(1, 9)';",
        "ALTER TABLE users ADD c text DEFAULT f() UNIQUE;"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX k ON users (name) NULLS NOT DISTINCT;",
        "DROP INDEX k; CREATE UNIQUE INDEX ON users (name, age) NULLS NOT DISTINCT;"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX k ON users (name);",
        "DO $$ BEGIN DROP INDEX k; EXCEPTION WHEN others THEN NULL; END $$; CREATE UNIQUE INDEX ON users (name) WHERE age > 1;"
    )]
    [InlineData("", "CREATE TABLE n AS SELECT DISTINCT email FROM users; CREATE UNIQUE INDEX ON n (email);")]
    [InlineData("CREATE UNIQUE INDEX ON users (lower(email));", "CREATE UNIQUE INDEX ON users (email);")]
    [InlineData("CREATE UNIQUE INDEX ON users (email, age);", "CREATE UNIQUE INDEX ON users (email) WHERE age = 1;")]
    [InlineData(
        "CREATE UNIQUE INDEX k ON users (email, COALESCE(name, ''));",
        "DROP INDEX k; CREATE UNIQUE INDEX ON users (email, name); CREATE UNIQUE INDEX ON users (email) WHERE name IS NULL;"
    )]
    [InlineData(
        "ALTER TABLE users ADD UNIQUE (email, name), ADD UNIQUE (email, age), ADD CHECK (num_nonnulls(name, age) = 1);",
        "ALTER TABLE users ADD UNIQUE NULLS NOT DISTINCT (email, name, age);"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (email, age); CREATE UNIQUE INDEX ON users (email) WHERE age IS NULL;",
        "CREATE UNIQUE INDEX ON users (email, COALESCE(age::text, ''));"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX k ON users (email); DO $$ BEGIN EXECUTE 'DROP INDEX ' || current_user; END $$;",
        "DROP INDEX k; CREATE UNIQUE INDEX ON users (email, age);"
    )]
    [InlineData(
        "",
        "DELETE FROM users WHERE id NOT IN (SELECT min(id) FROM users GROUP BY lower(email)); CREATE UNIQUE INDEX ON users (lower(email));"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF EXISTS (SELECT FROM users GROUP BY email HAVING count(*) > 1) THEN RAISE 'twins'; END IF; END $$; CREATE UNIQUE INDEX ON users (email);"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN CREATE UNIQUE INDEX ON users (email); EXCEPTION WHEN integrity_constraint_violation THEN NULL; END $$;"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (email); CREATE UNIQUE INDEX ON users (lower(email));",
        "ALTER TABLE users ALTER email TYPE citext;"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (bio);",
        "ALTER TABLE users ALTER bio TYPE text, ALTER email TYPE citext, ALTER id TYPE bigint;"
    )]
    [InlineData(
        "ALTER TABLE users ADD up bool NOT NULL, ADD UNIQUE (email, up);",
        "ALTER TABLE users ALTER up TYPE text USING CASE WHEN up THEN 'on' ELSE 'off' END;"
    )]
    [InlineData(
        "CREATE TYPE e AS ENUM ('a', 'b', 'c'); ALTER TABLE users ADD k e NOT NULL, ADD UNIQUE (email, k);",
        "ALTER TABLE users ALTER k TYPE int USING CASE k WHEN 'a' THEN 1 WHEN 'b' THEN 2 ELSE 3 END;"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = n FROM (SELECT id AS own, row_number() OVER () AS n FROM users) AS t WHERE own = id; CREATE UNIQUE INDEX ON users (c);"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = lower(email) || '-' || id; CREATE UNIQUE INDEX ON users (c);"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = format('u%s', id); CREATE UNIQUE INDEX ON users (c);"
    )]
    [InlineData(
        "",
        "DELETE FROM users WHERE id NOT IN (SELECT DISTINCT ON (email) id FROM users); CREATE UNIQUE INDEX ON users (team_id, email);"
    )]
    [InlineData(
        "",
        "CREATE TABLE n AS SELECT DISTINCT ON (email) email, age FROM users; CREATE UNIQUE INDEX ON n (email);"
    )]
    [InlineData(
        "",
        "DELETE FROM users WHERE id IN (SELECT id FROM (SELECT id, row_number() OVER w AS n FROM users WINDOW w AS (PARTITION BY email)) AS r WHERE n > 1); CREATE UNIQUE INDEX ON users (email);"
    )]
    [InlineData(
        "",
        "CREATE TEMP TABLE kept AS SELECT DISTINCT ON (email) * FROM users; TRUNCATE users; INSERT INTO users SELECT * FROM kept; CREATE UNIQUE INDEX ON users (email);"
    )]
    public void A_key_that_cannot_repeat_is_not(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-30").ShouldBeEmpty();

    [Theory]
    [InlineData(
        "",
        "DO $$ DECLARE r record; BEGIN FOR r IN SELECT email, min(id) AS kept FROM users GROUP BY 1 LOOP DELETE FROM users WHERE email = r.email AND id <> r.kept; END LOOP; END $$; CREATE UNIQUE INDEX ON users (email);"
    )]
    [InlineData(
        "",
        "UPDATE users u SET age = (SELECT min(id) FROM users WHERE email = u.email); DELETE FROM users WHERE age <> id; CREATE UNIQUE INDEX ON users (email);"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON teams (name); CREATE UNIQUE INDEX ON users (team_id, email);",
        "ALTER TABLE users ADD c text; UPDATE users SET c = t.name FROM teams t WHERE t.id = team_id; ALTER TABLE users DROP team_id; CREATE UNIQUE INDEX ON users (c, email);"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (age);",
        "ALTER TABLE users ALTER age TYPE timestamptz USING to_timestamp(age);"
    )]
    [InlineData(
        "",
        "CREATE TABLE n AS SELECT u.id FROM users u JOIN teams t ON t.id = u.team_id; CREATE UNIQUE INDEX ON n (id);"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON users (email);",
        "ALTER TABLE users ADD c int; WITH made AS (INSERT INTO teams SELECT -id, email FROM users RETURNING *) UPDATE users SET c = made.id FROM made WHERE made.name = email; CREATE UNIQUE INDEX ON users (c);"
    )]
    [InlineData(
        "",
        "CREATE TABLE twins AS SELECT id, row_number() OVER (PARTITION BY email) AS n FROM users; DELETE FROM users u USING twins t WHERE t.id = u.id AND n > 1; CREATE UNIQUE INDEX ON users (email);"
    )]
    public void A_key_that_is_safe_beyond_what_can_be_proved_is_a_warning(string history, string change) =>
        GivenBase(history).Adding(change).Summary("DM-30").ShouldStartWith("warning ");

    [Theory]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK (age < 200);",
        "ALTER TABLE users DROP CONSTRAINT k, ADD CHECK (age < 100);",
        "users.age"
    )]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK (age < 200) NOT VALID;",
        "ALTER TABLE users VALIDATE CONSTRAINT k;",
        "users.age"
    )]
    [InlineData(
        "",
        "UPDATE users SET age = 100 WHERE age > 300; ALTER TABLE users ADD CHECK (age < 200);",
        "users.age"
    )]
    [InlineData("", "ALTER TABLE users ADD c int DEFAULT 0 CHECK (c > 0);", "users.c")]
    [InlineData("", "ALTER TABLE users ADD c int, ADD CHECK (c IS NOT NULL);", "users.c")]
    [InlineData("", "ALTER TABLE users ADD c int DEFAULT 1 REFERENCES teams;", "users.c")]
    [InlineData(
        "",
        "ALTER TABLE users DROP CONSTRAINT users_team_id_fkey; DELETE FROM teams WHERE id = 1; ALTER TABLE users ADD FOREIGN KEY (team_id) REFERENCES teams;",
        "users.team_id"
    )]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k FOREIGN KEY (age) REFERENCES teams NOT ENFORCED;",
        "ALTER TABLE users ALTER CONSTRAINT k ENFORCED;",
        "users.age"
    )]
    [InlineData(
        "INSERT INTO teams VALUES (1, 'a');",
        "ALTER TABLE users ADD c int DEFAULT 2 REFERENCES teams;",
        "users.c"
    )]
    [InlineData(
        "INSERT INTO teams VALUES (1, 'a'); DELETE FROM teams;",
        "ALTER TABLE users ADD c int DEFAULT 1 REFERENCES teams;",
        "users.c"
    )]
    [InlineData(
        "ALTER TABLE users ADD CHECK (num_nonnulls(name, age, bio) = 1);",
        "ALTER TABLE users DROP bio, ADD CONSTRAINT k CHECK (num_nonnulls(name, age) = 1);",
        "users.k"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN ALTER TABLE users ADD CHECK (age > 0); EXCEPTION WHEN foreign_key_violation THEN NULL; END $$;",
        "users.age"
    )]
    [InlineData("", "ALTER TABLE users ALTER team_id TYPE bigint USING coalesce(team_id, 0);", "users.team_id")]
    [InlineData(
        "ALTER TABLE users ADD CHECK (age > 0);",
        "ALTER TABLE users ALTER age TYPE bigint USING coalesce(age, 0);",
        "users.age"
    )]
    [InlineData(
        "CREATE DOMAIN d AS int CONSTRAINT k CHECK (VALUE > 5); ALTER TABLE users ADD c d;",
        "ALTER DOMAIN d ADD CHECK (VALUE > 9);",
        "users.c"
    )]
    [InlineData(
        "CREATE DOMAIN d AS int CONSTRAINT k CHECK (VALUE > 5); ALTER TABLE users ADD c d;",
        "ALTER TABLE users ALTER age TYPE d;",
        "users.age"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (id int PRIMARY KEY); INSERT INTO n SELECT id FROM teams WHERE name <> ''; ALTER TABLE users ADD FOREIGN KEY (team_id) REFERENCES n;",
        "users.team_id"
    )]
    [InlineData(
        "ALTER TABLE users ADD CHECK (id <= age);",
        "ALTER TABLE users ADD CONSTRAINT k CHECK (age > id);",
        "users.k"
    )]
    [InlineData(
        "CREATE TABLE n (id int PRIMARY KEY);",
        "INSERT INTO n SELECT id FROM teams WHERE name > 'a'; ALTER TABLE users ADD FOREIGN KEY (team_id) REFERENCES n;",
        "users.team_id"
    )]
    public void A_constraint_that_old_rows_may_violate_is_reported(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Targets("DM-31").ShouldBe(expected);

    [Theory]
    [InlineData(
        "",
        "ALTER TABLE users ADD c int REFERENCES teams, ADD d int CHECK (d > 0), ADD e int DEFAULT 1 CHECK (e IN (1, 2));"
    )]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK (name IN ('a', 'b'));",
        "ALTER TABLE users DROP CONSTRAINT k, ADD CHECK (name = ANY (ARRAY['a', 'b', 'c']));"
    )]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0);", "ALTER TABLE users ADD CHECK (age >= 1);")]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK (email ~ '@');",
        "ALTER TABLE users RENAME email TO mail; ALTER TABLE users DROP CONSTRAINT k, ADD CHECK (mail ~ '@');"
    )]
    [InlineData("", "UPDATE users SET age = 199 WHERE age >= 200; ALTER TABLE users ADD CHECK (age < 200);")]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK ((name IS NULL)::int + (age IS NULL)::int = 1);",
        "ALTER TABLE users DROP CONSTRAINT k, ADD c int, ADD CHECK ((name IS NULL)::int + (age IS NULL)::int + (c IS NOT NULL)::int = 1);"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ALTER email DROP NOT NULL; UPDATE users SET email = NULL WHERE id = 1; ALTER TABLE users ADD CHECK ((id = 1) = (email IS NULL));"
    )]
    [InlineData(
        "",
        "ALTER TABLE users DROP CONSTRAINT users_team_id_fkey, ADD FOREIGN KEY (team_id) REFERENCES teams, ALTER team_id SET NOT NULL;"
    )]
    [InlineData("", "UPDATE users SET name = lower(name); ALTER TABLE users ADD CHECK (name = lower(name));")]
    [InlineData("", "ALTER TABLE users ADD c text DEFAULT 'a' CHECK (c ~ '^[a-z]$');")]
    [InlineData("", "ALTER TABLE users ADD c int, ADD CHECK (num_nonnulls(email, c) = 1);")]
    [InlineData(
        "",
        "DELETE FROM users WHERE age NOT IN (SELECT id FROM teams); ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES teams;"
    )]
    [InlineData(
        "",
        "UPDATE users u SET age = NULL WHERE NOT EXISTS (SELECT 1 FROM teams t WHERE t.id = u.age); ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES teams;"
    )]
    [InlineData("", "UPDATE users SET age = team_id; ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES teams;")]
    [InlineData(
        "",
        "CREATE TABLE plans (name text PRIMARY KEY); INSERT INTO plans VALUES ('free'); ALTER TABLE users ADD plan text DEFAULT 'free' REFERENCES plans;"
    )]
    [InlineData(
        "",
        "CREATE TABLE names (name text PRIMARY KEY); INSERT INTO names SELECT DISTINCT name FROM users WHERE name IS NOT NULL; ALTER TABLE users ADD FOREIGN KEY (name) REFERENCES names;"
    )]
    [InlineData(
        "INSERT INTO teams VALUES (1, 'a'), (2, 'b');",
        "ALTER TABLE users ADD c int NOT NULL DEFAULT 2 REFERENCES teams;"
    )]
    [InlineData(
        "CREATE TABLE n (a int, b int, c int, d int, e int, f int, g int, h int, i int, CHECK (num_nonnulls(a, b, c, d, e, f, g, h, i) = 1));",
        "ALTER TABLE n DROP h, DROP i; DELETE FROM n WHERE num_nulls(a, b, c, d, e, f, g) = 7; ALTER TABLE n ADD CHECK (num_nonnulls(a, b, c, d, e, f, g) = 1);"
    )]
    [InlineData(
        "CREATE TABLE n (id int);",
        "ALTER TABLE users DROP CONSTRAINT users_team_id_fkey; ALTER TABLE n ADD c int; INSERT INTO n SELECT id, team_id FROM users; ALTER TABLE n ADD FOREIGN KEY (c) REFERENCES teams;"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN ALTER TABLE users ADD CHECK (age > 0); EXCEPTION WHEN SQLSTATE '23000' THEN NULL; END $$;"
    )]
    [InlineData(
        "ALTER TABLE users ADD CHECK (age > 0);",
        "ALTER TABLE users ALTER age TYPE bigint USING coalesce(age, 1), ALTER team_id TYPE bigint USING nullif(team_id, 0);"
    )]
    [InlineData(
        "CREATE DOMAIN d AS int CONSTRAINT k CHECK (VALUE > 5); ALTER TABLE users ADD c d;",
        "ALTER DOMAIN d DROP CONSTRAINT k; ALTER DOMAIN d ADD CHECK (VALUE > 0);"
    )]
    [InlineData(
        "CREATE DOMAIN d AS int CONSTRAINT k CHECK (VALUE > 5); ALTER TABLE users ADD c d;",
        "ALTER DOMAIN d ADD CHECK (VALUE > 9) NOT VALID;"
    )]
    [InlineData(
        "CREATE DOMAIN d AS int CONSTRAINT k CHECK (VALUE > 5); ALTER TABLE users ADD c d; ALTER TABLE users ADD CHECK (age > 7);",
        "ALTER TABLE users ALTER age TYPE d, ALTER c TYPE d;"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (id int PRIMARY KEY); INSERT INTO n SELECT id FROM teams; ALTER TABLE users ADD FOREIGN KEY (team_id) REFERENCES n;"
    )]
    [InlineData(
        "",
        "DELETE FROM users WHERE id IN (SELECT u.id FROM users u LEFT JOIN teams t ON t.id = u.age WHERE t.id IS NULL); ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES teams;"
    )]
    [InlineData("ALTER TABLE users ADD CHECK (id < age);", "ALTER TABLE users ADD CHECK (age >= id);")]
    [InlineData("", "UPDATE users SET name = NULL WHERE name = ''; ALTER TABLE users ADD CHECK (length(name) > 0);")]
    [InlineData(
        "CREATE TABLE n (id int PRIMARY KEY);",
        "INSERT INTO n SELECT id FROM teams t WHERE NOT EXISTS (SELECT FROM n WHERE n.id = t.id); ALTER TABLE users ADD FOREIGN KEY (team_id) REFERENCES n;"
    )]
    [InlineData(
        "CREATE TABLE n (id int PRIMARY KEY);",
        "INSERT INTO n SELECT id FROM teams ON CONFLICT DO NOTHING; ALTER TABLE users ADD FOREIGN KEY (team_id) REFERENCES n;"
    )]
    public void A_constraint_that_the_rows_satisfy_is_not(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-31").ShouldBeEmpty();

    [Fact]
    public void A_long_concatenation_is_followed() =>
        GivenBase()
            .Adding(
                $"UPDATE users SET name = md5(email{string.Concat(Enumerable.Repeat(" || '-'", 100))}); CREATE UNIQUE INDEX ON users (name);"
            )
            .Targets("DM-30")
            .ShouldBe("users.name");

    [Theory]
    [InlineData("ALTER TABLE users ADD c int NOT NULL UNIQUE;")]
    [InlineData("ALTER TABLE users ADD c int NOT NULL; ALTER TABLE users ADD FOREIGN KEY (c) REFERENCES teams;")]
    [InlineData("ALTER TABLE users ALTER name SET NOT NULL;")]
    public void A_required_column_that_nothing_fills_is_one_cause(string change) =>
        GivenBase()
            .Adding(change)
            .Check()
            .Findings.Where(finding => finding.Rule.Id.ToString() != "DM-34")
            .ShouldHaveSingleItem()
            .Rule.Id.ToString()
            .ShouldBe("DM-18");
}
