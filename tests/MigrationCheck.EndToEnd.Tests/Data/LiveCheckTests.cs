using Npgsql;

namespace MigrationCheck.EndToEnd.Tests.Data;

/// <summary>What <c>check --database</c> makes of an answer, and what it refuses to ask.</summary>
[Collection(WithServer.Name)]
public sealed class LiveCheckTests(TestServer server) : DataTest(server)
{
    private const string Notes = "CREATE TABLE notes (id int, body text);";
    private const string RequireBody = "ALTER TABLE notes ALTER body SET NOT NULL;";

    // Any call of it fails the query, so that an answer shows that there was none.
    private const string Trap = "LANGUAGE plpgsql IMMUTABLE AS $$ BEGIN RAISE 'called'; END $$;";

    [LinuxFact]
    public void A_failure_is_an_error_and_a_pass_is_one_step_milder_and_nothing_is_written()
    {
        const string Written = "SELECT pg_snapshot_xmax(pg_current_snapshot())::text";
        var before = Server.Ask("shop", Written);
        var logged = Server.Log.Length;

        var run = CheckLive(
                """
                ALTER TABLE orders ALTER coupon SET NOT NULL;
                ALTER TABLE orders ALTER customer_id SET NOT NULL;
                CREATE UNIQUE INDEX ON customers (name);
                ALTER TABLE orders ADD FOREIGN KEY (customer_id) REFERENCES customers;
                CREATE INDEX ON countries (code);
                """
            )
            .ShouldExit(1);

        Verdicts(run, "DM-18").ShouldBe(["orders error fails", "orders warning passes"]);
        Verdicts(run, "DM-30").ShouldBe(["customers error fails"]);
        Verdicts(run, "DM-31").ShouldBe(["orders info passes"]);
        Verdicts(run, "DM-34")[^1].ShouldBe("countries info");
        ((long?)Findings(run, "DM-18")[0]["rows"]).ShouldBe(1_000_000);
        ((string)Findings(run, "DM-18")[0]["message"]!).ShouldContain("It fails on this database, now.");
        ((string)Findings(run, "DM-18")[1]["message"]!).ShouldEndWith("It passes on this database, now.");

        // A transaction takes an id with its first write.
        Server.Ask("shop", Written).ShouldBe(before);
        var log = Server.Log[logged..].Split('\n');
        log[0].ShouldEndWith("BEGIN ISOLATION LEVEL READ COMMITTED, READ ONLY");
        log.Count(line => line.Contains("BEGIN", StringComparison.Ordinal)).ShouldBe(1);
        log[^2].ShouldEndWith(": ROLLBACK");
    }

    [LinuxFact]
    public void A_backfill_is_imitated_on_a_million_rows()
    {
        const string Change = """
            ALTER TABLE orders RENAME coupon TO code;
            UPDATE orders SET code = 'none' WHERE id % 4 = 0;
            ALTER TABLE orders ALTER code SET NOT NULL;
            """;

        Verdicts(CheckLive(Change), "DM-18").ShouldBe(["orders info passes"]);
        Verdicts(CheckLive(Change.Replace("% 4", "% 8", StringComparison.Ordinal)), "DM-18")
            .ShouldBe(["orders error fails"]);
    }

    [LinuxFact]
    public void A_locked_table_leaves_its_finding_and_the_others_are_still_asked()
    {
        using var other = Server.Open("shop");
        using var transaction = other.BeginTransaction();
        using var takeLock = new NpgsqlCommand("LOCK orders", other);
        takeLock.ExecuteNonQuery();

        var run = CheckLive(
            "ALTER TABLE orders ALTER id SET NOT NULL; ALTER TABLE customers ALTER email SET NOT NULL;"
        );

        Verdicts(run, "DM-18").ShouldBe(["orders error", "customers warning passes"]);
        Notices(run).ShouldContain("lock timeout");
    }

    [LinuxFact]
    public void A_slow_query_leaves_its_finding()
    {
        // For each order, this reads all orders.
        const string Change = """
            UPDATE orders o SET coupon = (SELECT max(p.coupon) FROM orders p WHERE p.id > -o.id);
            ALTER TABLE orders ALTER coupon SET NOT NULL;
            """;
        var impatient = Checking(Change, "--format", "json", "--database", Server.Url());

        var run = impatient.With("PGOPTIONS", "-c statement_timeout=2s").Run();

        Verdicts(run, "DM-18").ShouldBe(["orders warning"]);
        Notices(run).ShouldContain("statement timeout");
    }

    [LinuxFact]
    public void A_query_with_more_than_immutable_built_ins_is_only_printed()
    {
        string[] checks =
        [
            "own(body)",
            "public.lower(body) = body",
            "pg_sleep(1) IS NULL",
            "pg_read_file('PG_VERSION') = body",
            "current_setting('port') = body",
            "seen < now()",
            "seen + interval '1 day' > seen",
            "length(repeat(body, 9)) > 0",
            "body::checked IS NOT NULL",
            "body === body",
        ];
        Given(
            $"""
            CREATE TABLE notes (id int, body text, seen timestamptz);
            CREATE FUNCTION own(text) RETURNS boolean {Trap}
            CREATE FUNCTION public.lower(text) RETURNS text {Trap}
            CREATE FUNCTION same(text, text) RETURNS boolean {Trap}
            CREATE OPERATOR === (function = same, leftarg = text, rightarg = text);
            CREATE DOMAIN checked AS text CHECK (own(VALUE));
            """,
            "INSERT INTO notes VALUES (1, 'a', now());"
        );
        var logged = Server.Log.Length;

        var run = CheckLive(
            string.Concat(checks.Select(check => $"ALTER TABLE notes ADD CHECK ({check});\n")),
            "scratch"
        );

        Verdicts(run, "DM-31").ShouldBe(checks.Select(_ => "notes warning"));
        Findings(run, "DM-31").ShouldAllBe(finding => finding["preflight"] != null);
        Server.Log[logged..].ShouldNotContain("public.notes");
    }

    [LinuxFact]
    public void The_search_path_of_the_database_cannot_put_anything_in_a_built_in_s_place()
    {
        Given(
            Notes,
            $"""
            INSERT INTO notes VALUES (1, 'a');
            CREATE SCHEMA other;
            CREATE TABLE other.notes AS SELECT 1 AS id, '' AS body;
            CREATE FUNCTION other.length(text) RETURNS int {Trap}
            CREATE FUNCTION other.greater(int, int) RETURNS boolean {Trap}
            CREATE OPERATOR other.> (function = other.greater, leftarg = int, rightarg = int);
            """
        );
        var check = Checking(
            "ALTER TABLE notes ADD CHECK (length(body) > 0);",
            "--format",
            "json",
            "--database",
            Server.Url("scratch")
        );

        var run = check.With("PGOPTIONS", "-c search_path=other,public,pg_catalog").Run();

        Verdicts(run, "DM-31").ShouldBe(["notes info passes"]);
    }

    [LinuxFact]
    public void Casts_overloads_and_types_of_the_database_s_own_stop_a_query()
    {
        Given(
            """
            CREATE TYPE mood AS ENUM ('good', 'bad');
            CREATE EXTENSION citext;
            CREATE TABLE a (mood mood); CREATE TABLE b (name varchar(9)); CREATE TABLE c (email citext);
            """,
            $"""
            CREATE FUNCTION spell(mood) RETURNS text {Trap}
            CREATE CAST (mood AS text) WITH FUNCTION spell(mood);
            CREATE FUNCTION upper(varchar) RETURNS text {Trap}
            """
        );

        var run = CheckLive(
            """
            ALTER TABLE a ADD CHECK (mood::text <> 'bad');
            ALTER TABLE b ADD CHECK (upper(name) = name);
            ALTER TABLE c ADD CHECK (email <> 'A');
            ALTER TABLE c ALTER email SET NOT NULL;
            """,
            "scratch"
        );

        Verdicts(run, "DM-31").ShouldBe(["a warning", "b warning", "c warning"]);
        Verdicts(run, "DM-18").ShouldBe(["c warning passes"]);
        Notices(run).ShouldMatch("(?s)has a cast.*has its own upper.*email, whose type is not built in");
    }

    [LinuxFact]
    public void A_server_s_message_is_not_passed_on()
    {
        var run = CheckLive("ALTER TABLE customers ADD CHECK (email::int > 0);");

        Verdicts(run, "DM-31").ShouldBe(["customers warning"]);
        Notices(run).ShouldContain("error 22P02");
    }

    [LinuxFact]
    public void Row_security_or_a_missing_privilege_leaves_the_finding()
    {
        var forbidden = CheckLive("ALTER TABLE customers ALTER email SET NOT NULL;", role: "stranger");
        Given(
            Notes,
            "INSERT INTO notes VALUES (1, NULL); ALTER TABLE notes ENABLE ROW LEVEL SECURITY; "
                + "CREATE POLICY visible ON notes USING (body IS NOT NULL);"
        );

        var hidden = CheckLive(RequireBody, "scratch");

        Verdicts(hidden, "DM-18").ShouldBe(["notes error"]);
        Notices(hidden).ShouldContain("row security would hide rows of notes");
        Verdicts(forbidden, "DM-18").ShouldBe(["customers error"]);
        Notices(forbidden).ShouldContain("lacks a privilege");
    }

    [LinuxFact]
    public void A_table_that_differs_from_the_replay_gets_a_notice_and_settles_nothing()
    {
        string[] tables = ["gone", "wider", "retyped", "required", "viewed", "parted", "same"];
        Given(
            string.Concat(tables.Select(table => $"CREATE TABLE {table} (id int, body text);")),
            """
            DROP TABLE gone, viewed, parted;
            ALTER TABLE wider ADD extra int;
            ALTER TABLE retyped ALTER id TYPE bigint;
            ALTER TABLE required ALTER id SET NOT NULL;
            CREATE VIEW viewed AS SELECT 1 AS id, '' AS body;
            CREATE FOREIGN DATA WRAPPER nothing; CREATE SERVER nowhere FOREIGN DATA WRAPPER nothing;
            CREATE TABLE parted (id int, body text) PARTITION BY LIST (id);
            CREATE FOREIGN TABLE remote PARTITION OF parted DEFAULT SERVER nowhere;
            ANALYZE wider, retyped, required, same;
            """
        );

        var run = CheckLive(
            string.Concat(tables.Select(table => $"ALTER TABLE {table} ALTER body SET NOT NULL;")),
            "scratch"
        );

        Verdicts(run, "DM-18").ShouldBe([.. tables[..^1].Select(table => $"{table} error"), "same warning passes"]);
        Verdicts(run, "DM-34").ShouldBe([.. tables[..^1].Select(table => $"{table} warning"), "same info"]);
        Notices(run)
            .Split('\n')
            .Count(notice => notice.Contains("does not match the replayed schema", StringComparison.Ordinal))
            .ShouldBe(6);
    }

    [LinuxFact]
    public void A_trigger_that_the_history_does_not_show_keeps_a_backfill_from_being_trusted()
    {
        Given(
            Notes,
            """
            INSERT INTO notes VALUES (1, NULL);
            CREATE FUNCTION skip() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;
            CREATE TRIGGER frozen BEFORE UPDATE ON notes FOR EACH ROW EXECUTE FUNCTION skip();
            """
        );

        var run = CheckLive($"UPDATE notes SET body = '' WHERE id = 1; {RequireBody}", "scratch");

        Verdicts(run, "DM-18").ShouldBe(["notes warning"]);
        Notices(run).ShouldContain("set off frozen");
    }
}
