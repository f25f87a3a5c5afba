using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class DropInUseTests
{
    [Theory]
    [InlineData("CREATE VIEW v AS SELECT * FROM users;", "ALTER TABLE users DROP bio;", "users.bio")]
    [InlineData(
        "CREATE VIEW v AS SELECT t.id FROM teams t WHERE EXISTS (SELECT 1 FROM users WHERE age > t.id);",
        "ALTER TABLE users DROP age;",
        "users.age"
    )]
    [InlineData(
        "CREATE VIEW v AS SELECT 1 AS one FROM users JOIN teams USING (name);",
        "ALTER TABLE teams DROP name;",
        "teams.name"
    )]
    [InlineData(
        "CREATE VIEW v AS SELECT id FROM users ORDER BY age; ALTER TABLE users RENAME age TO years;",
        "ALTER TABLE users DROP years;",
        "users.years"
    )]
    [InlineData(
        "CREATE POLICY p ON teams USING (id IN (SELECT team_id FROM users));",
        "ALTER TABLE users DROP team_id;",
        "users.team_id"
    )]
    [InlineData(
        "ALTER TABLE users ADD g int GENERATED ALWAYS AS (age * 2) STORED;",
        "ALTER TABLE users DROP age;",
        "users.age"
    )]
    [InlineData(
        "CREATE TRIGGER t AFTER UPDATE OF age ON users EXECUTE FUNCTION f();",
        "ALTER TABLE users DROP age;",
        "users.age"
    )]
    [InlineData(
        "CREATE FUNCTION f() RETURNS bigint BEGIN ATOMIC SELECT sum(age) FROM users; END;",
        "ALTER TABLE users DROP age;",
        "users.age"
    )]
    public void A_column_in_use_cannot_be_dropped(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Targets("DM-15").ShouldBe(expected);

    [Theory]
    [InlineData(
        "CREATE VIEW v AS SELECT * FROM users; ALTER TABLE users ADD later int;",
        "ALTER TABLE users DROP later;"
    )]
    [InlineData("CREATE VIEW v AS SELECT id AS age FROM users ORDER BY age;", "ALTER TABLE users DROP age;")]
    [InlineData(
        "CREATE VIEW v AS WITH users AS (SELECT 1 AS age) SELECT age FROM users;",
        "ALTER TABLE users DROP age;"
    )]
    [InlineData("CREATE VIEW v AS SELECT (SELECT name FROM teams LIMIT 1) FROM users;", "ALTER TABLE users DROP name;")]
    [InlineData(
        "CREATE VIEW v AS SELECT (SELECT name FROM auth.users LIMIT 1) FROM users;",
        "ALTER TABLE users DROP name;"
    )]
    [InlineData(
        "CREATE VIEW v AS SELECT age FROM users; CREATE OR REPLACE VIEW v AS SELECT id AS age FROM users;",
        "ALTER TABLE users DROP age;"
    )]
    [InlineData(
        "CREATE POLICY p ON users USING (age > 1); ALTER POLICY p ON users USING (true);",
        "ALTER TABLE users DROP age;"
    )]
    [InlineData(
        "CREATE FUNCTION f() RETURNS int LANGUAGE sql RETURN 1; CREATE VIEW v AS SELECT age, f() FROM users; DROP FUNCTION f CASCADE;",
        "ALTER TABLE users DROP age;"
    )]
    [InlineData(
        "CREATE INDEX ON users (age); ALTER TABLE users ADD CHECK (age > id), ADD n serial;",
        "ALTER TABLE users DROP age, DROP n;"
    )]
    [InlineData("CREATE VIEW v AS SELECT age FROM users;", "ALTER TABLE users DROP age CASCADE;")]
    public void A_column_that_nothing_needs_can(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-15").ShouldBeEmpty();

    [Theory]
    [InlineData("CREATE VIEW v AS SELECT 1 AS one FROM users;", "DROP TABLE users;", "users")]
    [InlineData("CREATE VIEW v AS SELECT 1 AS one; CREATE VIEW w AS SELECT * FROM v;", "DROP VIEW v;", "v")]
    [InlineData("CREATE TABLE child () INHERITS (users);", "DROP TABLE users;", "users")]
    [InlineData("CREATE FUNCTION f() RETURNS SETOF users LANGUAGE sql AS 'TABLE users';", "DROP TABLE users;", "users")]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT;",
        "DROP TYPE role;",
        "role"
    )]
    [InlineData("CREATE SCHEMA s CREATE TABLE t ();", "DROP SCHEMA s;", "s")]
    [InlineData("ALTER TABLE users ADD n serial;", "DROP SEQUENCE users_n_seq;", "users_n_seq")]
    public void A_table_view_or_type_in_use_cannot_be_dropped(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Targets("DM-16").ShouldBe(expected);

    [Theory]
    [InlineData(
        "CREATE TABLE p (x serial, up int) PARTITION BY LIST (x); CREATE TABLE q PARTITION OF p DEFAULT;",
        "DROP TABLE p;"
    )]
    [InlineData(
        "CREATE TABLE t (id serial PRIMARY KEY, up int REFERENCES t); CREATE POLICY p ON t USING (id > 0);",
        "DROP TABLE t;"
    )]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT; ALTER TABLE users ALTER role SET DEFAULT 'admin'::role;",
        "ALTER TABLE users DROP role; DROP TYPE role;"
    )]
    public void What_goes_with_a_table_does_not_hold_it(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-16").ShouldBeEmpty();

    [Theory]
    [InlineData("", "ALTER TABLE teams DROP CONSTRAINT teams_pkey;", "teams.id")]
    [InlineData(
        "ALTER TABLE users ADD UNIQUE (email);",
        "DROP INDEX users_email_key CASCADE;",
        "users.users_email_key"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX k ON teams (name); ALTER TABLE users ADD FOREIGN KEY (name) REFERENCES teams (name);",
        "DROP INDEX k;",
        "teams.k"
    )]
    public void An_index_that_a_constraint_needs_cannot_be_dropped(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Targets("DM-19").ShouldBe(expected);

    [Theory]
    [InlineData("", "DROP TABLE teams;", "ALTER TABLE users DROP CONSTRAINT users_team_id_fkey;\nDROP TABLE teams;")]
    public void The_fix_drops_the_dependents_first(string history, string change, string expected) =>
        GivenBase(history).Adding(change).Findings("DM-16")[0].Fix.ShouldNotBeNull().Text.ShouldBe(expected);
}
