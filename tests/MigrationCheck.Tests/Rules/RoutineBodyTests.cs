using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class RoutineBodyTests
{
    private const string Deployed = """
        CREATE TYPE mood AS ENUM ('calm', 'wild');
        CREATE SCHEMA app;
        CREATE TABLE app.users (uid uuid);
        """;

    private const string Plpgsql = "CREATE FUNCTION f(n int) RETURNS int LANGUAGE plpgsql ";
    private const string Sql = "CREATE FUNCTION f(n int) RETURNS int LANGUAGE sql ";
    private const string Broken = Sql + "AS 'SELECT id FROM seats';";

    [Theory]
    [InlineData("DM-00 42601", Plpgsql + "AS $$ BEGIN n := 1 RETURN n; END $$;")]
    [InlineData("DM-00 42601", Plpgsql + "AS 'BEGIN IF n > 1 RETURN 1; END IF; END';")]
    [InlineData("DM-00 42601", Plpgsql + "AS $$ BEGIN total := 1; END $$;")]
    [InlineData("DM-00 42601", Plpgsql + "AS $$ BEGIN RAISE NOTICE '% of %', n; END $$;")]
    [InlineData("DM-00 42804", Plpgsql + "AS $$ BEGIN RETURN QUERY SELECT 1; END $$;")]
    [InlineData("DM-00 42704", Plpgsql + "AS $$ BEGIN EXCEPTION WHEN duplicate_policy THEN END $$;")]
    [InlineData("DM-00 42601", Sql + "AS $$ BEGIN RETURN 1; END $$;")]
    [InlineData("DM-01 42P01", Broken)]
    [InlineData("DM-01 42P01", Sql + "AS 'DELETE FROM users WHERE id IN (SELECT 1 FROM seats); SELECT 1';")]
    [InlineData("DM-01 42P01", Sql + "SET work_mem = 64 SET search_path = '' AS 'SELECT id FROM users';")]
    [InlineData("DM-01 42P01", Sql + "SET search_path = app AS 'SELECT id FROM teams';")]
    [InlineData("DM-01 42P01", "SET check_function_bodies = off;" + Sql + "RETURN (SELECT 1 FROM seats);")]
    [InlineData("DM-01 42P01", "SET check_function_bodies = off; RESET check_function_bodies;" + Broken)]
    [InlineData("DM-02 42703", Sql + "AS 'SELECT agee FROM users WHERE id = n';")]
    [InlineData("DM-02 42703", Sql + "SET search_path = public AS 'UPDATE users SET agee = $1; SELECT 1';")]
    [InlineData("DM-47 42883", Sql + "AS 'SELECT id FROM users WHERE email = n';")]
    [InlineData("DM-47 42P13", Sql + "AS 'SELECT email FROM users';")]
    [InlineData("DM-47 42P13", Sql + "AS 'SELECT id, age FROM users';")]
    [InlineData("DM-47 42P13", Sql + "AS 'DELETE FROM users';")]
    [InlineData("DM-47 42P13", "CREATE FUNCTION f() RETURNS SETOF teams LANGUAGE sql AS 'SELECT id FROM teams';")]
    [InlineData("DM-47 42P13", "CREATE FUNCTION f(OUT a int, OUT b uuid) LANGUAGE sql AS 'SELECT 1, 2';")]
    public void A_body_that_is_refused_is_reported_once(string expected, string change)
    {
        var finding = GivenBase(Deployed).Adding(change).Check().Findings.ShouldHaveSingleItem();

        $"{finding.Rule.Id} {finding.SqlState}".ShouldBe(expected);
        finding.IsCertain.ShouldBeTrue();
    }

    [Theory]
    [InlineData(Plpgsql + "AS $$ BEGIN RETURN (SELECT nothing FROM seats); END $$;")]
    [InlineData(Plpgsql + "AS $$ DECLARE m mood; BEGIN FOR m, n IN SELECT 'calm', 1 LOOP END LOOP; END $$;")]
    [InlineData(Plpgsql + "AS $$ DECLARE m mood; BEGIN SELECT 'calm', 1 INTO m, n; END $$;")]
    [InlineData(Plpgsql + "AS $$ DECLARE u users%ROWTYPE; BEGIN u.age := 1; END $$;")]
    [InlineData("CREATE FUNCTION f() RETURNS TABLE (a int) LANGUAGE plpgsql AS 'BEGIN a := 1; RETURN NEXT; END';")]
    [InlineData("DO $$ DECLARE m mood; n int; BEGIN FOR m, n IN SELECT 'calm', 1 LOOP END LOOP; END $$;")]
    [InlineData("SET check_function_bodies = false;" + Broken)]
    [InlineData("SELECT set_config('check_function_bodies', 'off', false);" + Sql + "AS 'SELEC';")]
    [InlineData("CREATE FUNCTION f(a anyelement) RETURNS int LANGUAGE sql AS 'SELECT x FROM seats';")]
    [InlineData("CREATE FUNCTION f(u users) RETURNS text LANGUAGE sql AS 'SELECT u.email || (f.u).name';")]
    [InlineData("CREATE FUNCTION f() RETURNS SETOF teams LANGUAGE sql AS 'SELECT t FROM teams t';")]
    [InlineData("CREATE FUNCTION f() RETURNS void LANGUAGE sql AS 'SELECT 1, 2';")]
    [InlineData(Sql + "AS 'WITH seats AS (SELECT f.n, $1 AS m) SELECT count(m) FROM seats';")]
    [InlineData(Sql + "AS 'DELETE FROM users RETURNING id';")]
    [InlineData(Sql + "AS 'SELECT f(n - 1)';")]
    [InlineData(Sql + "SET search_path = '' AS 'SELECT 1 FROM public.users, pg_class';")]
    [InlineData(Sql + "SET search_path = app, public AS 'SELECT 1 FROM users, teams WHERE uid IS NULL';")]
    public void A_body_that_is_accepted_is_not(string change) =>
        GivenBase(Deployed).Adding(change).RuleIds().ShouldBe("");

    [Fact]
    public void An_earlier_migration_of_the_deploy_may_have_turned_the_check_off()
    {
        const string Off = "SET check_function_bodies = false;";

        GivenBase().Adding(Off, Broken).Summary("DM-01").ShouldBe("warning seats");
        GivenBase(Off).Adding(Broken).Summary("DM-01").ShouldBe("error seats");
    }

    [Fact]
    public void A_syntax_error_in_a_SQL_body_is_pointed_at() =>
        GivenBase().Adding(Sql + "AS $$ SELECT 1 FROM [|WHERE|] true $$;").ShouldReportAtMarks("DM-00");
}
