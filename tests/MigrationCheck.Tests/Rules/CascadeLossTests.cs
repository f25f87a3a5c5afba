using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class CascadeLossTests
{
    private const string Deployed = """
        CREATE FUNCTION ok() RETURNS bool LANGUAGE sql AS 'SELECT true';
        CREATE POLICY reads ON users USING (ok());
        CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
        CREATE TRIGGER touched BEFORE UPDATE ON users FOR EACH ROW EXECUTE FUNCTION touch();
        CREATE SEQUENCE ids;
        ALTER TABLE users ALTER id SET DEFAULT nextval('ids');
        """;

    [Theory]
    [InlineData("DROP FUNCTION ok CASCADE;", "policy reads on users", "CREATE POLICY reads ON users USING (true);")]
    [InlineData(
        "DROP FUNCTION touch CASCADE;",
        "trigger touched on users",
        "CREATE TRIGGER touched BEFORE UPDATE ON users FOR EACH ROW EXECUTE FUNCTION other();"
    )]
    [InlineData("DROP SEQUENCE ids CASCADE;", "the default of users.id", "ALTER TABLE users ALTER id SET DEFAULT 0;")]
    [InlineData(
        "ALTER TABLE teams DROP CONSTRAINT teams_pkey CASCADE;",
        "foreign key users_team_id_fkey on users",
        "ALTER TABLE teams ADD UNIQUE (id); ALTER TABLE users ADD CONSTRAINT k FOREIGN KEY (team_id) REFERENCES teams (id);"
    )]
    public void What_CASCADE_takes_is_reported_unless_the_deploy_makes_it_again(string drop, string lost, string repair)
    {
        GivenBase(Deployed)
            .Adding(drop)
            .Findings("DM-35")
            .ShouldHaveSingleItem()
            .Message.ShouldStartWith($"CASCADE drops {lost} along");
        GivenBase(Deployed).Adding(drop, repair).Findings("DM-35").ShouldBeEmpty();
    }

    [Fact]
    public void What_is_dropped_by_name_first_is_meant_to_go() =>
        GivenBase(Deployed)
            .Adding("DROP POLICY reads ON users; DROP FUNCTION ok CASCADE;")
            .Findings("DM-35")
            .ShouldBeEmpty();
}
