using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class MissingAndTakenNameTests
{
    [Theory]
    [InlineData(
        "",
        "ALTER TABLE userz ADD c int NOT NULL; CREATE UNIQUE INDEX ON userz (c); DROP TABLE userz;",
        "DM-01",
        "Table userz does not exist; did you mean users?"
    )]
    [InlineData(
        "ALTER TABLE users RENAME TO people;",
        "DELETE FROM users;",
        "DM-01",
        "Table users does not exist: an earlier statement drops or renames it."
    )]
    [InlineData(
        "CREATE SCHEMA app; CREATE TABLE app.orders (id int);",
        "ALTER TABLE orders ADD c int;",
        "DM-01",
        "Table orders does not exist; did you mean app.orders?"
    )]
    [InlineData(
        "DO $$ BEGIN EXECUTE format('CREATE TABLE log_%s ()', now()::date); EXECUTE format('DROP INDEX %I', current_user); END $$;",
        "ALTER TABLE log_1 ADD c int; DELETE FROM userz;",
        "DM-01",
        "Table userz does not exist; did you mean users?"
    )]
    [InlineData(
        "DO $$ BEGIN EXECUTE format('ALTER TABLE teams DROP CONSTRAINT %I', current_user); END $$;",
        "ALTER TABLE teams DROP CONSTRAINT k; ALTER TABLE users ADD age int;",
        "DM-04",
        "Column users.age already exists."
    )]
    [InlineData("", "DROP INDEX users_pkex;", "DM-01", "Index users_pkex does not exist; did you mean users_pkey?")]
    [InlineData(
        "",
        "CREATE VIEW v AS WITH a AS (SELECT 1) SELECT * FROM a, orders;",
        "DM-01",
        "Table orders does not exist."
    )]
    [InlineData(
        "",
        "ALTER TABLE users ALTER nmae SET NOT NULL;",
        "DM-02",
        "Table users has no column nmae; did you mean name?"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = '' WHERE aeg > 1;",
        "DM-02",
        "Table users has no column aeg; did you mean age?"
    )]
    [InlineData(
        "",
        "ALTER TABLE users DROP CONSTRAINT users_team_fkey;",
        "DM-02",
        "Table users has no constraint users_team_fkey."
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD c int REFERENCES teams (uid);",
        "DM-03",
        "A foreign key on users references teams.uid, which does not exist; did you mean id?"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ADD FOREIGN KEY (name) REFERENCES teams (name);",
        "DM-03",
        "A foreign key on users references teams (name), which is no primary key or unique key."
    )]
    [InlineData("", "CREATE TABLE teams (id int PRIMARY KEY);", "DM-04", "Table teams already exists.")]
    [InlineData("", "ALTER TABLE users ADD age int NOT NULL;", "DM-04", "Column users.age already exists.")]
    [InlineData(
        "",
        "ALTER TABLE users ADD PRIMARY KEY (email);",
        "DM-04",
        "Table users already has a primary key, users_pkey."
    )]
    [InlineData(
        "CREATE TYPE role AS ENUM ('a');",
        "ALTER TYPE role ADD VALUE 'a';",
        "DM-04",
        "Type role already has the value 'a'."
    )]
    [InlineData(
        "CREATE POLICY p ON users USING (true);",
        "CREATE POLICY p ON users USING (false);",
        "DM-04",
        "Policy p on users already exists."
    )]
    [InlineData(
        "",
        "ALTER TABLE users RENAME TO teams;",
        "DM-05",
        "users cannot take the name of table teams, which exists."
    )]
    [InlineData(
        "",
        "ALTER TABLE users RENAME nmae TO nick;",
        "DM-05",
        "Table users has no column nmae; did you mean name?"
    )]
    [InlineData(
        "",
        "CREATE VIEW v AS SELECT nmae FROM users;",
        "DM-02",
        "Table users has no column nmae; did you mean name?"
    )]
    [InlineData("", "CREATE POLICY p ON users USING (owner_id = 1);", "DM-02", "Table users has no column owner_id.")]
    [InlineData(
        "",
        "UPDATE users SET name = t.title FROM teams t WHERE t.id = team_id;",
        "DM-02",
        "Table teams has no column title."
    )]
    [InlineData("", "GRANT SELECT ON userz TO public;", "DM-01", "Table userz does not exist; did you mean users?")]
    [InlineData(
        "",
        "UPDATE users SET age = 1 WHERE id IN (SELECT id FROM teamz);",
        "DM-01",
        "Table teamz does not exist; did you mean teams?"
    )]
    public void A_name_that_is_missing_or_taken_is_reported_once(
        string history,
        string change,
        string rule,
        string message
    ) =>
        GivenBase(history)
            .Adding(change)
            .Check()
            .Findings.Select(finding => (finding.Rule.Id.ToString(), finding.Message))
            .ShouldBe([(rule, message)]);

    [Theory]
    [InlineData(
        "DO $$ BEGIN EXECUTE format('CREATE TABLE %I (x int)', current_user); END $$;",
        "ALTER TABLE made ADD c int;"
    )]
    [InlineData(
        "",
        "SELECT partman.create_parent(1); ALTER TABLE made ADD c int; ALTER TABLE users DROP made; CREATE TABLE teams ();"
    )]
    [InlineData(
        "DO $$ BEGIN EXECUTE format('ALTER TABLE %I ADD made int', current_user); END $$;",
        "ALTER TABLE users DROP made;"
    )]
    [InlineData(
        "CREATE FUNCTION f(t text) RETURNS void LANGUAGE plpgsql AS $$ BEGIN EXECUTE format('CREATE TABLE %I ()', t); END $$; SELECT f('made');",
        "ALTER TABLE made ADD c int;"
    )]
    [InlineData("CREATE EXTENSION timescaledb;", "ALTER TABLE made ADD c int;")]
    [InlineData(
        "",
        "ALTER TABLE users ADD u uuid REFERENCES auth.users; CREATE POLICY p ON storage.objects USING (true);"
    )]
    [InlineData("ALTER TABLE legacy ADD a int;", "ALTER TABLE other ADD b int; ALTER TABLE legacy DROP z;")]
    [InlineData("CREAT TABLE made ();", "ALTER TABLE made ADD c int;")]
    [InlineData("DO $$ BEGIN IF random() > 0.5 THEN DROP TABLE users; END IF; END $$;", "ALTER TABLE users ADD c int;")]
    [InlineData("DO $$ BEGIN IF random() > 0.5 THEN CREATE TABLE n (); END IF; END $$;", "CREATE TABLE n ();")]
    [InlineData(
        "",
        "DO $$ BEGIN IF to_regclass('gone') IS NOT NULL THEN ALTER TABLE gone DROP x; DROP TABLE gone; END IF; END $$;"
    )]
    [InlineData("", "DO $$ BEGIN CREATE TABLE teams (); EXCEPTION WHEN duplicate_table THEN NULL; END $$;")]
    [InlineData(
        "CREATE SCHEMA app; CREATE TABLE app.a (); CREATE TABLE app.b (); ALTER TABLE a ADD x int;",
        "ALTER TABLE b ADD x int;"
    )]
    [InlineData(
        "CREATE VIEW v AS SELECT id FROM users; CREATE TYPE pair AS (a int);",
        "ALTER TABLE v RENAME id TO key; COMMENT ON COLUMN v.key IS ''; COMMENT ON COLUMN pair.a IS ''; ALTER TABLE users_pkey RENAME TO k;"
    )]
    [InlineData(
        "",
        "DELETE FROM _prisma_migrations; UPDATE pg_enum SET enumlabel = 'a'; DELETE FROM users WHERE ctid = '(0,1)';"
    )]
    [InlineData("", "DO $$ DECLARE v int := 1; BEGIN UPDATE users SET age = v; END $$;")]
    [InlineData("", "ALTER TABLE users DROP bio, ALTER name TYPE text USING COALESCE(name, bio);")]
    [InlineData("", "CREATE TABLE tree (parent int REFERENCES tree, id int PRIMARY KEY);")]
    [InlineData(
        "",
        "CREATE VIEW v AS SELECT to_json(u) AS j, u.xmin::text AS x, id + 1 AS k FROM users u GROUP BY u.id, k ORDER BY k;"
    )]
    [InlineData(
        "",
        "INSERT INTO teams VALUES (1, '') ON CONFLICT (id) DO UPDATE SET name = excluded.name || teams.name;"
    )]
    [InlineData("", "CREATE VIEW v AS SELECT value FROM users, jsonb_each(to_jsonb(users));")]
    public void Nothing_is_called_missing_or_taken_without_certain_knowledge(string history, string change) =>
        GivenBase(history)
            .Adding(change)
            .Check()
            .Findings.ShouldNotContain(finding => finding.Rule.Category == RuleCategory.AlwaysFails);

    [Fact]
    public void The_fix_for_a_typo_is_the_nearest_name() =>
        GivenBase()
            .Adding("ALTER TABLE userz ADD c int;")
            .Findings("DM-01")[0]
            .Fix.ShouldNotBeNull()
            .Text.ShouldBe("ALTER TABLE users ADD c int;");

    [Fact]
    public void With_the_missing_table_rule_off_the_table_is_taken_to_have_rows() =>
        (
            GivenBase().Adding("ALTER TABLE legacy ADD c int NOT NULL;") with
            {
                Options = new() { Rules = new HashSet<RuleId> { RuleCatalog.NotNullFails.Id } },
            }
        )
            .RuleIds()
            .ShouldBe("DM-18");

    [Fact]
    public void An_audit_takes_an_unknown_table_as_a_sign_that_the_history_starts_midway() =>
        (GivenBase("ALTER TABLE legacy ADD c int NOT NULL;") with { Options = new() { Audit = true } })
            .RuleIds()
            .ShouldBe("DM-18");

    [Theory]
    [InlineData("ALTER DATABASE d SET search_path = app, public;", "")]
    [InlineData("ALTER ROLE r SET search_path TO app;", "")]
    [InlineData("SELECT set_config('search_path', 'app,' || current_setting('search_path'), false);", "")]
    [InlineData(
        "DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET search_path = app', current_database()); END $$;",
        ""
    )]
    [InlineData("ALTER ROLE r SET search_path TO other;", "DM-01")]
    public void A_search_path_that_may_be_in_force_is_followed(string setting, string expected) =>
        GivenBase($"CREATE SCHEMA app; CREATE TABLE app.t (id int); {setting}")
            .Adding("ALTER TABLE t ADD x int;")
            .RuleIds()
            .ShouldBe(expected);

    [Theory]
    [InlineData("", "")]
    [InlineData("CREATE TABLE other (id int);", "DM-01")]
    public void The_only_schema_in_use_is_taken_to_be_the_tools_default(string more, string expected) =>
        (
            Given($"CREATE SCHEMA app; CREATE TABLE app.t (id int); {more}") with
            {
                Tool = new("flyway", "Flyway") { SetsDefaultSchema = true },
            }
        )
            .Adding("ALTER TABLE t ADD x int;")
            .RuleIds()
            .ShouldBe(expected);

    [Theory]
    [InlineData("DROP VIEW IF EXISTS app.users; CREATE VIEW app.users AS SELECT id FROM public.users;", "")]
    [InlineData("DROP TABLE IF EXISTS t; CREATE TABLE t AS SELECT id FROM app.t;", "")]
    [InlineData("CREATE TABLE users (id int);", "DM-04")]
    public void Some_roles_search_path_drops_nothing_and_hides_nothing(string change, string expected) =>
        GivenBase("CREATE SCHEMA app; CREATE TABLE app.t (id int); ALTER ROLE web SET search_path = app;")
            .Adding(change)
            .RuleIds()
            .ShouldBe(expected);
}
