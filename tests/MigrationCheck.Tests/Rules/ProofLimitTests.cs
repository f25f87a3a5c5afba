using MigrationCheck.Replay.Procedures;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class ProofLimitTests
{
    private const string Roles = "CREATE TABLE roles (id serial PRIMARY KEY); INSERT INTO roles VALUES (1), (2);";

    [Theory]
    [InlineData("object_in_use", "55006", true)]
    [InlineData("undefined_column", "42703", true)]
    [InlineData("undefined_table", "42P01", true)]
    [InlineData("syntax_error_or_access_rule_violation", "42P01", true)]
    [InlineData("undefined_table", "42703", false)]
    [InlineData("foreign_key_violation", "23001", false)]
    public void A_handler_catches_the_errors_of_its_name(string condition, string sqlState, bool catches) =>
        ErrorConditions.Catches(condition, sqlState).ShouldBe(catches);

    [Theory]
    [InlineData("email || nextval('s')", true)]
    [InlineData("concat(email, nextval('s'))", true)]
    [InlineData("format('%s%s', email, nextval('s'))", true)]
    [InlineData("email || '-' || nextval('s')", false)]
    [InlineData("nextval('s') || '-' || email", false)]
    [InlineData("'user' || nextval('s')", false)]
    [InlineData("email || md5(nextval('s')::text)", false)]
    [InlineData("email || gen_random_uuid()", false)]
    public void A_counter_in_a_text_needs_a_separator(string value, bool mayRepeat) =>
        GivenBase("CREATE SEQUENCE s;")
            .Adding(
                $"ALTER TABLE users ADD slug text; UPDATE users SET slug = {value};"
                    + "ALTER TABLE users ADD UNIQUE (slug);"
            )
            .Findings("DM-30")
            .Count.ShouldBe(mayRepeat ? 1 : 0);

    [Fact]
    public void A_key_on_a_new_required_column_is_not_proved_free_of_null()
    {
        var scenario = Given("CREATE TABLE t (a int);")
            .Adding("ALTER TABLE t ADD id int NOT NULL, ADD PRIMARY KEY (id);");

        scenario.Summary("DM-18").ShouldBe("error t.id");
        ReasonsOf(scenario, "DM-18").ShouldBeEmpty();
    }

    [Fact]
    public void A_backfill_from_a_seeded_row_names_the_assumption()
    {
        var scenario = GivenBase("INSERT INTO teams VALUES (1, 'staff');")
            .Adding(
                """
                UPDATE users SET name = (SELECT name FROM teams WHERE id = 1);
                ALTER TABLE users ALTER name SET NOT NULL;
                """
            );

        ReasonsOf(scenario, "DM-18").ShouldHaveSingleItem().ShouldContain("assuming seeded-rows");
    }

    [Theory]
    [InlineData("SELECT setval('roles_id_seq', max(id)) FROM roles", false)]
    [InlineData("SELECT setval('roles_id_seq', (SELECT coalesce(max(id), 0) + 1 FROM roles), false)", false)]
    [InlineData("SELECT setval('roles_id_seq', (SELECT max(id) FROM users))", true)]
    [InlineData("SELECT setval('roles_id_seq', 100)", true)]
    [InlineData("ALTER SEQUENCE roles_id_seq RESTART 100", true)]
    public void Only_the_highest_id_proves_that_a_sequence_was_moved_far_enough(string move, bool isAssumed)
    {
        var scenario = GivenBase(Roles).Adding($"{move}; INSERT INTO roles DEFAULT VALUES;");

        ReasonsOf(scenario, "DM-37").ShouldHaveSingleItem().Contains("moved-sequences").ShouldBe(isAssumed);
    }

    [Theory]
    [InlineData("SELECT setval('roles_id_seq', max(id), false) FROM roles")]
    [InlineData("SELECT setval('roles_id_seq', 1)")]
    public void A_sequence_that_is_set_too_low_stays_behind(string move) =>
        Given(Roles).Adding($"{move}; INSERT INTO roles DEFAULT VALUES;").Findings("DM-37").ShouldHaveSingleItem();

    [Fact]
    public void The_writes_of_one_statement_share_a_finding() =>
        GivenBase()
            .Adding("WITH t AS (INSERT INTO teams VALUES (1, 'a')) INSERT INTO users (id, email) VALUES (1, 'a');")
            .Findings("DM-37")
            .ShouldHaveSingleItem()
            .Preflight.ShouldBeNull();

    [Theory]
    [InlineData("UPDATE users SET team_id = 7", "DM-37")]
    [InlineData("UPDATE users SET email = name", "DM-18")]
    public void A_write_in_a_routine_is_reported_at_the_call(string write, string rule)
    {
        var finding = GivenBase($"CREATE FUNCTION tidy() RETURNS void LANGUAGE plpgsql AS $$ BEGIN {write}; END $$;")
            .Adding("SELECT tidy();")
            .Findings(rule)
            .ShouldHaveSingleItem();

        finding.Location.File.ShouldBe("db/3.sql");
        finding.Message.ShouldStartWith("In tidy(): ");
    }

    [Theory]
    [InlineData("to_regclass('users') IS NOT NULL", "")]
    [InlineData("to_regclass('users') IS NOT NULL AND random() > 0.5", "warning users.age")]
    public void A_backfill_under_a_test_that_surely_passes_counts(string condition, string expected) =>
        GivenBase()
            .Adding(
                $"DO $$ BEGIN IF {condition} THEN UPDATE users SET age = 0; END IF; END $$;"
                    + "ALTER TABLE users ALTER age SET NOT NULL;"
            )
            .Summary("DM-18")
            .ShouldBe(expected);

    [Theory]
    [InlineData("INSERT INTO storage.buckets (id, name) VALUES ('a', 'a');", 1)]
    [InlineData("INSERT INTO storage.buckets (id, name) VALUES ('a', 'a') ON CONFLICT DO NOTHING;", 0)]
    public void A_seed_may_meet_its_id_in_a_table_from_outside(string insert, int count) =>
        GivenBase("SELECT 1; ALTER TABLE storage.buckets ENABLE ROW LEVEL SECURITY;")
            .Adding(insert)
            .Findings("DM-37")
            .Count.ShouldBe(count);

    [Theory]
    [InlineData("SELECT name::int FROM users;")]
    [InlineData("DO $$ DECLARE r record; BEGIN FOR r IN SELECT name::int FROM users LOOP NULL; END LOOP; END $$;")]
    [InlineData("DO $$ BEGIN IF EXISTS (SELECT FROM users WHERE name::int > 0) THEN NULL; END IF; END $$;")]
    public void A_cast_may_fail_in_a_statement_that_only_reads(string sql) =>
        GivenBase().Adding(sql).Findings("DM-38").ShouldHaveSingleItem().SqlState.ShouldBe("22P02");

    [Theory]
    [InlineData("SELECT abs((SELECT id FROM teams WHERE name = 'a'));", 1)]
    [InlineData("SELECT abs((SELECT id FROM teams WHERE id = 1));", 0)]
    public void A_subquery_in_a_select_may_find_two_rows(string sql, int count) =>
        GivenBase().Adding(sql).Findings("DM-37").Count.ShouldBe(count);

    private static List<string> ReasonsOf(Scenario scenario, string rule) =>
        [.. scenario.Check().Proofs.Where(proof => proof.Rule.Id.ToString() == rule).Select(proof => proof.Reason)];
}
