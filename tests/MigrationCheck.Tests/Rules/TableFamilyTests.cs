using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>Partitioned, inherited and typed tables. The error codes are those that PostgreSQL 18 gave.</summary>
public sealed class TableFamilyTests
{
    private const string Deployed = """
        CREATE TABLE logs (id int NOT NULL, at date, n int CONSTRAINT n_ok CHECK (n > 0), UNIQUE (id, at))
          PARTITION BY RANGE (at);
        CREATE TABLE y30 PARTITION OF logs FOR VALUES FROM ('2030-01-01') TO ('2031-01-01');
        CREATE INDEX by_n ON logs (n);
        CREATE INDEX by_id ON ONLY logs (id);
        CREATE TABLE spare (LIKE logs INCLUDING CONSTRAINTS);
        CREATE TABLE tags (k text, n int) PARTITION BY LIST (k);
        CREATE TABLE tags_a PARTITION OF tags FOR VALUES IN ('a', NULL);
        CREATE TABLE tags_rest PARTITION OF tags DEFAULT;
        CREATE TABLE grid (x int, y int) PARTITION BY RANGE (x, y);
        CREATE TABLE grid_1 PARTITION OF grid FOR VALUES FROM (MINVALUE, MINVALUE) TO (1, 5);
        CREATE TABLE ticks (at timestamptz) PARTITION BY RANGE (at);
        CREATE TABLE ticks_1 PARTITION OF ticks FOR VALUES FROM ('2030-01-01 00:00+00') TO ('2030-02-01 00:00+00');
        CREATE TABLE pots (id int) PARTITION BY HASH (id);
        CREATE TABLE pots_0 PARTITION OF pots FOR VALUES WITH (MODULUS 4, REMAINDER 0);
        CREATE TABLE mum (a int DEFAULT 1, b text CONSTRAINT b_ok CHECK (b <> ''),
          g int GENERATED ALWAYS AS (1) STORED);
        CREATE TABLE dad (a int DEFAULT 1);
        CREATE TABLE kid (own int) INHERITS (mum, dad);
        CREATE TYPE pair AS (l int, r int);
        CREATE TABLE pairs OF pair;
        """;

    [Theory]
    [InlineData("CREATE TABLE t (a int, b int) PARTITION BY LIST (a, b);", "42P17")]
    [InlineData("CREATE TABLE t (a int) PARTITION BY LIST (b);", "42703")]
    [InlineData("CREATE TABLE t (a int) PARTITION BY LIST (xmin);", "42P17")]
    [InlineData("CREATE TABLE t (a int, b int GENERATED ALWAYS AS (a) STORED) PARTITION BY LIST (b);", "42P17")]
    [InlineData("CREATE TABLE t (a timestamptz) PARTITION BY RANGE (date_trunc('day', a));", "42P17")]
    [InlineData("CREATE TABLE t (a timestamptz) PARTITION BY RANGE ((a::date));", "42P17")]
    [InlineData("CREATE TABLE t (a int) PARTITION BY LIST ((1));", "42P17")]
    [InlineData("CREATE TABLE t (a int) PARTITION BY LIST (max(a));", "42803")]
    [InlineData("CREATE TABLE t (a int) PARTITION BY LIST (((SELECT 1)));", "0A000")]
    [InlineData("CREATE TABLE t (a int) PARTITION BY LIST (generate_series(1, a));", "0A000")]
    [InlineData("CREATE TABLE t () INHERITS (dad) PARTITION BY LIST (a);", "42P17")]
    [InlineData("CREATE TABLE t (a int PRIMARY KEY, b int) PARTITION BY LIST (b);", "0A000")]
    [InlineData("CREATE TABLE t (a int UNIQUE) PARTITION BY LIST ((a + 1));", "0A000")]
    [InlineData("CREATE TABLE t (a int CHECK (a > 0) NO INHERIT) PARTITION BY LIST (a);", "42P16")]
    [InlineData("CREATE TABLE t PARTITION OF dad DEFAULT;", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF logs FOR VALUES IN ('2040-01-01');", "42P16")]
    [InlineData("CREATE TABLE t PARTITION OF logs FOR VALUES FROM ('2030-12-31') TO ('2032-01-01');", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF logs FOR VALUES FROM (MINVALUE) TO (MAXVALUE);", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF logs FOR VALUES FROM ('2040-01-01') TO ('2040-01-01');", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF logs FOR VALUES FROM (NULL) TO ('2020-01-01');", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF logs FOR VALUES FROM (1) TO (2);", "42804")]
    [InlineData("CREATE TABLE t PARTITION OF logs DEFAULT PARTITION BY LIST (n);", "0A000")]
    [InlineData("CREATE TABLE t PARTITION OF logs (m DEFAULT 1) DEFAULT;", "42703")]
    [InlineData("CREATE TABLE t PARTITION OF logs (id GENERATED ALWAYS AS IDENTITY) DEFAULT;", "0A000")]
    [InlineData("CREATE TEMP TABLE t PARTITION OF logs DEFAULT;", "42809")]
    [InlineData("CREATE TABLE t PARTITION OF tags FOR VALUES IN ('b', 'a');", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF tags FOR VALUES IN (NULL);", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF tags FOR VALUES IN (b);", "0A000")]
    [InlineData("CREATE TABLE t PARTITION OF tags DEFAULT;", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF grid FOR VALUES FROM (1) TO (2);", "42P16")]
    [InlineData("CREATE TABLE t PARTITION OF grid FOR VALUES FROM (1, 4) TO (2, 0);", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF grid FOR VALUES FROM (2, 0) TO (MAXVALUE, 0);", "42804")]
    [InlineData("CREATE TABLE t PARTITION OF ticks FOR VALUES FROM ('2030-02-01 00:00+01') TO (MAXVALUE);", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF pots DEFAULT;", "42P16")]
    [InlineData("CREATE TABLE t PARTITION OF pots FOR VALUES WITH (MODULUS 4, REMAINDER 4);", "42P16")]
    [InlineData("CREATE TABLE t PARTITION OF pots FOR VALUES WITH (MODULUS 6, REMAINDER 1);", "42P17")]
    [InlineData("CREATE TABLE t PARTITION OF pots FOR VALUES WITH (MODULUS 8, REMAINDER 4);", "42P17")]
    [InlineData("ALTER TABLE spare DROP n; ALTER TABLE logs ATTACH PARTITION spare DEFAULT;", "42804")]
    [InlineData("ALTER TABLE spare ADD m int; ALTER TABLE logs ATTACH PARTITION spare DEFAULT;", "42804")]
    [InlineData("ALTER TABLE spare ALTER n TYPE bigint; ALTER TABLE logs ATTACH PARTITION spare DEFAULT;", "42804")]
    [InlineData("ALTER TABLE spare ALTER id DROP NOT NULL; ALTER TABLE logs ATTACH PARTITION spare DEFAULT;", "42804")]
    [InlineData("ALTER TABLE spare DROP CONSTRAINT n_ok; ALTER TABLE logs ATTACH PARTITION spare DEFAULT;", "42804")]
    [InlineData(
        "ALTER TABLE spare ALTER id ADD GENERATED ALWAYS AS IDENTITY; ALTER TABLE logs ATTACH PARTITION spare DEFAULT;",
        "55000"
    )]
    [InlineData("CREATE TABLE t () INHERITS (spare); ALTER TABLE logs ATTACH PARTITION spare DEFAULT;", "42809")]
    [InlineData("ALTER TABLE logs ATTACH PARTITION spare FOR VALUES FROM ('2030-06-01') TO ('2030-07-01');", "42P17")]
    [InlineData("ALTER TABLE logs ATTACH PARTITION y30 DEFAULT;", "42809")]
    [InlineData("ALTER TABLE logs ATTACH PARTITION logs DEFAULT;", "42P07")]
    [InlineData("ALTER TABLE dad ATTACH PARTITION spare DEFAULT;", "42809")]
    [InlineData("ALTER TABLE logs DETACH PARTITION tags_a;", "42P01")]
    [InlineData("ALTER TABLE tags DETACH PARTITION tags_a CONCURRENTLY;", "55000")]
    [InlineData("CREATE UNIQUE INDEX ON logs (id) INCLUDE (at);", "0A000")]
    [InlineData("CREATE INDEX CONCURRENTLY ON logs (at);", "0A000")]
    [InlineData("DROP INDEX CONCURRENTLY by_n;", "0A000")]
    [InlineData("DROP INDEX y30_n_idx;", "2BP01")]
    [InlineData("CREATE INDEX i ON y30 (at); ALTER INDEX by_id ATTACH PARTITION i;", "42P17")]
    [InlineData("CREATE INDEX i ON spare (id); ALTER INDEX by_id ATTACH PARTITION i;", "55000")]
    [InlineData("CREATE UNIQUE INDEX i ON tags (k); ALTER TABLE tags ADD UNIQUE USING INDEX i;", "0A000")]
    [InlineData("ALTER TABLE ONLY logs ADD FOREIGN KEY (id, at) REFERENCES logs (id, at);", "42809")]
    [InlineData("ALTER TABLE y30 ADD m int;", "42809")]
    [InlineData("ALTER TABLE ONLY logs ADD m int;", "42P16")]
    [InlineData("ALTER TABLE y30 DROP n;", "42P16")]
    [InlineData("ALTER TABLE tags DROP k;", "42P16")]
    [InlineData("ALTER TABLE ONLY tags DROP n;", "42P16")]
    [InlineData("ALTER TABLE tags ALTER k TYPE varchar;", "42P16")]
    [InlineData("ALTER TABLE y30 RENAME n TO m;", "42P16")]
    [InlineData("ALTER TABLE y30 ALTER n TYPE bigint;", "42P16")]
    [InlineData("ALTER TABLE y30 ALTER id DROP NOT NULL;", "42P16")]
    [InlineData("ALTER TABLE ONLY logs ALTER n SET NOT NULL;", "42P16")]
    [InlineData("ALTER TABLE y30 ALTER id ADD GENERATED ALWAYS AS IDENTITY;", "42P16")]
    [InlineData("ALTER TABLE ONLY logs ALTER id ADD GENERATED ALWAYS AS IDENTITY;", "42P16")]
    [InlineData("ALTER TABLE y30 DROP CONSTRAINT n_ok;", "42P16")]
    [InlineData("ALTER TABLE y30 DROP CONSTRAINT y30_id_at_key;", "42P16")]
    [InlineData("ALTER TABLE kid RENAME CONSTRAINT b_ok TO c;", "42P16")]
    [InlineData("ALTER TABLE ONLY mum RENAME CONSTRAINT b_ok TO c;", "42P16")]
    [InlineData("ALTER TABLE ONLY mum ADD CHECK (a > 0);", "42P16")]
    [InlineData("ALTER TABLE ONLY mum RENAME b TO c;", "42P16")]
    [InlineData("ALTER TABLE mum RENAME a TO c;", "42P16")]
    [InlineData("ALTER TABLE mum ALTER a TYPE bigint;", "42P16")]
    [InlineData("ALTER TABLE mum ADD own text;", "42804")]
    [InlineData("ALTER TABLE mum ADD id int GENERATED ALWAYS AS IDENTITY;", "42P16")]
    [InlineData("ALTER TABLE kid ALTER g DROP EXPRESSION;", "42P16")]
    [InlineData("ALTER TABLE ONLY mum ALTER g DROP EXPRESSION;", "0A000")]
    [InlineData("ALTER TABLE dad INHERIT kid;", "42P07")]
    [InlineData("ALTER TABLE kid INHERIT dad;", "42P07")]
    [InlineData("ALTER TABLE spare INHERIT dad;", "42804")]
    [InlineData("ALTER TABLE spare INHERIT logs;", "42809")]
    [InlineData("ALTER TABLE mum NO INHERIT dad;", "42P01")]
    [InlineData("ALTER TABLE y30 NO INHERIT logs;", "42809")]
    [InlineData("CREATE TABLE t () INHERITS (logs);", "42809")]
    [InlineData("CREATE TABLE t () INHERITS (dad, dad);", "42P07")]
    [InlineData("CREATE TABLE t (a text) INHERITS (dad);", "42804")]
    [InlineData("CREATE TABLE t (g int DEFAULT 1) INHERITS (mum);", "42611")]
    [InlineData("ALTER TABLE dad ALTER a SET DEFAULT 2; CREATE TABLE t () INHERITS (mum, dad);", "42611")]
    [InlineData("ALTER TABLE pairs ADD m int;", "42809")]
    [InlineData("ALTER TABLE pairs RENAME l TO m;", "42809")]
    [InlineData("ALTER TYPE pair ADD ATTRIBUTE m int;", "2BP01")]
    [InlineData("CREATE TABLE t OF pair (m DEFAULT 1);", "42703")]
    [InlineData("CREATE TABLE t OF dad;", "42809")]
    [InlineData("ALTER TABLE spare OF pair;", "42804")]
    public void What_PostgreSQL_refuses_is_reported_with_its_code(string migration, string sqlState) =>
        Refusals(Given(Deployed).Adding(migration)).Select(finding => finding.SqlState).ShouldBe([sqlState]);

    [Theory]
    [InlineData("CREATE TABLE t (LIKE logs) PARTITION BY LIST (at);")]
    [InlineData("CREATE TABLE t (a timestamp) PARTITION BY RANGE (date_trunc('day', a));")]
    [InlineData("CREATE TABLE t (a int, b int, PRIMARY KEY (b, a)) PARTITION BY LIST (b);")]
    [InlineData("CREATE TABLE t PARTITION OF logs FOR VALUES FROM ('2031-01-01') TO ('2032-01-01');")]
    [InlineData("CREATE TABLE t PARTITION OF logs FOR VALUES FROM (MINVALUE) TO (date '2030-01-01');")]
    [InlineData("CREATE TABLE t PARTITION OF logs FOR VALUES FROM (current_date + 9000) TO (MAXVALUE);")]
    [InlineData("CREATE TABLE t PARTITION OF logs DEFAULT PARTITION BY HASH (id);")]
    [InlineData("CREATE TABLE t PARTITION OF logs (n DEFAULT 1) DEFAULT;")]
    [InlineData("CREATE TABLE IF NOT EXISTS tags_a PARTITION OF tags FOR VALUES IN ('a');")]
    [InlineData("DROP TABLE tags_a; CREATE TABLE t PARTITION OF tags FOR VALUES IN ('a');")]
    [InlineData("CREATE TABLE t PARTITION OF tags FOR VALUES IN ('A');")]
    [InlineData("CREATE TABLE t PARTITION OF grid FOR VALUES FROM (1, 5) TO (1, MAXVALUE);")]
    [InlineData("CREATE TABLE t PARTITION OF grid FOR VALUES FROM ('9', 0) TO ('10', 0);")]
    [InlineData("CREATE TABLE t PARTITION OF ticks FOR VALUES FROM ('2030-01-31 23:00-01') TO (MAXVALUE);")]
    [InlineData("CREATE TABLE t PARTITION OF ticks FOR VALUES FROM ('2030-02-01') TO (MAXVALUE);")]
    [InlineData("CREATE TABLE t PARTITION OF pots FOR VALUES WITH (MODULUS 2, REMAINDER 1);")]
    [InlineData("ALTER TABLE logs ATTACH PARTITION spare DEFAULT;")]
    [InlineData("ALTER TABLE logs DETACH PARTITION y30; ALTER TABLE logs ATTACH PARTITION y30 DEFAULT;")]
    [InlineData("ALTER TABLE logs DETACH PARTITION y30; ALTER TABLE y30 DROP CONSTRAINT n_ok, DROP at;")]
    [InlineData("CREATE UNIQUE INDEX ON y30 (id);")]
    [InlineData("CREATE INDEX CONCURRENTLY ON y30 (at);")]
    [InlineData("DROP INDEX y30_n_idx, by_n;")]
    [InlineData("CREATE INDEX i ON y30 (id); ALTER INDEX by_id ATTACH PARTITION i;")]
    [InlineData("ALTER TABLE ONLY pots ALTER id SET DEFAULT 1;")]
    [InlineData("ALTER TABLE tags DROP n;")]
    [InlineData("ALTER TABLE tags RENAME k TO kind;")]
    [InlineData("ALTER TABLE y30 ALTER n SET NOT NULL; ALTER TABLE y30 ALTER n DROP NOT NULL;")]
    [InlineData("ALTER TABLE ONLY mum ADD CHECK (a > 0) NO INHERIT;")]
    [InlineData("ALTER TABLE ONLY mum DROP b;")]
    [InlineData("ALTER TABLE mum ADD own int;")]
    [InlineData("ALTER TABLE kid DROP own;")]
    [InlineData("ALTER TABLE mum INHERIT dad;")]
    [InlineData("CREATE TABLE t (a integer) INHERITS (dad);")]
    [InlineData("ALTER TABLE pairs ALTER l SET DEFAULT 1;")]
    [InlineData("ALTER TABLE pairs NOT OF; ALTER TABLE pairs ADD m int;")]
    [InlineData("ALTER TYPE pair ADD ATTRIBUTE m int CASCADE; CREATE TABLE t OF pair (m DEFAULT 1);")]
    [InlineData("CREATE TABLE t (l int, r int); ALTER TABLE t OF pair;")]
    public void What_PostgreSQL_accepts_is_not_reported(string migration) =>
        Refusals(Given(Deployed).Adding(migration)).ShouldBeEmpty();

    [Fact]
    public void A_partition_that_was_perhaps_detached_may_be_detached_again()
    {
        const string Perhaps =
            "DO $$ BEGIN IF random() > 2 THEN ALTER TABLE logs DETACH PARTITION y30; END IF; END $$;";
        Refusals(Given(Deployed, Perhaps).Adding("ALTER TABLE logs DETACH PARTITION y30;")).ShouldBeEmpty();
    }

    [Fact]
    public void A_bound_follows_a_renamed_label()
    {
        const string History = """
            CREATE TYPE size AS ENUM ('s');
            CREATE TABLE boxes (size size) PARTITION BY LIST (size);
            CREATE TABLE small PARTITION OF boxes FOR VALUES IN ('s');
            ALTER TYPE size RENAME VALUE 's' TO 'xs';
            ALTER TYPE size ADD VALUE 's';
            """;
        Refusals(Given(History).Adding("CREATE TABLE t PARTITION OF boxes FOR VALUES IN ('s');")).ShouldBeEmpty();
        Refusals(Given(History).Adding("CREATE TABLE t PARTITION OF boxes FOR VALUES IN ('xs');"))
            .ShouldHaveSingleItem();
    }

    [Theory]
    [InlineData(16, 1)]
    [InlineData(17, 0)]
    public void An_exclusion_constraint_needs_a_recent_version(int version, int findings)
    {
        var scenario = Given(Deployed).Adding("ALTER TABLE pots ADD EXCLUDE (id WITH =);");
        Refusals(scenario with { Options = new() { PostgresVersion = version } }).Count.ShouldBe(findings);
    }

    private static List<Finding> Refusals(Scenario scenario) => scenario.Findings("DM-48");
}
