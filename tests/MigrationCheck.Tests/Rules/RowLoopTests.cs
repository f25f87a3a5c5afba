using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>A FOR loop fills <c>desks.label</c>, which is then required.</summary>
public sealed class RowLoopTests
{
    private const string EachTeam = "r IN SELECT id, name FROM teams";
    private const string Fill = "UPDATE desks SET label = r.name WHERE team_id = r.id;";

    [Theory]
    [InlineData(EachTeam, Fill)]
    [InlineData("r IN SELECT * FROM teams ORDER BY name", Fill)]
    [InlineData("n, v IN SELECT id, name FROM teams", "UPDATE desks SET label = v WHERE team_id = n;")]
    [InlineData(EachTeam, "v := lower(r.name); UPDATE desks SET label = v WHERE team_id = r.id AND label IS NULL;")]
    [InlineData(
        EachTeam,
        "INSERT INTO labels (name) VALUES (r.name) RETURNING id INTO n; UPDATE desks SET label = n WHERE "
            + "team_id = r.id;"
    )]
    [InlineData(
        "r IN SELECT id FROM desks WHERE label IS NULL",
        "UPDATE desks SET label = 'd' || r.id WHERE id = r.id;"
    )]
    [InlineData("r IN SELECT DISTINCT team_id FROM desks", "UPDATE desks SET label = 'x' WHERE team_id = r.team_id;")]
    public void A_loop_that_reaches_every_row_is_proved(string rows, string body) =>
        Findings(rows, body).ShouldBeEmpty();

    [Theory]
    [InlineData(EachTeam + " WHERE name = 'a'", Fill)]
    [InlineData(EachTeam + " LIMIT 1", Fill)]
    [InlineData(EachTeam, Fill + " EXIT;")]
    [InlineData(EachTeam, "CONTINUE WHEN r.id = 1; " + Fill)]
    [InlineData(EachTeam, Fill + " RETURN;")]
    [InlineData(EachTeam, "IF r.id = 1 THEN " + Fill + " END IF;")]
    [InlineData(EachTeam, "BEGIN " + Fill + " n := 1 / (r.id - 1); EXCEPTION WHEN others THEN NULL; END;")]
    [InlineData(EachTeam, "r.id := 1; " + Fill)]
    [InlineData(EachTeam, "UPDATE desks SET label = v WHERE team_id = r.id; v := r.name;")]
    [InlineData(EachTeam, Fill + " UPDATE desks SET label = NULL WHERE team_id = 1;")]
    [InlineData(EachTeam, Fill + " INSERT INTO desks VALUES (r.id + 9, r.id);")]
    [InlineData(EachTeam, "UPDATE desks SET label = r.name WHERE id = r.id;")]
    [InlineData("r IN SELECT id, email FROM users", "UPDATE desks SET label = r.email WHERE owner_id = r.id;")]
    [InlineData("r IN SELECT id, owner_id FROM desks", "UPDATE desks SET label = r.owner_id WHERE id = r.id;")]
    [InlineData("r IN SELECT id FROM desks WHERE owner_id > 0", "UPDATE desks SET label = 'x' WHERE id = r.id;")]
    public void A_loop_that_may_miss_a_row_is_reported(string rows, string body) =>
        Findings(rows, body).ShouldNotBeEmpty();

    private static string Findings(string rows, string body) =>
        GivenBase(
                """
                CREATE TABLE desks (id int PRIMARY KEY, team_id int NOT NULL REFERENCES teams, owner_id int
                REFERENCES users);
                CREATE TABLE labels (id serial PRIMARY KEY, name text);
                """
            )
            .Adding(
                $"""
                ALTER TABLE desks ADD label text;
                DO $$ DECLARE r record; n int; v text;
                BEGIN FOR {rows} LOOP {body} END LOOP; END $$;
                ALTER TABLE desks ALTER label SET NOT NULL;
                """
            )
            .Summary("DM-18");
}
