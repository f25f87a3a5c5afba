using System.Net;
using System.Net.Sockets;

namespace MigrationCheck.EndToEnd.Tests.Data;

/// <summary>How the database is named and reached, and what is said when it cannot be.</summary>
[Collection(WithServer.Name)]
public sealed class ConnectionTests(TestServer server) : DataTest(server)
{
    private const string Change = "ALTER TABLE customers ALTER email SET NOT NULL;";

    [LinuxFact]
    public void The_url_can_come_from_the_environment_and_its_parts_from_the_PG_variables()
    {
        var run = Checking(Change, "--format", "json")
            .With("MIGRATION_CHECK_DATABASE_URL", "postgresql:///shop")
            .With("PGHOST", "127.0.0.1")
            .With("PGPORT", $"{Server.Port}")
            .With("PGUSER", "checker")
            .With("PGPASSWORD", TestServer.Password)
            .With("PGSSLMODE", "require")
            .Run();

        Verdicts(run, "DM-18").ShouldBe(["customers warning passes"]);
    }

    [LinuxFact]
    public void A_certificate_is_verified_against_the_given_root()
    {
        TestServer.WriteCertificate(Project.Root);
        var url = $"{Server.Url()}?sslmode=verify-full&sslrootcert=";

        Check(Change, "--database", url + Server.Certificate).ShouldExit(0);
        var untrusted = Check(Change, "--database", url + Project.PathOf("server.crt")).ShouldExit(2);

        untrusted.Error.ShouldContain("certificate is not trusted");
        ShouldKeepSecrets(untrusted);
    }

    [LinuxFact]
    public void A_replica_answers_too() =>
        Verdicts(Check(Change, "--database", Server.Url(port: Server.StandbyPort)), "DM-18")
            .ShouldBe(["customers warning passes"]);

    [LinuxFact]
    public void A_database_that_cannot_be_reached_is_exit_2_and_is_not_named()
    {
        // A port that is bound, but on which nothing listens.
        using var closed = new Socket(SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        (string Url, string Cause)[] cases =
        [
            (Server.Url(port: ((IPEndPoint)closed.LocalEndPoint!).Port), "the connection was refused"),
            (Server.Url().Replace("s3cret", "s3cret2", StringComparison.Ordinal), "the password"),
            (Server.Url("private"), "no database of that name"),
            ($"{Server.Url()}?private=1", "a parameter that is none of"),
            ($"postgres://checker:s3cret/x@127.0.0.1:{Server.Port}/shop", "percent-encoded"),
            ("Host=127.0.0.1;Password=s3cret", "must start with postgres://"),
        ];

        foreach (var (url, cause) in cases)
        {
            var run = Checking("SELECT 1;", "--database", url).With("MIGRATION_CHECK_DEBUG", "1").Run().ShouldExit(2);

            run.Error.ShouldContain(cause);
            ShouldKeepSecrets(run);
        }
    }

    [LinuxFact]
    public void A_url_in_the_wrong_place_is_not_printed()
    {
        ShouldKeepSecrets(Project.Run("audit", "--database", Server.Url()).ShouldExit(2));
        ShouldKeepSecrets(Project.Run("statistics", Server.Url()).ShouldExit(2));
        ShouldKeepSecrets(Project.Run("check", Server.Url()).ShouldExit(2));
        ShouldKeepSecrets(Project.Run("check", $"--databse={Server.Url()}").ShouldExit(2));
        Project.Write(".migration-check.toml", $"database = \"{Server.Url()}\"\n");
        ShouldKeepSecrets(Check(Change).ShouldExit(2));
    }
}
