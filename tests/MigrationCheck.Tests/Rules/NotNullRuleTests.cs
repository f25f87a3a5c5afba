using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class NotNullRuleTests
{
    [Fact]
    public void A_default_set_afterwards_fills_nothing() =>
        Given("CREATE TABLE users (id int);")
            .Adding("ALTER TABLE users [|ADD active bool NOT NULL|], ALTER active SET DEFAULT true;")
            .ShouldReportAtMarks("DM-18");

    [Fact]
    public void Each_subcommand_has_its_own_position() =>
        GivenBase()
            .Adding(
                "-- é\nALTER TABLE ONLY public.\"users\" /* ü, */ [|ADD a numeric(3, 1) NOT NULL|],\n  ADD b int,\n  [|ALTER name SET NOT NULL|] -- done\n;"
            )
            .ShouldReportAtMarks("DM-18");

    [Fact]
    public void A_finding_points_into_a_do_block() =>
        GivenBase()
            .Adding(
                "DO $x$\nBEGIN\n  -- ALTER TABLE users ADD c int NOT NULL\n  IF true THEN PERFORM 1; ALTER TABLE users [|ADD c int NOT NULL|]; END IF;\nEND $x$;"
            )
            .ShouldReportAtMarks("DM-18");

    [Theory]
    [InlineData("users", Severity.Error)]
    [InlineData("legacy", Severity.Warning)]
    internal void A_table_that_may_not_exist_gives_only_a_warning(string table, Severity severity) =>
        GivenBase()
            .Merging($"ALTER TABLE {table} ADD b int;")
            .Adding($"ALTER TABLE IF EXISTS {table} ADD c int NOT NULL;")
            .Findings("DM-18")
            .ShouldHaveSingleItem()
            .Severity.ShouldBe(severity);

    [Fact]
    public void A_table_that_the_history_never_saw_may_hold_rows() =>
        Given()
            .Adding("ALTER TABLE legacy ADD c int NOT NULL, ALTER d SET NOT NULL;")
            .Summary("DM-18")
            .ShouldBe("error legacy.c, error legacy.d");

    [Fact]
    public void The_proof_of_a_safe_change_is_kept() =>
        GivenBase()
            .Adding("UPDATE users SET name = email; ALTER TABLE users ALTER name SET NOT NULL;")
            .Check()
            .Proofs.ShouldHaveSingleItem()
            .Reason.ShouldBe("the backfill of users.name leaves no NULL.");

    [Theory]
    [InlineData("", "ALTER TABLE users ADD c int NOT NULL DEFAULT 1 + NULL;", "error users.c")]
    [InlineData("", "ALTER TABLE users ADD c text NOT NULL DEFAULT nullif('a', 'a');", "error users.c")]
    [InlineData(
        "CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT NULL::int';",
        "ALTER TABLE users ADD c int NOT NULL DEFAULT f();",
        "error users.c"
    )]
    [InlineData(
        "CREATE DOMAIN a AS int NOT NULL; CREATE DOMAIN b AS a;",
        "ALTER TABLE users ADD c b;",
        "error users.c"
    )]
    [InlineData(
        "CREATE DOMAIN d AS int DEFAULT 1;",
        "ALTER TABLE users ADD c d NOT NULL DEFAULT NULL;",
        "error users.c"
    )]
    [InlineData("CREATE DOMAIN d AS int NOT NULL;", "ALTER TABLE users ALTER age TYPE d;", "error users.age")]
    [InlineData("CREATE DOMAIN d AS int; ALTER TABLE users ADD c d;", "ALTER DOMAIN d SET NOT NULL;", "error users.c")]
    [InlineData(
        "CREATE TABLE t (a int); CREATE UNIQUE INDEX i ON t (a);",
        "ALTER TABLE t ADD PRIMARY KEY USING INDEX i;",
        "error t.a"
    )]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k NOT NULL name NOT VALID;",
        "ALTER TABLE users VALIDATE CONSTRAINT k;",
        "error users.name"
    )]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k NOT NULL name NOT VALID;",
        "ALTER TABLE users ALTER name SET NOT NULL;",
        "error users.name"
    )]
    [InlineData(
        "ALTER TABLE users DROP CONSTRAINT users_email_not_null;",
        "ALTER TABLE users ALTER email SET NOT NULL;",
        "error users.email"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ALTER email DROP NOT NULL; INSERT INTO users (id) VALUES (9); ALTER TABLE users ALTER email SET NOT NULL;",
        "error users.email"
    )]
    [InlineData("", "UPDATE users SET name = NULL; ALTER TABLE users ALTER name SET NOT NULL;", "error users.name")]
    [InlineData("", "ALTER TABLE users ADD c int, ALTER c SET NOT NULL;", "error users.c")]
    [InlineData("", "ALTER TABLE users ALTER c SET NOT NULL, ADD c int;", "error users.c")]
    [InlineData(
        "CREATE TABLE child () INHERITS (teams);",
        "DELETE FROM ONLY teams; ALTER TABLE teams ADD c int NOT NULL;",
        "error teams.c"
    )]
    [InlineData(
        "CREATE TABLE old (x int);",
        "CREATE TABLE p (x int) PARTITION BY LIST (x); ALTER TABLE p ATTACH PARTITION old DEFAULT; ALTER TABLE p ADD y int NOT NULL;",
        "error p.y"
    )]
    [InlineData(
        "",
        "CREATE TABLE p (x int) PARTITION BY LIST (x); CREATE TABLE q PARTITION OF p DEFAULT; INSERT INTO q VALUES (1); ALTER TABLE p ADD y int NOT NULL;",
        "error p.y"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (x int); WITH moved AS (INSERT INTO n VALUES (1)) SELECT 1; ALTER TABLE n ADD y int NOT NULL;",
        "error n.y"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (x int); MERGE INTO n USING users u ON false WHEN NOT MATCHED THEN INSERT VALUES (1); ALTER TABLE n ADD y int NOT NULL;",
        "error n.y"
    )]
    [InlineData("", "CREATE TABLE n (x int); COPY n FROM '/rows'; ALTER TABLE n ADD y int NOT NULL;", "error n.y")]
    [InlineData("", "SELECT id INTO n FROM users; ALTER TABLE n ADD y int NOT NULL;", "error n.y")]
    [InlineData("", "CREATE TABLE n (x int); SELECT seed(); ALTER TABLE n ADD y int NOT NULL;", "error n.y")]
    [InlineData(
        "",
        "CREATE TABLE n (x int); CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO n VALUES (1); RETURN NEW; END $$; CREATE TRIGGER t AFTER UPDATE ON users FOR EACH ROW EXECUTE FUNCTION f(); UPDATE users SET age = 1; ALTER TABLE n ADD y int NOT NULL;",
        "error n.y"
    )]
    [InlineData("", "BEGIN; TRUNCATE users; ROLLBACK; ALTER TABLE users ADD y int NOT NULL;", "error users.y")]
    [InlineData(
        "",
        "DO $$ BEGIN IF random() > 0.5 THEN DELETE FROM users; END IF; END $$; ALTER TABLE users ADD y int NOT NULL;",
        "error users.y"
    )]
    [InlineData("", "DO $$ BEGIN EXECUTE 'ALTER TABLE users ADD c int NOT NULL'; END $$;", "error users.c")]
    [InlineData(
        "",
        "DO $$ BEGIN ALTER TABLE users ADD c int NOT NULL; EXCEPTION WHEN duplicate_column THEN NULL; END $$;",
        "error users.c"
    )]
    [InlineData("", "DO 'BEGIN ALTER TABLE users ADD c text NOT NULL CHECK (c <> ''''); END';", "error users.c")]
    [InlineData(
        "DO $$ BEGIN IF random() > 0.5 THEN ALTER TABLE users ADD c int NOT NULL DEFAULT 1; END IF; END $$;",
        "ALTER TABLE users ADD IF NOT EXISTS c int NOT NULL;",
        "error users.c"
    )]
    [InlineData("", "ALTER TABLE users ALTER email TYPE int USING NULL;", "error users.email")]
    [InlineData(
        "CREATE DOMAIN d AS int; CREATE DOMAIN e AS d; ALTER DOMAIN d SET DEFAULT 1;",
        "ALTER TABLE users ADD c e NOT NULL;",
        "error users.c"
    )]
    public void Nothing_fills_the_column(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Summary("DM-18").ShouldBe(expected);

    [Theory]
    [InlineData("", "ALTER TABLE users ADD c uuid NOT NULL DEFAULT auth.uid();", "warning users.c")]
    [InlineData("", "ALTER TABLE users ADD c text NOT NULL DEFAULT current_setting('a.b', true);", "warning users.c")]
    [InlineData(
        "",
        "UPDATE users SET name = substring(email FROM '@(.*)'); ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = email::jsonb ->> 'name'; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = nullif(email, ''); ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = '' WHERE name IS NULL AND age > 1; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = 'a' WHERE age > 1; UPDATE users SET name = 'b' WHERE age <= 1; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = ''; UPDATE users SET name = bio WHERE id = 1; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = ''; INSERT INTO users (id, email) VALUES (9, 'x'); ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = (SELECT max(name) FROM teams); ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = (SELECT name FROM teams WHERE id = 1); ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = '' FROM teams; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "ALTER TABLE users ALTER team_id SET NOT NULL;",
        "UPDATE users u SET name = t.name FROM teams t WHERE t.id = u.team_id AND t.name <> 'x'; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "ALTER TABLE users ALTER team_id SET NOT NULL;",
        "UPDATE users u SET name = t.name FROM (SELECT * FROM teams LIMIT 1) t WHERE t.id = u.team_id; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "ALTER TABLE users ALTER team_id SET NOT NULL; ALTER TABLE users DROP CONSTRAINT users_team_id_fkey;",
        "UPDATE users u SET name = t.name FROM teams t WHERE t.id = u.team_id; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "UPDATE users u SET name = t.name FROM users v LEFT JOIN teams t ON t.id = v.team_id WHERE v.id = u.id; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "CREATE TABLE child () INHERITS (users);",
        "UPDATE ONLY users SET name = ''; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "ALTER TABLE users ADD c int REFERENCES teams ON DELETE SET NULL;",
        "UPDATE users SET c = 1; DELETE FROM teams WHERE id = 1; ALTER TABLE users ALTER c SET NOT NULL;",
        "warning users.c"
    )]
    [InlineData(
        "CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$; CREATE TRIGGER t BEFORE UPDATE ON users FOR EACH ROW EXECUTE FUNCTION f();",
        "UPDATE users SET name = ''; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF random() > 0.5 THEN UPDATE users SET name = ''; END IF; END $$; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF random() > 0.5 THEN RETURN; END IF; UPDATE users SET name = ''; END $$; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN UPDATE users SET name = (1 / 0)::text; EXCEPTION WHEN others THEN NULL; END $$; ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "DO $$ BEGIN IF random() > 0.5 THEN ALTER TABLE users ALTER name SET NOT NULL; END IF; END $$;",
        "ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "DO $$ BEGIN EXECUTE format('ALTER TABLE %I ALTER email DROP NOT NULL', current_user); END $$;",
        "ALTER TABLE users ALTER email SET NOT NULL;",
        "warning users.email"
    )]
    [InlineData("", "INSERT INTO teams SELECT id, name FROM users;", "warning teams.name")]
    [InlineData("", "INSERT INTO teams (id) VALUES (1), (2);", "warning teams.name")]
    [InlineData("", "UPDATE users SET email = bio;", "warning users.email")]
    [InlineData("", "CALL backfill(); ALTER TABLE users ALTER name SET NOT NULL;", "warning users.name")]
    [InlineData("", "ALTER TABLE users ALTER email TYPE text USING bio;", "warning users.email")]
    [InlineData(
        "DO $$ BEGIN IF random() > 0.5 THEN ALTER TABLE users ADD c int NOT NULL DEFAULT 1; END IF; END $$;",
        "ALTER TABLE users ADD IF NOT EXISTS c int; ALTER TABLE users ALTER c SET NOT NULL;",
        "warning users.c"
    )]
    [InlineData(
        "",
        "UPDATE users SET age = lower(int4range(NULL, id)); ALTER TABLE users ALTER age SET NOT NULL;",
        "warning users.age"
    )]
    [InlineData(
        "ALTER TABLE users ADD j jsonb NOT NULL DEFAULT 'null';",
        "UPDATE users SET age = j::int; ALTER TABLE users ALTER age SET NOT NULL;",
        "warning users.age"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = substring(email SIMILAR 'z' ESCAPE '#'); ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "CREATE TABLE n AS SELECT id FROM users GROUP BY ROLLUP (id); ALTER TABLE n ALTER id SET NOT NULL;",
        "warning n.id"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = '' WHERE id IN (SELECT id FROM users WHERE name IS NULL LIMIT 9); ALTER TABLE users ALTER name SET NOT NULL;",
        "warning users.name"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF random() > 0.5 THEN ALTER TABLE users DROP age, ADD age int NOT NULL DEFAULT 0; END IF; END $$; ALTER TABLE users ALTER age SET NOT NULL;",
        "warning users.age"
    )]
    public void Something_fills_it_but_not_provably_every_row(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Summary("DM-18").ShouldBe(expected);

    [Theory]
    [InlineData(
        "",
        "UPDATE users SET name = 'a' WHERE age IS NULL; UPDATE users SET name = 'b' WHERE age > 1; UPDATE users SET name = 'c' WHERE age <= 1; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = bio WHERE bio IS NOT NULL; UPDATE users SET name = '' WHERE name IS NULL OR name = 'x'; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = CASE WHEN bio IS NULL THEN '' ELSE bio END; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData("", "UPDATE users SET (name, age) = ('', 1); ALTER TABLE users ALTER name SET NOT NULL;")]
    [InlineData(
        "",
        "ALTER TABLE users ALTER name SET DEFAULT ''; UPDATE users SET name = DEFAULT; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData("", "UPDATE users SET name = concat(bio, age); ALTER TABLE users ALTER name SET NOT NULL;")]
    [InlineData(
        "",
        "UPDATE users SET name = (SELECT count(*) FROM teams)::text; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = COALESCE((SELECT max(name) FROM teams), ''); ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT;",
        "UPDATE users SET name = CASE role WHEN 'admin' THEN 'a' WHEN 'guest' THEN 'g' END; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "ALTER TABLE users ALTER team_id SET NOT NULL;",
        "UPDATE users u SET name = t.name FROM teams t WHERE t.id = u.team_id; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "ALTER TABLE users ALTER team_id SET NOT NULL;",
        "UPDATE users SET name = (SELECT name FROM teams WHERE teams.id = users.team_id LIMIT 1); ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "",
        "WITH n AS (SELECT id, row_number() OVER () AS position FROM users) UPDATE users SET age = n.position FROM n WHERE n.id = users.id; ALTER TABLE users ALTER age SET NOT NULL;"
    )]
    [InlineData(
        "",
        "CREATE TABLE kinds (id serial, name text); INSERT INTO kinds (name) VALUES ('a'), ('b'); UPDATE users SET age = (SELECT id FROM kinds WHERE name = 'b'); ALTER TABLE users ALTER age SET NOT NULL;"
    )]
    [InlineData("", "ALTER TABLE users ALTER email DROP NOT NULL; ALTER TABLE users ALTER email SET NOT NULL;")]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK (name IS NOT NULL AND length(name) > 1);",
        "ALTER TABLE users DROP CONSTRAINT k, ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "",
        "CREATE TABLE n AS SELECT id, email FROM users; ALTER TABLE n ADD PRIMARY KEY (id), ALTER email SET NOT NULL;"
    )]
    [InlineData(
        "CREATE VIEW v AS SELECT * FROM users;",
        "CREATE TABLE n AS SELECT * FROM v; ALTER TABLE n ADD PRIMARY KEY (id);"
    )]
    [InlineData("", "CREATE TABLE n AS SELECT id FROM users WITH NO DATA; ALTER TABLE n ADD y int NOT NULL;")]
    [InlineData("", "CREATE TABLE n (LIKE users INCLUDING ALL); ALTER TABLE n ADD y int NOT NULL;")]
    [InlineData("", "CREATE TABLE IF NOT EXISTS n (x int); ALTER TABLE n ADD y int NOT NULL;")]
    [InlineData("", "WITH gone AS (DELETE FROM users RETURNING id) SELECT 1; ALTER TABLE users ADD y int NOT NULL;")]
    [InlineData(
        "CREATE TABLE t (team_id int NOT NULL REFERENCES teams ON DELETE CASCADE);",
        "DELETE FROM users; DELETE FROM teams; ALTER TABLE t ADD y int NOT NULL;"
    )]
    [InlineData(
        "CREATE FUNCTION f() RETURNS text LANGUAGE plpgsql AS $$ DECLARE s text := ''; BEGIN FOR i IN 1..3 LOOP s := s || 'x'; END LOOP; RETURN s; END $$;",
        "ALTER TABLE users ADD c text NOT NULL DEFAULT f();"
    )]
    [InlineData(
        "CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.bio = now()::text; NEW.name := lower(NEW.name); RETURN NEW; END $$; CREATE TRIGGER t BEFORE UPDATE ON users FOR EACH ROW EXECUTE FUNCTION f();",
        "UPDATE users SET name = ''; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF random() > 0.5 THEN ALTER TABLE users ADD c int; UPDATE users SET c = 0; ALTER TABLE users ALTER c SET NOT NULL; END IF; END $$;"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF random() > 0.5 THEN ALTER TABLE users ADD c int DEFAULT 0; END IF; END $$; ALTER TABLE users ALTER c SET NOT NULL;"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF NOT EXISTS (SELECT FROM information_schema.columns WHERE table_name = 'users' AND column_name = 'name') THEN ALTER TABLE users ADD name text; ALTER TABLE users ALTER name SET NOT NULL; END IF; END $$;"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF NOT EXISTS (SELECT 1 FROM users WHERE name IS NULL) THEN ALTER TABLE users ALTER name SET NOT NULL; END IF; END $$;"
    )]
    [InlineData(
        "",
        "DO $$ DECLARE n int; BEGIN SELECT count(*) INTO n FROM users WHERE name IS NULL; IF n > 0 THEN RAISE EXCEPTION 'no'; END IF; END $$; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN ALTER TABLE users ALTER name SET NOT NULL; EXCEPTION WHEN not_null_violation THEN NULL; END $$;"
    )]
    [InlineData(
        "CREATE FUNCTION f(v text) RETURNS text LANGUAGE sql AS 'WITH a AS (SELECT lower(v) AS v) SELECT v FROM (SELECT upper(v) AS v FROM a) b';",
        "UPDATE users SET name = f(email); ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData("", "INSERT INTO teams SELECT id, name FROM users WHERE name <> '';")]
    [InlineData("", "UPDATE users SET email = bio WHERE bio IS NOT NULL;")]
    [InlineData("", "ALTER TABLE IF EXISTS nothing ADD c int NOT NULL;")]
    [InlineData(
        "",
        "UPDATE users SET name = '' WHERE id IN (SELECT id FROM users WHERE name IS NULL); ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "ALTER TABLE users ADD g int GENERATED ALWAYS AS (id + 1) STORED;",
        "ALTER TABLE users ALTER g SET NOT NULL;"
    )]
    [InlineData(
        "ALTER TABLE users ADD CHECK ((name IS NULL) = (age IS NULL));",
        "CREATE TABLE n AS SELECT age FROM users WHERE name IS NOT NULL; ALTER TABLE n ALTER age SET NOT NULL;"
    )]
    [InlineData(
        "",
        "UPDATE users SET age = 0; WITH left_over AS (SELECT id FROM users WHERE age IS NULL) INSERT INTO teams (id) SELECT id FROM left_over;"
    )]
    [InlineData(
        "",
        "DO $$ BEGIN IF EXISTS (SELECT FROM users WHERE age IS NULL UNION ALL SELECT FROM users WHERE bio IS NULL) THEN RAISE 'gaps'; END IF; END $$; ALTER TABLE users ALTER age SET NOT NULL, ALTER bio SET NOT NULL;"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD b bool DEFAULT 'YES'; UPDATE users SET age = 1 WHERE b; ALTER TABLE users ALTER age SET NOT NULL;"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD b bool DEFAULT 'Off'; UPDATE users SET age = 1 WHERE NOT b; ALTER TABLE users ALTER age SET NOT NULL;"
    )]
    public void It_is_provably_safe(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-18").ShouldBeEmpty();

    [Theory]
    [InlineData(
        "",
        "ALTER TABLE users ADD a text NOT NULL, ADD b int, ADD c bool NOT NULL;",
        "ALTER TABLE users\n  ADD a text NOT NULL DEFAULT <your value>,\n  ADD b int,\n  ADD c bool NOT NULL DEFAULT <your value>;"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c int DEFAULT NULL NOT NULL;",
        "ALTER TABLE users ADD c int DEFAULT <your value> NOT NULL;"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c int NOT NULL; ALTER TABLE users ADD FOREIGN KEY (c) REFERENCES teams;",
        "ALTER TABLE users ADD c int;"
    )]
    [InlineData(
        "CREATE TABLE t (a int);",
        "ALTER TABLE t ADD id int PRIMARY KEY;",
        "ALTER TABLE t ADD id int PRIMARY KEY GENERATED BY DEFAULT AS IDENTITY;"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ALTER name SET NOT NULL;",
        "ALTER TABLE users ALTER COLUMN name SET DEFAULT <your value>;\nUPDATE users SET name = <your value> WHERE name IS NULL;\nALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ALTER team_id SET NOT NULL;",
        "ALTER TABLE users ADD CONSTRAINT users_team_id_required CHECK (team_id IS NOT NULL) NOT VALID;"
    )]
    public void The_fix_is_the_statement_written_safely(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Findings("DM-18")[0].Fix.ShouldNotBeNull().Text.ShouldBe(expected);

    [Theory]
    [InlineData(
        "",
        "ALTER TABLE users RENAME TO \"order\"; ALTER TABLE \"order\" ADD c int NOT NULL;",
        "SELECT EXISTS (SELECT 1 FROM users) AS would_fail;"
    )]
    [InlineData(
        "",
        "ALTER TABLE users RENAME name TO nick; ALTER TABLE users ALTER nick SET NOT NULL;",
        "SELECT EXISTS (SELECT 1 FROM users WHERE name IS NULL) AS would_fail;"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = bio WHERE id > 1; ALTER TABLE users ALTER name SET NOT NULL;",
        "SELECT EXISTS (SELECT 1 FROM (SELECT CASE WHEN id > 1 THEN (bio)::text ELSE name END AS name FROM users) "
            + "AS users WHERE name IS NULL) AS would_fail;"
    )]
    [InlineData(
        "",
        "CREATE TABLE n AS SELECT id FROM teams; ALTER TABLE n ADD c int NOT NULL;",
        "SELECT EXISTS (SELECT 1 FROM (SELECT 1 FROM (SELECT id FROM teams) AS selected (id)) AS deployed) AS would_fail;"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = ''; INSERT INTO users (id, email) VALUES (9, ''); ALTER TABLE users ALTER name SET NOT NULL;",
        "SELECT true AS would_fail;"
    )]
    public void The_preflight_query_uses_the_names_before_the_deploy(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Findings("DM-18")[0].Preflight.ShouldBe(expected);
}
