using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>A new foreign key follows from those that the rows already satisfy.</summary>
public sealed class ImpliedForeignKeyTests
{
    private const string Required = "ALTER TABLE cards ALTER slug SET NOT NULL; ";
    private const string BoardsHaveTeams = "ALTER TABLE boards ADD FOREIGN KEY (team_id) REFERENCES teams; ";
    private const string CardsHaveBoards =
        "ALTER TABLE cards ADD CONSTRAINT k FOREIGN KEY (team_id, slug) REFERENCES boards";
    private const string Drop = "ALTER TABLE cards DROP CONSTRAINT k; ";
    private const string Add = "ALTER TABLE cards ADD FOREIGN KEY (team_id) REFERENCES teams;";

    [Theory]
    [InlineData(Required + BoardsHaveTeams + CardsHaveBoards, Add)]
    [InlineData(Required + BoardsHaveTeams + CardsHaveBoards, Drop + Add)]
    [InlineData(BoardsHaveTeams + CardsHaveBoards + " MATCH FULL", Drop + Add)]
    [InlineData(BoardsHaveTeams + CardsHaveBoards, "DELETE FROM cards WHERE slug IS NULL; " + Add)]
    [InlineData(
        CardsHaveBoards,
        Drop + "ALTER TABLE cards ADD FOREIGN KEY (slug, team_id) REFERENCES boards (slug, team_id);"
    )]
    [InlineData(
        "CREATE TABLE clubs (id int PRIMARY KEY REFERENCES teams); ALTER TABLE cards ADD FOREIGN KEY "
            + "(team_id) REFERENCES clubs",
        Add
    )]
    public void An_implied_key_is_proved(string deployed, string change) => Findings(deployed, change).ShouldBeEmpty();

    [Theory]
    [InlineData(BoardsHaveTeams + CardsHaveBoards, Add)]
    [InlineData(BoardsHaveTeams + CardsHaveBoards, Drop + Add)]
    [InlineData(Required + CardsHaveBoards, Drop + Add)]
    [InlineData(Required + BoardsHaveTeams + CardsHaveBoards, Drop + "UPDATE cards SET team_id = team_id + 9; " + Add)]
    [InlineData(
        Required + BoardsHaveTeams + CardsHaveBoards,
        Drop + "DELETE FROM boards; DELETE FROM teams WHERE id = 5; " + Add
    )]
    [InlineData(
        CardsHaveBoards,
        Drop
            + "ALTER TABLE boards ADD code text UNIQUE, ADD UNIQUE (team_id, code); ALTER TABLE cards ADD FOREIGN"
            + " KEY (team_id, slug) REFERENCES boards (team_id, code);"
    )]
    [InlineData(
        CardsHaveBoards,
        Drop + "ALTER TABLE boards ALTER team_id TYPE int USING team_id + 1; " + CardsHaveBoards + ";"
    )]
    public void A_key_that_is_not_implied_is_reported(string deployed, string change) =>
        Findings(deployed, change).ShouldNotBeEmpty();

    private static string Findings(string deployed, string change) =>
        GivenBase(
                """
                CREATE TABLE boards (team_id int NOT NULL, slug text NOT NULL, PRIMARY KEY (team_id, slug));
                CREATE TABLE cards (team_id int, slug text);
                """,
                deployed
            )
            .Adding(change)
            .Summary("DM-31");
}
