using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class PartitionRuleTests
{
    private const string Deployed = """
        CREATE TABLE h (id int, day date) PARTITION BY RANGE (day);
        CREATE TABLE h_may PARTITION OF h FOR VALUES FROM ('2030-05-01') TO ('2030-06-01');
        CREATE TABLE rest PARTITION OF h DEFAULT;
        CREATE TABLE old (id int, day date NOT NULL);
        CREATE TABLE l (k text, n int) PARTITION BY LIST (k);
        CREATE TABLE l_a PARTITION OF l FOR VALUES IN ('a', NULL);
        CREATE TABLE m (a int, b int) PARTITION BY RANGE (a, b);
        CREATE TABLE m1 PARTITION OF m FOR VALUES FROM (MINVALUE, MINVALUE) TO (1, 5);
        CREATE TABLE x (id int) PARTITION BY HASH (id);
        CREATE TABLE x0 PARTITION OF x FOR VALUES WITH (MODULUS 2, REMAINDER 0);
        """;

    [Theory]
    [InlineData("CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');")]
    [InlineData(
        "CREATE TABLE june (LIKE h); ALTER TABLE h ATTACH PARTITION june FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');"
    )]
    [InlineData(
        "DELETE FROM rest WHERE day > '2030-06-15'; CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');"
    )]
    [InlineData(
        "ALTER TABLE rest ADD CHECK (day < '2030-06-10'); CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');"
    )]
    [InlineData(
        "ALTER TABLE rest ADD CHECK (day < '2030-01-01') NOT VALID; CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');"
    )]
    [InlineData("TRUNCATE rest; ALTER TABLE h ATTACH PARTITION old FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');")]
    [InlineData(
        "ALTER TABLE h DETACH PARTITION rest; CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01'); ALTER TABLE h ATTACH PARTITION rest DEFAULT;"
    )]
    [InlineData("INSERT INTO l VALUES ('b');")]
    [InlineData("INSERT INTO l_a VALUES ('b');")]
    [InlineData("UPDATE l SET k = 'b';")]
    [InlineData("INSERT INTO m VALUES (1, 5);")]
    [InlineData("INSERT INTO x SELECT generate_series(1, 9);")]
    [InlineData("INSERT INTO h_may VALUES (1, '2030-06-01');")]
    public void Rows_may_be_in_the_wrong_place(string change) =>
        Findings(change).ShouldHaveSingleItem().SqlState.ShouldBe("23514");

    [Theory]
    [InlineData("TRUNCATE rest; CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');")]
    [InlineData(
        "DELETE FROM rest WHERE day >= '2030-06-01' AND day < '2030-07-01'; CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');"
    )]
    [InlineData(
        "DELETE FROM h WHERE day >= '2030-01-01'; CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');"
    )]
    [InlineData(
        "ALTER TABLE h RENAME day TO at; DELETE FROM rest WHERE at BETWEEN '2030-06-01' AND '2030-08-01'; CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');"
    )]
    [InlineData(
        "ALTER TABLE rest ADD CHECK (day < '2030-06-10'); CREATE TABLE july PARTITION OF h FOR VALUES FROM ('2030-07-01') TO (MAXVALUE);"
    )]
    [InlineData(
        "ALTER TABLE old ADD CHECK (day >= '2020-01-01' AND day <= '2020-12-31'); TRUNCATE rest; ALTER TABLE h ATTACH PARTITION old FOR VALUES FROM (MINVALUE) TO ('2021-01-01');"
    )]
    [InlineData(
        "ALTER TABLE h DETACH PARTITION rest; CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01'); INSERT INTO h SELECT * FROM rest WHERE day >= '2030-06-01' AND day < '2030-07-01'; DELETE FROM rest WHERE day >= '2030-06-01' AND day < '2030-07-01'; ALTER TABLE h ATTACH PARTITION rest DEFAULT;"
    )]
    [InlineData(
        "CREATE TABLE june (LIKE h); INSERT INTO june SELECT * FROM rest WHERE day >= '2030-06-01' AND day < '2030-07-01'; DELETE FROM rest WHERE day >= '2030-06-01' AND day < '2030-07-01'; ALTER TABLE h ATTACH PARTITION june FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');"
    )]
    [InlineData(
        "CREATE TABLE june (LIKE h); WITH moved AS (DELETE FROM rest WHERE day >= '2030-06-01' AND day < '2030-07-01' RETURNING *) INSERT INTO june SELECT * FROM moved; ALTER TABLE h ATTACH PARTITION june FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');"
    )]
    [InlineData(
        "ALTER TABLE h DETACH PARTITION h_may; ALTER TABLE h ATTACH PARTITION h_may FOR VALUES FROM ('2030-05-01') TO ('2030-06-01');"
    )]
    [InlineData(
        "CREATE TABLE l_b PARTITION OF l FOR VALUES IN ('b'); INSERT INTO l VALUES ('b'), (NULL); UPDATE l SET k = 'b';"
    )]
    [InlineData(
        "CREATE TABLE n (k int) PARTITION BY LIST (k); CREATE TABLE n0 PARTITION OF n DEFAULT; CREATE TABLE n1 PARTITION OF n FOR VALUES IN (1);"
    )]
    [InlineData("INSERT INTO m VALUES (1, 4), (0, 9); UPDATE l SET n = 1;")]
    [InlineData("INSERT INTO h_may VALUES (1, '2030-05-31'); INSERT INTO h SELECT * FROM old;")]
    [InlineData(
        "CREATE TABLE x1 PARTITION OF x FOR VALUES WITH (MODULUS 2, REMAINDER 1); INSERT INTO x SELECT id FROM old;"
    )]
    [InlineData(
        "DO $$ BEGIN CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01'); EXCEPTION WHEN check_violation THEN NULL; END $$;"
    )]
    public void Every_row_has_its_place(string change) => Findings(change).ShouldBeEmpty();

    [Fact]
    public void The_preflight_looks_into_the_default_partition() =>
        Findings("CREATE TABLE june PARTITION OF h FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');")
            .ShouldHaveSingleItem()
            .Preflight.ShouldBe(
                "SELECT EXISTS (SELECT 1 FROM rest WHERE day >= '2030-06-01' AND day < '2030-07-01') AS would_fail;"
            );

    private static List<Finding> Findings(string change) => Given(Deployed).Adding(change).Findings("DM-40");
}
