using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class DeployRulesTests
{
    [Theory]
    [InlineData(
        "ALTER TABLE users ADD c int NOT NULL DEFAULT 0;",
        "ALTER TABLE users ALTER c DROP DEFAULT;",
        "users.c"
    )]
    [InlineData("", "DELETE FROM users; ALTER TABLE users ADD c int NOT NULL;", "users.c")]
    [InlineData(
        "ALTER TABLE users ADD c int GENERATED ALWAYS AS IDENTITY;",
        "ALTER TABLE users ALTER c DROP IDENTITY;",
        "users.c"
    )]
    [InlineData(
        "",
        "DROP TABLE users; CREATE TABLE users (id int PRIMARY KEY, email text NOT NULL, name text NOT NULL, age int NOT NULL DEFAULT 0);",
        "users.name"
    )]
    [InlineData(
        "CREATE TABLE next (id int NOT NULL, c int NOT NULL);",
        "ALTER TABLE users RENAME TO old; ALTER TABLE next RENAME TO users;",
        "users.c"
    )]
    [InlineData("", "DROP TABLE users; CREATE TABLE users (id int); ALTER TABLE users ADD c int NOT NULL;", "users.c")]
    public void An_insert_that_worked_before_fails_afterwards(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Targets("DM-29").ShouldBe(expected);

    [Theory]
    [InlineData(
        "",
        "UPDATE users SET name = ''; ALTER TABLE users ALTER name SET NOT NULL; ALTER TABLE users ALTER name SET DEFAULT '';"
    )]
    [InlineData("ALTER TABLE users ADD CHECK (name IS NOT NULL);", "ALTER TABLE users ALTER name SET NOT NULL;")]
    [InlineData(
        "",
        "ALTER TABLE users ADD c text; UPDATE users SET c = email; ALTER TABLE users DROP email, ALTER c SET NOT NULL; ALTER TABLE users RENAME c TO email;"
    )]
    [InlineData(
        "",
        "CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.name := ''; RETURN NEW; END $$; CREATE TRIGGER t BEFORE INSERT ON users FOR EACH ROW EXECUTE FUNCTION f(); UPDATE users SET name = ''; ALTER TABLE users ALTER name SET NOT NULL;"
    )]
    [InlineData("", "CREATE TABLE next (LIKE users); DROP TABLE users; ALTER TABLE next RENAME TO users;")]
    [InlineData(
        "",
        "ALTER TABLE users RENAME TO old; CREATE TABLE users (c int NOT NULL); ALTER TABLE users RENAME TO other; ALTER TABLE old RENAME TO users;"
    )]
    public void The_running_code_can_still_insert(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-29").ShouldBeEmpty();

    [Theory]
    [InlineData("", "ALTER TABLE users ADD a serial, ADD b int GENERATED ALWAYS AS IDENTITY;", "users.a")]
    [InlineData(
        "CREATE FUNCTION f() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';",
        "ALTER TABLE users ADD c int DEFAULT f();",
        "users.c"
    )]
    [InlineData("", "ALTER TABLE users ALTER bio TYPE varchar(10);", "users.bio")]
    [InlineData("", "VACUUM FULL users;", "users")]
    public void A_rewrite_is_reported_once_for_its_statement(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Targets("DM-33").ShouldBe(expected);

    [Theory]
    [InlineData(
        "CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT 1';",
        "ALTER TABLE users ADD c int DEFAULT f();"
    )]
    [InlineData(
        "CREATE FUNCTION f() RETURNS int STABLE LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';",
        "ALTER TABLE users ADD c int DEFAULT f();"
    )]
    [InlineData("", "ALTER TABLE users ADD c int GENERATED ALWAYS AS (id + 1) VIRTUAL;")]
    [InlineData(
        "",
        "ALTER TABLE users ALTER bio TYPE varchar(60) USING bio::varchar(60); ALTER TABLE users ALTER age TYPE integer;"
    )]
    [InlineData("", "CREATE TABLE n AS SELECT 1 AS a; ALTER TABLE n ADD b serial;")]
    public void These_need_no_rewrite(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-33").ShouldBeEmpty();

    [Theory]
    [InlineData("", "ALTER TABLE users ADD UNIQUE (email), ADD CHECK (age > 0);", "users.users_email_key")]
    [InlineData(
        "",
        "BEGIN; ALTER TABLE users ADD CONSTRAINT k CHECK (age > 0) NOT VALID; ALTER TABLE users VALIDATE CONSTRAINT k; COMMIT;",
        "users.k"
    )]
    [InlineData("", "UPDATE users SET name = ''; ALTER TABLE users ALTER name SET NOT NULL;", "users.name")]
    [InlineData(
        "ALTER TABLE users ADD at timestamp UNIQUE;",
        "ALTER TABLE users ALTER at TYPE timestamptz;",
        "users.at"
    )]
    [InlineData("", "REINDEX INDEX users_pkey;", "users")]
    [InlineData(
        "CREATE TABLE logs (day date) PARTITION BY RANGE (day); CREATE TABLE logs_1 PARTITION OF logs DEFAULT; CREATE TABLE more (day date NOT NULL);",
        "CREATE INDEX ON logs (day);",
        "logs"
    )]
    [InlineData(
        "CREATE TABLE logs (day date) PARTITION BY RANGE (day); CREATE TABLE logs_1 PARTITION OF logs DEFAULT; CREATE TABLE more (day date NOT NULL);",
        "ALTER TABLE logs ATTACH PARTITION more FOR VALUES FROM (MINVALUE) TO ('2020-01-01');",
        "more"
    )]
    [InlineData("CREATE INDEX ON users (lower(bio));", "ALTER TABLE users ALTER bio TYPE text;", "users.bio")]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK (bio <> '');",
        "ALTER TABLE users ALTER bio TYPE text;",
        "users.k"
    )]
    public void A_scan_under_a_lock_is_reported(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Targets("DM-34").ShouldBe(expected);

    [Theory]
    [InlineData(
        "",
        "ALTER TABLE users ADD CONSTRAINT k CHECK (name IS NOT NULL) NOT VALID; ALTER TABLE users VALIDATE CONSTRAINT k; ALTER TABLE users ALTER name SET NOT NULL; ALTER TABLE users DROP CONSTRAINT k;"
    )]
    [InlineData(
        "",
        "CREATE UNIQUE INDEX CONCURRENTLY k ON users (email); ALTER TABLE users ADD CONSTRAINT k UNIQUE USING INDEX k;"
    )]
    [InlineData("", "ALTER TABLE users ADD c int REFERENCES teams;")]
    [InlineData("", "ALTER TABLE users ADD c serial UNIQUE;")]
    [InlineData(
        "CREATE TABLE logs (day date) PARTITION BY RANGE (day); CREATE TABLE logs_1 PARTITION OF logs DEFAULT; CREATE TABLE more (day date NOT NULL);",
        "CREATE INDEX CONCURRENTLY ON logs_1 (day); CREATE INDEX ON logs (day);"
    )]
    [InlineData(
        "CREATE TABLE logs (day date) PARTITION BY RANGE (day); CREATE TABLE logs_1 PARTITION OF logs DEFAULT; CREATE TABLE more (day date NOT NULL);",
        "ALTER TABLE more ADD CONSTRAINT k CHECK (day < '2020-01-01') NOT VALID; ALTER TABLE more VALIDATE CONSTRAINT k; ALTER TABLE logs ATTACH PARTITION more FOR VALUES FROM (MINVALUE) TO ('2020-01-01');"
    )]
    [InlineData("CREATE INDEX ON users (bio);", "ALTER TABLE users ALTER bio TYPE text;")]
    public void The_recommended_recipes_are_silent(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-34").ShouldBeEmpty();

    [Theory]
    [InlineData("", "DROP TABLE teams CASCADE;", "teams")]
    [InlineData("", "TRUNCATE teams CASCADE;", "teams")]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT;",
        "DROP TYPE role CASCADE;",
        "users.role"
    )]
    [InlineData("", "ALTER TABLE users RENAME bio TO about; ALTER TABLE users RENAME about TO story;", "users.bio")]
    [InlineData("", "ALTER TABLE users RENAME bio TO about; ALTER TABLE users RENAME TO people;", "users.bio, users")]
    [InlineData("CREATE VIEW v AS SELECT 1 AS one;", "DROP VIEW v;", "v")]
    [InlineData(
        "CREATE TYPE e AS ENUM ('a', 'b'); ALTER TABLE users ADD x e, ADD y e;",
        "UPDATE users SET x = 'a', y = 'a'; ALTER TYPE e RENAME TO old; CREATE TYPE e AS ENUM ('a'); ALTER TABLE users ALTER x TYPE e USING x::text::e, ALTER y TYPE e USING y::text::e; DROP TYPE old;",
        "e"
    )]
    [InlineData(
        "CREATE VIEW v AS SELECT 1 AS one; CREATE VIEW w AS SELECT one FROM v;",
        "DROP VIEW v CASCADE; CREATE VIEW v AS SELECT 2 AS one;",
        "w"
    )]
    public void Removing_what_is_deployed_is_reported(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Targets("DM-35").ShouldBe(expected);

    [Theory]
    [InlineData("", "ALTER TABLE users RENAME TO people; CREATE VIEW users AS SELECT * FROM people;")]
    [InlineData("CREATE VIEW v AS SELECT 1 AS one;", "DROP VIEW v; CREATE VIEW v AS SELECT 2 AS two;")]
    [InlineData(
        "",
        "CREATE TEMP TABLE n AS SELECT 1 AS a; ALTER TABLE n RENAME a TO b; TRUNCATE n; DROP TABLE n; DROP TABLE IF EXISTS nothing;"
    )]
    [InlineData(
        "CREATE TYPE e AS ENUM ('a', 'b'); ALTER TABLE users ADD x e, ADD y e;",
        "ALTER TYPE e RENAME TO old; CREATE TYPE e AS ENUM ('b', 'a', 'c'); ALTER TABLE users ALTER x TYPE e USING x::text::e, ALTER y TYPE e USING y::text::e; DROP TYPE old;"
    )]
    [InlineData(
        "CREATE TYPE e AS ENUM ('a', 'b'); ALTER TABLE users ADD x e, ADD y e;",
        "ALTER TYPE e RENAME TO old; CREATE TYPE e AS ENUM ('a'); ALTER TABLE users ALTER x TYPE e USING x::text::e, ALTER y TYPE e USING y::text::e; DROP TYPE old;"
    )]
    public void A_name_that_still_answers_or_was_never_deployed_is_not(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-35").ShouldBeEmpty();

    [Fact]
    public void One_finding_has_the_fix_for_every_scan_of_its_statement() =>
        GivenBase()
            .Adding("ALTER TABLE users ADD CONSTRAINT a CHECK (age > 0), ADD CONSTRAINT b CHECK (id > 0);")
            .Findings("DM-34")
            .ShouldHaveSingleItem()
            .Fix.ShouldNotBeNull()
            .Text.ShouldBe(
                """
                ALTER TABLE users
                  ADD CONSTRAINT a CHECK (age > 0) NOT VALID,
                  ADD CONSTRAINT b CHECK (id > 0) NOT VALID;
                ALTER TABLE users VALIDATE CONSTRAINT a;
                ALTER TABLE users VALIDATE CONSTRAINT b;
                """
            );

    [Theory]
    [InlineData("DM-35", "", "ALTER TABLE users RENAME TO people; ALTER TABLE people ALTER age TYPE bigint;")]
    [InlineData(
        "DM-29",
        "ALTER TABLE users ADD c int NOT NULL DEFAULT 0;",
        "ALTER TABLE users ALTER c DROP DEFAULT; ALTER TABLE users ALTER c TYPE text;"
    )]
    [InlineData(
        "DM-18",
        "",
        "ALTER TABLE users DROP CONSTRAINT users_pkey, ADD c int NOT NULL, ADD PRIMARY KEY (c); ALTER TABLE users ADD FOREIGN KEY (c) REFERENCES teams;"
    )]
    [InlineData("DM-01", "", "DROP TABLE userz;")]
    public void No_fix_is_offered_that_would_fail_or_do_harm(string rule, string history, string change) =>
        GivenBase(history).Adding(change).Findings(rule).ShouldHaveSingleItem().Fix.ShouldBeNull();

    [Fact]
    public void Cascade_says_what_it_takes_along() =>
        GivenBase()
            .Adding("DROP TABLE teams CASCADE;")
            .Findings("DM-35")[0]
            .Message.ShouldEndWith("CASCADE also drops foreign key users_team_id_fkey on users.");
}
