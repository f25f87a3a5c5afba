using System.Text.Json.Nodes;

namespace MigrationCheck.EndToEnd.Tests.Data;

/// <summary>The command <c>statistics</c>, and what its file does to findings.</summary>
[Collection(WithServer.Name)]
public sealed class SnapshotTests(TestServer server) : DataTest(server)
{
    private const string Indexes = """
        CREATE INDEX ON countries (code);
        CREATE INDEX ON fresh (id);
        CREATE INDEX ON customers (name);
        CREATE INDEX ON orders (coupon);
        """;

    [LinuxFact]
    public void A_snapshot_has_sizes_and_shares_but_no_value()
    {
        var run = Project.Run("statistics", "--database", Server.Url()).ShouldExit(0);

        ShouldKeepSecrets(run);
        ((int?)run.Json["format"]).ShouldBe(1);
        ((string?)run.Json["serverVersion"]).ShouldStartWith("18.");
        ((long?)Table(run, "orders")["rows"]).ShouldBe(1_000_000);
        ((long)Table(run, "orders")["bytes"]!).ShouldBeGreaterThan(30_000_000);
        ((long?)Table(run, "events")["rows"]).ShouldBe(12_000);
        Table(run, "fresh")["rows"].ShouldBeNull();
        var coupon = Table(run, "orders")["columns"]!.AsArray().Single(column => (string?)column!["name"] == "coupon")!;
        ((double)coupon["nullShare"]!).ShouldBe(0.25, tolerance: 0.03);
        ((long?)coupon["distinct"]).ShouldBe(1);
    }

    [LinuxFact]
    public void The_printed_query_and_a_replica_give_the_same()
    {
        var written = Project.Run("statistics", "--database", Server.Url()).ShouldExit(0).Json["tables"];
        var query = Project.Run("statistics", "--print-query").ShouldExit(0).Output;
        var onStandby = Project.Run("statistics", "--database", Server.Url(port: Server.StandbyPort)).ShouldExit(0);

        Server.Ask("shop", "SELECT pg_is_in_recovery()", Server.StandbyPort).ShouldBe("True");
        JsonNode.DeepEquals(JsonNode.Parse(Server.Ask("shop", query)!)!["tables"], written).ShouldBeTrue();
        JsonNode.DeepEquals(onStandby.Json["tables"], written).ShouldBeTrue();
    }

    [LinuxFact]
    public void A_role_without_privileges_gets_the_sizes()
    {
        var run = Project.Run("statistics", "--database", Server.Url(role: "stranger")).ShouldExit(0);

        ((long?)Table(run, "orders")["rows"]).ShouldBe(1_000_000);
        Table(run, "orders")["columns"]!.AsArray().ShouldBeEmpty();
    }

    [LinuxFact]
    public void A_table_that_has_grown_since_it_was_analyzed_is_not_called_small()
    {
        Given(
            "CREATE TABLE a (id int); CREATE TABLE b (id int);",
            "INSERT INTO a SELECT generate_series(1, 500); ANALYZE a, b; "
                + "INSERT INTO a SELECT generate_series(1, 50000); INSERT INTO b SELECT generate_series(1, 50000);"
        );

        var run = Project.Run("statistics", "--database", Server.Url("scratch")).ShouldExit(0);

        ((long)Table(run, "a")["rows"]!).ShouldBeInRange(30_000, 60_000);
        Table(run, "b")["rows"].ShouldBeNull();
    }

    [LinuxFact]
    public void Locks_on_small_tables_are_information_and_the_largest_table_comes_first()
    {
        var run = Check(Indexes, "--statistics", Snapshot());

        Verdicts(run, "DM-34").ShouldBe(["orders warning", "customers warning", "fresh warning", "countries info"]);
        Findings(run, "DM-34").Select(finding => (long?)finding["rows"]).ShouldBe([1_000_000, 20_000, null, 50]);
        ((string?)Findings(run, "DM-34")[0]["message"]).ShouldNotBeNull().ShouldContain("about 1,000,000 rows (");
        Notices(run).ShouldBeEmpty();
    }

    [LinuxFact]
    public void The_text_and_the_comment_say_the_size()
    {
        var snapshot = Snapshot();
        foreach (var format in new[] { "text", "markdown" })
        {
            var output = Checking(Indexes, "--statistics", snapshot, "--format", format).Run().ShouldExit(0).Output;

            output
                .IndexOf("1,000,000", StringComparison.Ordinal)
                .ShouldBeInRange(0, output.IndexOf("20,000", StringComparison.Ordinal));
        }
    }

    [LinuxFact]
    public void The_configuration_names_the_file_and_the_limit()
    {
        Project.Write(".migration-check.toml", $"statistics = \"{Snapshot()}\"\nsmall-table-rows = 20001\n");

        var run = Check("ALTER TABLE customers ALTER id TYPE bigint; ALTER TABLE orders ALTER id TYPE bigint;");

        Verdicts(run, "DM-33").ShouldBe(["orders warning", "customers info"]);
    }

    [LinuxFact]
    public void Without_either_option_nothing_is_known()
    {
        var run = Checking(Indexes, "--format", "json")
            .With("PGHOST", "127.0.0.1")
            .With("PGPORT", $"{Server.Port}")
            .Run();

        Verdicts(run, "DM-34").ShouldBe(["countries warning", "fresh warning", "customers warning", "orders warning"]);
        Findings(run, "DM-34").ShouldAllBe(finding => finding["rows"] == null);
    }

    [LinuxFact]
    public void A_sample_adds_evidence_but_clears_nothing()
    {
        const string Change =
            "ALTER TABLE orders ALTER coupon SET NOT NULL; ALTER TABLE customers ALTER email SET NOT NULL;";

        var run = Check(Change, "--statistics", Snapshot()).ShouldExit(1);

        Verdicts(run, "DM-18").ShouldBe(["orders error", "customers error"]);
        ((string)Findings(run, "DM-18")[0]["message"]!).ShouldMatch(@"about 2\d% of 1,000,000 rows are NULL");
    }

    [LinuxFact]
    public void Tables_are_followed_through_renames_even_when_they_swap_names()
    {
        Project.Write("migrations/002_rename.sql", "ALTER TABLE countries RENAME TO nations;");
        Project.Write(
            "migrations/003_reuse.sql",
            "ALTER TABLE orders RENAME TO countries; CREATE TABLE later (id int);"
        );

        var run = Check(
            "ALTER TABLE nations RENAME TO lands; CREATE INDEX ON lands (code); "
                + "CREATE INDEX ON countries (id); CREATE INDEX ON later (id);",
            "--statistics",
            Snapshot()
        );

        Verdicts(run, "DM-34").ShouldBe(["countries warning", "later warning", "lands info"]);
        Findings(run, "DM-34").Select(finding => (long?)finding["rows"]).ShouldBe([1_000_000, null, 50]);
    }

    [LinuxFact]
    public void A_table_that_the_change_fills_is_no_longer_small()
    {
        const string Change = "INSERT INTO countries (id) SELECT -id FROM orders; CREATE INDEX ON countries (code);";

        Verdicts(Check(Change, "--statistics", Snapshot()), "DM-34").ShouldBe(["countries warning"]);
    }

    [LinuxFact]
    public void A_snapshot_over_ninety_days_old_gets_a_notice()
    {
        var snapshot = JsonNode.Parse(File.ReadAllText(Project.PathOf(Snapshot())))!;
        snapshot["date"] = "2020-01-31";
        Project.Write("old.json", snapshot.ToJsonString());

        Notices(Check(Indexes, "--statistics", "old.json")).ShouldContain("over 90 days");
    }

    private static JsonNode Table(Outcome run, string name) =>
        run.Json["tables"]!.AsArray().Single(table => (string?)table!["name"] == name)!;

    private string Snapshot()
    {
        Project.Write("statistics.json", Project.Run("statistics", "--database", Server.Url()).ShouldExit(0).Output);
        return "statistics.json";
    }
}
