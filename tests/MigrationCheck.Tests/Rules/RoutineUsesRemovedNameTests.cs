using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class RoutineUsesRemovedNameTests
{
    private const string Rule = "DM-42";
    private const string DropName = "ALTER TABLE users DROP name;";
    private const string Tidy = "NEW.name := trim(NEW.name);";

    [Theory]
    [InlineData(Tidy, true)]
    [InlineData("NEW.\"name\" = 'x';", true)]
    [InlineData("SELECT 'x' INTO NEW.name;", true)]
    [InlineData("IF OLD.name <> 'x' THEN NULL; END IF;", true)]
    [InlineData("INSERT INTO teams VALUES (NEW.id, NEW.name);", true)]
    [InlineData("IF TG_TABLE_NAME = 'users' THEN NEW.name := 'x'; END IF;", true)]
    [InlineData("IF TG_TABLE_NAME = 'teams' AND NEW.name = 'x' THEN NULL; END IF;", true)]
    [InlineData("CASE TG_OP WHEN 'UPDATE' THEN NEW.name := 'x'; ELSE NULL; END CASE;", true)]
    [InlineData("IF TG_TABLE_NAME = 'teams' THEN NEW.name := 'x'; END IF;", false)]
    [InlineData("IF TG_TABLE_NAME IN ('users') THEN RETURN NEW; END IF; NEW.name := 'x';", false)]
    [InlineData("CASE TG_TABLE_NAME WHEN 'teams' THEN NEW.name := 'x'; ELSE NULL; END CASE;", false)]
    [InlineData("IF TG_OP = 'DELETE' THEN PERFORM OLD.name; END IF;", false)]
    [InlineData("IF to_jsonb(NEW) ? 'name' THEN NEW.name := 'x'; END IF;", false)]
    [InlineData("BEGIN NEW.name := 'x'; EXCEPTION WHEN others THEN NULL; END;", false)]
    [InlineData("UPDATE teams SET name = upper(name) WHERE id = NEW.team_id;", false)]
    public void A_trigger_function_is_read_for_its_table(string body, bool isReported) =>
        GivenBase(Trigger(body)).Adding(DropName).Targets(Rule).ShouldBe(isReported ? "users.name" : "");

    [Theory]
    [InlineData("PERFORM name FROM users;", true)]
    [InlineData("PERFORM u.name FROM teams t JOIN public.users u ON u.team_id = t.id;", true)]
    [InlineData("PERFORM 1 FROM users JOIN teams USING (name);", true)]
    [InlineData("UPDATE users SET name = 'x';", true)]
    [InlineData("INSERT INTO users (id, email, name) VALUES (1, '', '');", true)]
    [InlineData("WITH u AS (SELECT * FROM users) SELECT u.name INTO v FROM u;", true)]
    [InlineData("FOR r IN SELECT * FROM users LOOP v := r.name; END LOOP;", true)]
    [InlineData("SELECT * INTO r FROM users; v := r.name;", true)]
    [InlineData("IF EXISTS (SELECT FROM users WHERE name = v) THEN NULL; END IF;", true)]
    [InlineData("PERFORM name FROM teams;", false)]
    [InlineData("PERFORM (SELECT name FROM teams WHERE teams.id = team_id) FROM users;", false)]
    [InlineData("SELECT email AS name INTO v FROM users ORDER BY name;", false)]
    [InlineData("WITH users AS (SELECT 'x' AS name) SELECT name INTO v FROM users;", false)]
    [InlineData("DECLARE name text; BEGIN PERFORM FROM users WHERE email = name; END;", false)]
    [InlineData("FOR r IN SELECT * FROM teams LOOP v := r.name; END LOOP;", false)]
    [InlineData("INSERT INTO users (id, email) SELECT id, name FROM teams;", false)]
    public void Names_are_resolved_in_their_scope(string body, bool isReported) =>
        GivenBase(Function(body)).Adding(DropName).Targets(Rule).ShouldBe(isReported ? "users.name" : "");

    [Theory]
    [InlineData("DROP TABLE users;", "42P01")]
    [InlineData("ALTER TABLE users RENAME TO people;", "42P01")]
    [InlineData("CREATE SCHEMA old; ALTER TABLE users SET SCHEMA old;", "42P01")]
    [InlineData("ALTER TABLE users RENAME name TO full_name;", "42703")]
    [InlineData("DROP TABLE users; CREATE TABLE users (id int);", "42703")]
    [InlineData("ALTER TABLE users RENAME TO people; CREATE VIEW users AS SELECT * FROM people;", "")]
    [InlineData("ALTER TABLE users DROP name; ALTER TABLE users ADD name text;", "")]
    [InlineData("DROP TABLE users; DROP FUNCTION names;", "")]
    public void The_end_of_the_deploy_decides(string change, string sqlStates)
    {
        var findings = GivenBase("CREATE FUNCTION names() RETURNS SETOF text LANGUAGE sql AS 'SELECT name FROM users';")
            .Adding(change)
            .Findings(Rule);

        string.Join(' ', findings.Select(finding => finding.SqlState)).ShouldBe(sqlStates);
    }

    [Fact]
    public void A_later_migration_of_the_change_may_mend_the_function() =>
        GivenBase(Function("PERFORM name FROM users;"))
            .Adding(DropName, Function("NULL;"))
            .Findings(Rule)
            .ShouldBeEmpty();

    [Theory]
    [InlineData("ALTER TABLE users [|DROP name|];")]
    [InlineData("ALTER TABLE users [|DROP name|]; DELETE FROM users;")]
    [InlineData("ALTER TABLE users DROP name; [|UPDATE users SET age = 1|]; UPDATE users SET age = 2;")]
    [InlineData("ALTER TABLE users DROP name; [|UPDATE users SET age = 1|]; DROP TRIGGER tidy ON users;")]
    [InlineData("ALTER TABLE users DROP name; [|SELECT work()|];")]
    public void One_finding_points_at_what_fails_or_else_at_the_drop(string change) =>
        GivenBase(Trigger(Tidy), Function("UPDATE users SET age = 3;")).Adding(change).ShouldReportAtMarks(Rule);

    [Theory]
    [InlineData("moddatetime(name)", "09000")]
    [InlineData("tsvector_update_trigger(words, 'pg_catalog.english', email, name)", "42703")]
    public void A_trigger_may_name_the_column_in_its_arguments(string call, string sqlState) =>
        GivenBase($"CREATE TRIGGER fill BEFORE UPDATE ON users FOR EACH ROW EXECUTE FUNCTION {call};")
            .Adding(DropName)
            .Findings(Rule)
            .ShouldHaveSingleItem()
            .SqlState.ShouldBe(sqlState);

    [Fact]
    public void A_column_may_be_added_and_renamed_in_one_change() =>
        GivenBase()
            .Adding(
                "ALTER TABLE users ADD nick text;" + Trigger("NEW.nick := 'x';"),
                "ALTER TABLE users RENAME nick TO alias;"
            )
            .Targets(Rule)
            .ShouldBe("users.nick");

    [Fact]
    public void A_body_outside_quotes_follows_a_rename() =>
        GivenBase("CREATE FUNCTION names() RETURNS SETOF text BEGIN ATOMIC SELECT name FROM users; END;")
            .Adding("ALTER TABLE users RENAME name TO full_name;")
            .Findings(Rule)
            .ShouldBeEmpty();

    private static string Trigger(string body) =>
        $"CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN\n{body}\nRETURN NEW; END $$;"
        + "CREATE TRIGGER tidy BEFORE INSERT OR UPDATE ON users FOR EACH ROW EXECUTE FUNCTION tidy();";

    private static string Function(string body) =>
        "CREATE OR REPLACE FUNCTION work() RETURNS void LANGUAGE plpgsql "
        + $"AS $$ DECLARE v text; r record; BEGIN {body} END $$;";
}
