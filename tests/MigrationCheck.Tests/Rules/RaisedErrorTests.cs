using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class RaisedErrorTests
{
    private const string RefusesOld = "IF OLD.age > 100 THEN RAISE EXCEPTION 'too old'; END IF;";

    [Theory]
    [InlineData(RefusesOld, "UPDATE users SET name = 'a'", "P0001")]
    [InlineData(RefusesOld, "UPDATE users SET name = 'a' WHERE age < 50", "")]
    [InlineData(RefusesOld, "ALTER TABLE users DISABLE TRIGGER guard; UPDATE users SET name = 'a'", "")]
    [InlineData("IF NEW.email <> OLD.email THEN RAISE 'no'; END IF;", "UPDATE users SET name = 'a'", "")]
    [InlineData("IF NEW.email <> OLD.email THEN RAISE 'no'; END IF;", "UPDATE users SET email = 'a'", "P0001")]
    [InlineData("IF TG_OP = 'UPDATE' THEN RETURN NEW; END IF; RAISE 'no';", "UPDATE users SET name = 'a'", "")]
    [InlineData("IF TG_OP = 'UPDATE' THEN RETURN NEW; END IF; RAISE 'no';", "DELETE FROM users", "P0001")]
    [InlineData("NEW.age := 0; IF NEW.age = 0 THEN RAISE 'no'; END IF;", "UPDATE users SET age = 1", "P0001")]
    [InlineData("RAISE 'no' USING HINT = 'x', ERRCODE = 'check_violation';", "DELETE FROM users", "23514")]
    [InlineData("RAISE SQLSTATE '22000';", "DELETE FROM users", "22000")]
    [InlineData("BEGIN RAISE 'no'; EXCEPTION WHEN others THEN NULL; END;", "DELETE FROM users", "")]
    public void A_trigger_may_refuse_a_row(string body, string write, string expected)
    {
        var scenario = GivenBase(
            $"CREATE FUNCTION guard() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {body} RETURN NEW; END $$;"
                + "CREATE TRIGGER guard BEFORE UPDATE OR DELETE ON users FOR EACH ROW EXECUTE FUNCTION guard();"
        );

        SqlStatesOf(scenario.Adding($"{write};")).ShouldBe(expected);
    }

    [Theory]
    [InlineData("UPDATE users SET name = label(age)", "P0001")]
    [InlineData("UPDATE users SET name = label(age) WHERE age = 1", "")]
    [InlineData("UPDATE users SET name = label(1)", "")]
    public void A_function_may_refuse_a_value(string write, string expected)
    {
        var scenario = GivenBase(
            """
            CREATE FUNCTION label(n int) RETURNS text LANGUAGE plpgsql AS $$
            BEGIN IF n = 1 THEN RETURN 'one'; ELSE RAISE EXCEPTION 'unknown'; END IF; END $$;
            """
        );

        SqlStatesOf(scenario.Adding($"{write};")).ShouldBe(expected);
    }

    private static string SqlStatesOf(Scenario scenario) =>
        string.Join(' ', scenario.Findings("DM-37").Select(finding => finding.SqlState));
}
