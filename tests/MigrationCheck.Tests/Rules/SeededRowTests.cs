using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>Rows that migrations have inserted are pointed at or looked up.</summary>
public sealed class SeededRowTests
{
    private const string Sizes = "CREATE TABLE sizes (id serial PRIMARY KEY, name text UNIQUE); ";
    private const string TwoSizes = "INSERT INTO sizes (name) VALUES ('s'), ('l'); ";

    [Theory]
    [InlineData(Sizes + TwoSizes, "2")]
    [InlineData("CREATE TABLE sizes (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text); " + TwoSizes, "2")]
    [InlineData(Sizes + TwoSizes + "INSERT INTO sizes VALUES (DEFAULT, 'x');", "3")]
    [InlineData(Sizes + "INSERT INTO sizes (name) VALUES ('s'), ('l') ON CONFLICT DO NOTHING;", "2")]
    [InlineData(Sizes + TwoSizes, "currval('sizes_id_seq')")]
    [InlineData(Sizes + TwoSizes, "currval(pg_get_serial_sequence('sizes', 'id'))")]
    [InlineData(Sizes + TwoSizes + "DELETE FROM sizes WHERE name = 's';", "2")]
    public void A_generated_id_is_known(string setup, string id) => KeyFindings(setup, id).ShouldBeEmpty();

    [Theory]
    [InlineData(Sizes + TwoSizes, "3")]
    [InlineData(
        "CREATE TABLE sizes (id int GENERATED ALWAYS AS IDENTITY (START WITH 10) PRIMARY KEY, name text); " + TwoSizes,
        "2"
    )]
    [InlineData(
        "CREATE TABLE sizes (id int GENERATED ALWAYS AS IDENTITY (INCREMENT 2) PRIMARY KEY, name text); " + TwoSizes,
        "2"
    )]
    [InlineData(Sizes + "SELECT setval('sizes_id_seq', 5); " + TwoSizes, "2")]
    [InlineData(Sizes + "ALTER SEQUENCE sizes_id_seq RESTART 5; " + TwoSizes, "2")]
    [InlineData(Sizes + "DO $$ BEGIN PERFORM nextval('sizes_id_seq'); END $$; " + TwoSizes, "1")]
    [InlineData(Sizes + "INSERT INTO sizes VALUES (7, 'x'); " + TwoSizes, "3")]
    [InlineData(Sizes + "INSERT INTO sizes (name) VALUES ('s'), ('s') ON CONFLICT (name) DO NOTHING;", "2")]
    [InlineData(Sizes + TwoSizes + "DELETE FROM sizes WHERE name = 'l';", "2")]
    [InlineData(Sizes + TwoSizes + "TRUNCATE sizes; " + TwoSizes, "2")]
    [InlineData(Sizes + TwoSizes + "DELETE FROM sizes WHERE name = 'l';", "currval('sizes_id_seq')")]
    [InlineData(
        Sizes + TwoSizes + "INSERT INTO sizes (name) VALUES ('s') ON CONFLICT DO NOTHING;",
        "currval('sizes_id_seq')"
    )]
    public void An_id_that_may_not_exist_is_reported(string setup, string id) =>
        KeyFindings(setup, id).ShouldNotBeEmpty();

    [Theory]
    [InlineData("", "'member'")]
    [InlineData("", "CASE WHEN age > 1 THEN 'admin' ELSE 'member' END")]
    [InlineData("DELETE FROM roles WHERE name = 'admin';", "'member'")]
    [InlineData("UPDATE roles SET name = 'root' WHERE id = 1;", "'member'")]
    [InlineData("INSERT INTO roles (name) VALUES ('guest') ON CONFLICT (name) DO NOTHING;", "'guest'")]
    public void A_lookup_finds_a_seeded_row(string later, string name) => LookupFindings(later, name).ShouldBeEmpty();

    [Theory]
    [InlineData("", "'guest'")]
    [InlineData("", "CASE WHEN age > 1 THEN 'admin' END")]
    [InlineData("DELETE FROM roles WHERE id = 2;", "'member'")]
    [InlineData("UPDATE roles SET name = upper(name);", "'member'")]
    [InlineData("TRUNCATE roles;", "'member'")]
    [InlineData("ALTER TABLE roles ALTER name TYPE text USING upper(name);", "'member'")]
    [InlineData("DO $$ BEGIN EXECUTE 'DELETE FROM ' || lower('ROLES'); END $$;", "'member'")]
    [InlineData("INSERT INTO roles VALUES (1, 'guest') ON CONFLICT DO NOTHING;", "'guest'")]
    [InlineData(
        "DO $$ BEGIN IF random() > 1 THEN INSERT INTO roles (name) VALUES ('guest'); END IF; END $$;",
        "'guest'"
    )]
    [InlineData(
        "UPDATE roles SET team_id = 1; DELETE FROM users WHERE id = 1; DELETE FROM teams WHERE id = 1;",
        "'member'"
    )]
    [InlineData(
        "CREATE FUNCTION wipe() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN DELETE FROM roles; RETURN NEW;"
            + " END $$; CREATE TRIGGER wipe AFTER UPDATE ON teams EXECUTE FUNCTION wipe(); UPDATE teams SET name "
            + "= 'x';",
        "'member'"
    )]
    public void A_lookup_of_a_row_that_may_be_gone_is_reported(string later, string name) =>
        LookupFindings(later, name).ShouldNotBeEmpty();

    private static string KeyFindings(string setup, string id) =>
        GivenBase()
            .Adding(
                $"""
                {setup}
                ALTER TABLE teams ADD size_id int;
                UPDATE teams SET size_id = {id};
                ALTER TABLE teams ADD FOREIGN KEY (size_id) REFERENCES sizes;
                """
            )
            .Summary("DM-31");

    private static string LookupFindings(string later, string name) =>
        GivenBase(
                """
                CREATE TABLE roles (id serial PRIMARY KEY, name text UNIQUE, team_id int REFERENCES teams ON DELETE
                CASCADE);
                INSERT INTO roles (name) VALUES ('admin'), ('member');
                """,
                later
            )
            .Adding(
                $"""
                ALTER TABLE users ADD role_id int;
                UPDATE users SET role_id = (SELECT id FROM roles WHERE roles.name = {name});
                ALTER TABLE users ALTER role_id SET NOT NULL;
                """
            )
            .Summary("DM-18");
}
