using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>Covers the tables that a statement only reads.</summary>
public sealed class TablesReadTests
{
    [Theory]
    [InlineData("SELECT FROM userz")]
    [InlineData("SELECT 1 FROM teams JOIN LATERAL (SELECT FROM userz) u ON true")]
    [InlineData("SELECT abs((SELECT max(id) FROM userz))")]
    [InlineData("WITH a AS (SELECT id FROM userz) SELECT id FROM a UNION SELECT id FROM teams")]
    [InlineData("DO $$ BEGIN PERFORM 1 FROM userz; END $$")]
    [InlineData("DO $$ BEGIN IF EXISTS (SELECT FROM userz) THEN RAISE EXCEPTION 'in use'; END IF; END $$")]
    [InlineData("DO $$ DECLARE r record; BEGIN FOR r IN SELECT * FROM userz LOOP NULL; END LOOP; END $$")]
    [InlineData("DO $$ DECLARE n int; BEGIN SELECT count(*) INTO n FROM userz; END $$")]
    [InlineData("DO $$ DECLARE n int; BEGIN n := (SELECT count(*) FROM userz); END $$")]
    public void A_query_of_a_missing_table_is_reported_once(string change) =>
        GivenBase()
            .Adding(change)
            .Check()
            .Findings.Select(finding => (finding.Severity, finding.SqlState, finding.Message))
            .ShouldBe([(Severity.Error, "42P01", "Table userz does not exist; did you mean users?")]);

    [Theory]
    [InlineData("WITH RECURSIVE a AS (SELECT 1 UNION SELECT 1 FROM a) SELECT FROM a")]
    [InlineData("WITH gone AS (DELETE FROM users RETURNING id) SELECT count(*) FROM gone")]
    [InlineData("SELECT FROM users u FOR UPDATE OF u")]
    [InlineData("SELECT FROM pg_class, information_schema.columns, auth.users, generate_series(1, 2)")]
    [InlineData("DO $$ BEGIN IF to_regclass('old') IS NOT NULL THEN PERFORM FROM old; END IF; END $$")]
    [InlineData("DO $$ BEGIN IF random() < 2 THEN NULL; ELSIF EXISTS (SELECT FROM old) THEN NULL; END IF; END $$")]
    [InlineData("DO $$ BEGIN IF to_regclass('old') IS NULL THEN RETURN; END IF; PERFORM FROM old; END $$")]
    [InlineData("DO $$ BEGIN PERFORM FROM old; EXCEPTION WHEN undefined_table THEN NULL; END $$")]
    [InlineData("DO $$ BEGIN IF random() > 2 THEN DECLARE n int := (SELECT 1 FROM old); BEGIN END; END IF; END $$")]
    [InlineData("DO $$ BEGIN CREATE TEMP TABLE old (id int); PERFORM FROM old; END $$")]
    [InlineData("CREATE FUNCTION f() RETURNS void LANGUAGE plpgsql AS $$ BEGIN PERFORM FROM old; END $$")]
    public void A_query_that_runs_or_is_never_reached_is_not_reported(string change) =>
        GivenBase().Adding(change).Summary("DM-01").ShouldBeEmpty();

    [Theory]
    [InlineData("INSERT INTO teams SELECT id, name FROM legacy")]
    [InlineData("UPDATE users SET age = (SELECT max(age) FROM legacy)")]
    [InlineData("CREATE VIEW v AS SELECT * FROM public.legacy")]
    [InlineData("DO $$ BEGIN IF EXISTS (SELECT FROM legacy) THEN RAISE NOTICE 'some'; END IF; END $$")]
    public void A_table_that_a_merged_migration_has_read_exists_and_no_other(string history) =>
        GivenBase(history)
            .Adding("SELECT FROM legacy; DELETE FROM users USING legacy; DROP TABLE legacy; DELETE FROM orders")
            .Summary("DM-01")
            .ShouldBe("error orders");

    [Theory]
    [InlineData("DO $$ BEGIN IF random() > 2 THEN PERFORM FROM legacy; END IF; END $$")]
    [InlineData("WITH legacy AS (SELECT 1) SELECT FROM legacy")]
    [InlineData("SELECT FROM other.legacy")]
    public void A_read_that_may_not_have_happened_or_meant_something_else_shows_nothing(string history) =>
        GivenBase(history).Adding("SELECT FROM legacy").Summary("DM-01").ShouldBe("error legacy");
}
