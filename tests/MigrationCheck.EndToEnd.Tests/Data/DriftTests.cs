namespace MigrationCheck.EndToEnd.Tests.Data;

/// <summary>A database or session that is not as the query assumes gives no wrong answer.</summary>
[Collection(WithServer.Name)]
public sealed class DriftTests(TestServer server) : DataTest(server)
{
    private const string Plain = "CREATE TABLE t (id int, body text);";

    [LinuxFact]
    public void The_role_s_settings_do_not_change_an_answer()
    {
        Given(
            "CREATE TABLE t (body text, data bytea, share float8);",
            "INSERT INTO t VALUES ('é', 'a', 0.1::float8 + 0.2::float8);"
        );
        const string Change = """
            ALTER TABLE t ADD CHECK (body <> 'é');
            ALTER TABLE t ADD CHECK (length(data::text) = 4);
            ALTER TABLE t ADD CHECK (length(share::text) < 18);
            """;

        var run = Checking(Change, "--format", "json", "--database", Server.Url("scratch"))
            .With("PGCLIENTENCODING", "LATIN1")
            .With("PGOPTIONS", "-c bytea_output=escape -c extra_float_digits=0 -c quote_all_identifiers=on")
            .Run();

        Verdicts(run, "DM-31").ShouldBe(["t error fails", "t info passes", "t error fails"]);
    }

    [LinuxFact]
    public void A_table_that_the_search_path_hides_settles_nothing()
    {
        Given(Plain, "CREATE SCHEMA other; CREATE TABLE other.t AS SELECT NULL::int AS id;");
        Server.Execute("scratch", "ALTER DATABASE scratch SET search_path = other, public");
        try
        {
            var run = CheckLive("ALTER TABLE t ALTER id SET NOT NULL;", "scratch");

            Verdicts(run, "DM-18").ShouldBe(["t error"]);
            Notices(run).ShouldContain("finds the table of that name in other first");
        }
        finally
        {
            Server.Execute("scratch", "ALTER DATABASE scratch RESET search_path");
        }
    }
}
