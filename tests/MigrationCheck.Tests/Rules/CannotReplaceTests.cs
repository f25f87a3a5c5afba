using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class CannotReplaceTests
{
    private const string Deployed = """
        CREATE TYPE mood AS ENUM ('calm', 'wild');
        CREATE VIEW crew AS SELECT id, bio, age + 1 AS next FROM users;
        CREATE VIEW wide AS SELECT t.*, 1 AS one FROM teams t;
        CREATE VIEW price AS SELECT 1::numeric(5) AS amount, 'calm'::mood AS mood, NULL AS note;
        CREATE MATERIALIZED VIEW kept AS SELECT id FROM users;
        CREATE FUNCTION one(a int, b text DEFAULT '') RETURNS int LANGUAGE sql AS 'SELECT 1';
        CREATE FUNCTION bare(int) RETURNS varchar(5) LANGUAGE sql AS 'SELECT name FROM users';
        CREATE FUNCTION ids() RETURNS TABLE (id int) LANGUAGE sql AS 'SELECT 1';
        CREATE FUNCTION pair(OUT a int, OUT b mood) LANGUAGE plpgsql AS 'BEGIN END';
        CREATE FUNCTION everyone() RETURNS SETOF users LANGUAGE plpgsql AS 'BEGIN END';
        CREATE FUNCTION copied() RETURNS users.id%TYPE LANGUAGE sql AS 'SELECT 1';
        CREATE PROCEDURE work(INOUT n int) LANGUAGE plpgsql AS 'BEGIN END';
        """;

    private const string Body = " LANGUAGE plpgsql AS 'BEGIN END';";

    [Theory]
    [InlineData("42P16", "CREATE OR REPLACE VIEW crew AS SELECT id, bio FROM users;")]
    [InlineData("42P16", "CREATE OR REPLACE VIEW crew AS SELECT bio, id, age AS next FROM users;")]
    [InlineData("42P16", "CREATE OR REPLACE VIEW crew (id, story) AS SELECT id, bio, age AS next FROM users;")]
    [InlineData("42P16", "CREATE OR REPLACE VIEW crew AS SELECT id, bio, age * 1.5 AS next FROM users;")]
    [InlineData("42P16", "CREATE OR REPLACE VIEW crew AS SELECT id, coalesce(bio, '') bio, 1 AS next FROM users;")]
    [InlineData("42P16", "ALTER TABLE teams ADD z int; CREATE OR REPLACE VIEW wide AS SELECT *, 1 one FROM teams;")]
    [InlineData("42P16", "CREATE OR REPLACE VIEW price AS SELECT 1::numeric(5) amount, 'calm' mood, '' note;")]
    [InlineData("42809", "CREATE OR REPLACE VIEW kept AS SELECT id FROM users;")]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION one(a int, b text DEFAULT '') RETURNS bigint" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION one(a int, b text DEFAULT '') RETURNS SETOF int" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION one(x int, b text DEFAULT '') RETURNS int" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION one(int, b text DEFAULT '') RETURNS int" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION one(a int, b text) RETURNS int" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION bare(int) RETURNS text" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION bare(int) RETURNS void" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION ids() RETURNS TABLE (id int, age int)" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION pair(OUT a int, OUT c mood)" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION pair(OUT a int, OUT b text)" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION pair() RETURNS record" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE FUNCTION everyone() RETURNS SETOF teams" + Body)]
    [InlineData("42P13", "CREATE OR REPLACE PROCEDURE work(n int)" + Body)]
    [InlineData("42809", "CREATE OR REPLACE PROCEDURE bare(int)" + Body)]
    [InlineData("42809", "CREATE OR REPLACE FUNCTION work(INOUT n int)" + Body)]
    public void A_replacement_that_is_refused_is_reported(string sqlState, string change)
    {
        var finding = GivenBase(Deployed).Adding(change).Check().Findings.ShouldHaveSingleItem();

        finding.Rule.Id.ToString().ShouldBe("DM-46");
        finding.SqlState.ShouldBe(sqlState);
        finding.IsCertain.ShouldBeTrue();
    }

    [Theory]
    [InlineData("CREATE OR REPLACE VIEW crew AS SELECT id, bio, 0 AS next, name FROM users;")]
    [InlineData("ALTER VIEW crew RENAME next TO n; CREATE OR REPLACE VIEW crew AS SELECT id, bio, 0 n FROM users;")]
    [InlineData("DROP VIEW crew; CREATE OR REPLACE VIEW crew AS SELECT 1;")]
    [InlineData("CREATE OR REPLACE TEMP VIEW crew AS SELECT 1;")]
    [InlineData("CREATE OR REPLACE VIEW price AS SELECT 2::numeric(5, 0) amount, NULL::mood mood, 'a' note;")]
    [InlineData("CREATE OR REPLACE FUNCTION one(a int4 = 1, b text = 'b') RETURNS integer" + Body)]
    [InlineData("CREATE OR REPLACE FUNCTION one(x int) RETURNS text" + Body)]
    [InlineData("CREATE OR REPLACE FUNCTION bare(named int, OUT result varchar)" + Body)]
    [InlineData("CREATE OR REPLACE FUNCTION ids() RETURNS TABLE (other int)" + Body)]
    [InlineData("CREATE OR REPLACE FUNCTION ids() RETURNS SETOF int" + Body)]
    [InlineData("CREATE OR REPLACE FUNCTION copied() RETURNS int" + Body)]
    [InlineData("CREATE OR REPLACE FUNCTION everyone() RETURNS SETOF public.users" + Body)]
    [InlineData(
        "ALTER TABLE users RENAME TO people; CREATE OR REPLACE FUNCTION everyone() RETURNS SETOF people" + Body
    )]
    [InlineData("ALTER TYPE mood RENAME TO humour; CREATE OR REPLACE FUNCTION pair(OUT a int, OUT b humour)" + Body)]
    [InlineData("DROP TYPE mood CASCADE; CREATE OR REPLACE FUNCTION pair() RETURNS int" + Body)]
    [InlineData("DROP FUNCTION IF EXISTS ids; CREATE OR REPLACE FUNCTION ids() RETURNS text" + Body)]
    public void A_replacement_that_is_accepted_is_not(string change) =>
        GivenBase(Deployed).Adding(change).Findings("DM-46").ShouldBeEmpty();

    [Fact]
    public void A_view_that_may_not_exist_gives_a_finding_that_is_not_certain()
    {
        const string Perhaps = "DO $$ BEGIN IF random() > 0.5 THEN CREATE VIEW v AS SELECT 1 a; END IF; END $$;";

        var findings = GivenBase(Perhaps).Adding("CREATE OR REPLACE VIEW v AS SELECT 1 b;").Findings("DM-46");

        findings.ShouldHaveSingleItem().IsCertain.ShouldBeFalse();
    }

    [Fact]
    public void The_help_names_what_would_have_to_be_dropped_too()
    {
        var deployed = GivenBase(Deployed, "CREATE VIEW above AS SELECT id FROM crew;");

        var finding = deployed.Adding("CREATE OR REPLACE VIEW crew AS SELECT 1 id;").Findings("DM-46")[0];

        finding.Message.ShouldBe("View crew cannot be replaced, because it would lose bio and next.");
        finding.Help.ShouldNotBeNull().ShouldContain("view above");
        finding.Fix.ShouldBeNull();
    }
}
