using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class PreparationTests
{
    [Theory]
    [InlineData(
        "UPDATE users SET name = '0' WHERE id = 1; ALTER TABLE users ALTER name TYPE int USING name::int;",
        "DM-17",
        "22P02",
        "the UPDATE at db/2.sql:1"
    )]
    [InlineData(
        "UPDATE users SET name = replace(name, ' ', ''); ALTER TABLE users ALTER name TYPE int USING name::int;",
        "DM-17",
        "22P02",
        "the UPDATE at db/2.sql:1"
    )]
    [InlineData(
        "UPDATE users SET name = 'none'; ALTER TABLE users ALTER name TYPE int USING name::int;",
        "DM-17",
        "22P02",
        "the UPDATE at db/2.sql:1"
    )]
    [InlineData(
        "DELETE FROM users WHERE name !~ '^[0-9]+$'; ALTER TABLE users ALTER name TYPE int USING name::int;",
        "DM-17",
        "22003",
        "the DELETE at db/2.sql:1"
    )]
    [InlineData(
        "ALTER TABLE users ADD CONSTRAINT k CHECK (name ~ '[0-9]'); ALTER TABLE users ALTER name TYPE int USING name::int;",
        "DM-17",
        "22P02",
        "constraint k"
    )]
    [InlineData(
        "ALTER TABLE users ALTER name TYPE int USING CASE WHEN name ~ '^[0-9]' THEN name::int END;",
        "DM-17",
        "22P02",
        "the USING expression"
    )]
    [InlineData(
        "ALTER TABLE users ALTER name TYPE int USING regexp_replace(name, ' ', '')::int;",
        "DM-17",
        "22P02",
        "the USING expression"
    )]
    [InlineData(
        "ALTER TABLE users ALTER name TYPE date USING to_date(name, 'YYYY-MM-DD');",
        "DM-17",
        "22007",
        "the USING expression"
    )]
    [InlineData(
        "ALTER TABLE users ALTER name TYPE varchar(5) USING shorten(name);",
        "DM-17",
        "22001",
        "the USING expression"
    )]
    [InlineData("ALTER TABLE users ALTER age TYPE smallint USING age * 100;", "DM-17", "22003", "the USING expression")]
    [InlineData(
        "UPDATE users SET age = age + 1 WHERE id = 1; ALTER TABLE users ADD CHECK (age < 200);",
        "DM-31",
        "23514",
        "the UPDATE at db/2.sql:1"
    )]
    [InlineData(
        "UPDATE users SET age = (SELECT max(id) + 1 FROM teams); ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES teams;",
        "DM-31",
        "23503",
        "the UPDATE at db/2.sql:1"
    )]
    [InlineData("UPDATE users SET email = tidy(email);", "DM-18", "23502", "may write NULL")]
    [InlineData("INSERT INTO teams SELECT id, slugify(email) FROM users;", "DM-18", "23502", "may write NULL")]
    [InlineData(
        "INSERT INTO teams VALUES (1, (SELECT name FROM users WHERE id = 1));",
        "DM-18",
        "23502",
        "may write NULL"
    )]
    [InlineData("INSERT INTO teams SELECT * FROM imported_teams();", "DM-18", "23502", "may write NULL")]
    [InlineData(
        "ALTER TABLE users ADD c text DEFAULT 'A' CHECK (c ~ '^[a-z]$');",
        "DM-31",
        "23514",
        "does not satisfy"
    )]
    [InlineData(
        "CREATE TABLE n (a int); DO $$ BEGIN FOR i IN 1..2 LOOP INSERT INTO n VALUES (1); END LOOP; END $$; ALTER TABLE n ADD UNIQUE (a);",
        "DM-30",
        "23505",
        "the INSERT at db/2.sql:1"
    )]
    [InlineData(
        "ALTER TABLE users ADD c uuid; DO $$ DECLARE v uuid; BEGIN FOR i IN 1..2 LOOP v := gen_random_uuid(); UPDATE users SET c = v WHERE age = i; END LOOP; END $$; ALTER TABLE users ADD UNIQUE (c);",
        "DM-30",
        "23505",
        "the UPDATE at db/2.sql:1"
    )]
    [InlineData(
        "DELETE FROM users WHERE age = 1; ALTER TABLE users ADD EXCLUDE (age WITH =);",
        "DM-30",
        "23P01",
        "the DELETE at db/2.sql:1"
    )]
    [InlineData(
        "ALTER TABLE auth.accounts VALIDATE CONSTRAINT accounts_owner_fkey;",
        "DM-31",
        "23503",
        "the history does not show"
    )]
    public void Unproved_preparation_is_a_warning_that_says_what_was_seen(
        string change,
        string rule,
        string sqlState,
        string seen
    )
    {
        var finding = GivenBase().Adding(change).Findings(rule).ShouldHaveSingleItem();

        finding.Severity.ShouldBe(Severity.Warning);
        finding.SqlState.ShouldBe(sqlState);
        finding.Message.ShouldContain(seen);
    }

    [Theory]
    [InlineData("UPDATE users SET name = '0'; ALTER TABLE users ALTER name TYPE int USING name::int;", "DM-17")]
    [InlineData(
        "UPDATE users SET name = '0' WHERE name !~ '^[0-9]{1,9}$'; ALTER TABLE users ALTER name TYPE int USING name::int;",
        "DM-17"
    )]
    [InlineData(
        "DELETE FROM users WHERE name !~ '^-?\\d+(\\.\\d+)?$'; ALTER TABLE users ALTER name TYPE numeric USING name::numeric;",
        "DM-17"
    )]
    [InlineData(
        "ALTER TABLE users ADD CHECK (name ~ '^[0-9]{5}$'); ALTER TABLE users ALTER name TYPE int USING name::int;",
        "DM-17"
    )]
    [InlineData(
        "ALTER TABLE users ALTER name TYPE int USING CASE WHEN name ~ '^[0-9]{1,4}$' THEN name::int ELSE 0 END;",
        "DM-17"
    )]
    [InlineData(
        "ALTER TABLE users ALTER name TYPE int USING CASE WHEN pg_input_is_valid(name, 'integer') THEN name::int END;",
        "DM-17"
    )]
    [InlineData(
        "ALTER TABLE users ALTER name TYPE uuid USING CASE WHEN name ~* '^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$' THEN name::uuid END;",
        "DM-17"
    )]
    [InlineData(
        "UPDATE users SET age = NULL WHERE id IN (SELECT u.id FROM users u LEFT JOIN teams t ON t.id = u.age WHERE t.id IS NULL AND u.age IS NOT NULL); ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES teams;",
        "DM-31"
    )]
    [InlineData(
        "DO $$ BEGIN IF EXISTS (SELECT 1 FROM users u LEFT JOIN teams t ON t.id = u.age WHERE t.id IS NULL) THEN RAISE 'orphans'; END IF; END $$; ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES teams;",
        "DM-31"
    )]
    public void Preparation_that_is_enough_gives_a_proof(string change, string rule)
    {
        var scenario = GivenBase().Adding(change);

        scenario.Findings(rule).ShouldBeEmpty();
        scenario.Check().Proofs.ShouldContain(proof => proof.Rule.Id.ToString() == rule);
    }

    [Theory]
    [InlineData("UPDATE users SET age = 1; ALTER TABLE users ALTER name TYPE int USING name::int;")]
    [InlineData("ALTER TABLE users ALTER name TYPE timestamptz USING to_timestamp(name::bigint);")]
    public void Values_that_nothing_prepares_keep_the_severity_of_the_rule(string change) =>
        GivenBase().Adding(change).Summary("DM-17").ShouldBe("error users.name");

    [Fact]
    public void An_exclusion_constraint_on_a_new_column_covers_no_row() =>
        GivenBase().Adding("ALTER TABLE users ADD c int, ADD EXCLUDE (c WITH =);").Findings("DM-30").ShouldBeEmpty();

    [Fact]
    public void The_row_that_an_upsert_proposes_has_its_required_values() =>
        GivenBase()
            .Adding("INSERT INTO teams VALUES (1, 'a') ON CONFLICT (id) DO UPDATE SET name = excluded.name;")
            .Findings("DM-18")
            .ShouldBeEmpty();

    [Fact]
    public void A_proof_names_the_assumption_that_it_rests_on() =>
        GivenBase("INSERT INTO teams VALUES (1, 'a');")
            .Adding("ALTER TABLE users ADD c int DEFAULT 1 REFERENCES teams;")
            .Check()
            .Proofs.ShouldContain(proof => proof.Reason.EndsWith("(assuming seeded-rows)."));
}
