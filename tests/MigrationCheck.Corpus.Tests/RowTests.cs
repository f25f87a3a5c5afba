using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;

namespace MigrationCheck.Corpus.Tests;

[Collection(nameof(Court))]
public sealed class RowTests(Court court)
{
    [Fact]
    public void No_ordinary_date_lies_after_2025()
    {
        var column = new PgColumn(
            1,
            "day",
            "date",
            new PgType("date", 'D', -1),
            -1,
            NotNull: false,
            Default: null,
            IsIdentity: false,
            IsGenerated: false
        );
        Enumerable
            .Range(0, 30_000)
            .Select(ordinal => SampleValues.Of(column, ordinal))
            .Max(StringComparer.Ordinal)
            .ShouldStartWith("2025-");
    }

    [Theory]
    [InlineData(
        """
            CREATE TABLE t (a int2, b int8 NOT NULL, c numeric(3, 2), d float4, e char(2), f uuid, g date, h timestamptz(0), i time, j interval,
              k jsonb, l bytea, m inet, n text[], o tstzrange, p bit(3), q tsvector, r bool, s int GENERATED ALWAYS AS IDENTITY, u int2 GENERATED ALWAYS AS (a / 2) STORED)
            """
    )]
    [InlineData(
        """
            CREATE DOMAIN code AS text NOT NULL CHECK (VALUE ~ '^[A-Z]{2}$');
            CREATE TABLE t (kind text NOT NULL CHECK (kind IN ('x', 'y')), a int, b int, CHECK (num_nonnulls(a, b) = 1), CHECK (kind <> 'x' OR a > 10),
              starts date NOT NULL, ends date NOT NULL, CHECK (starts < ends), country code)
            """
    )]
    [InlineData(
        """
            CREATE TABLE orgs (id varchar(3) PRIMARY KEY CHECK (id = upper(id)), owner int NOT NULL);
            CREATE TABLE teams (org text REFERENCES orgs, id int, slug text NOT NULL UNIQUE, PRIMARY KEY (org, id));
            CREATE TABLE t (id int PRIMARY KEY, boss int NOT NULL REFERENCES t, org text NOT NULL REFERENCES orgs, team int NOT NULL, FOREIGN KEY (org, team) REFERENCES teams);
            ALTER TABLE orgs ADD FOREIGN KEY (owner) REFERENCES t
            """
    )]
    [InlineData(
        "CREATE TABLE flags (up bool PRIMARY KEY); CREATE TABLE t (id int UNIQUE DEFERRABLE, up bool NOT NULL UNIQUE REFERENCES flags)"
    )]
    [InlineData(
        "CREATE TABLE blobs (body text NOT NULL, hash text PRIMARY KEY GENERATED ALWAYS AS (md5(body)) STORED); CREATE TABLE t (hash text NOT NULL REFERENCES blobs)"
    )]
    [InlineData(
        "CREATE TABLE t (day date NOT NULL) PARTITION BY RANGE (day); CREATE TABLE t1 PARTITION OF t FOR VALUES FROM ('2001-01-01') TO ('2001-01-02')"
    )]
    public void Every_variant_fills_the_table_with_rows_that_PostgreSQL_would_accept(string schema)
    {
        var session = court.Given(schema).Session;
        var catalog = CatalogReader.Read(session);
        var constraints = session.Query(
            "SELECT conrelid::regclass, pg_get_constraintdef(oid) FROM pg_constraint WHERE contype IN ('f', 'u') AND connamespace = 'public'::regnamespace"
        );
        foreach (var variant in Variant.All)
        {
            session.RolledBack(() =>
            {
                new RowWriter(session, new CheckSolver()).Fill(catalog, [catalog.Find("public", "t")!], variant);
                session.Query("SELECT count(*) FROM t")[0].Number(0).ShouldBePositive(variant.Name);

                // These were not enforced while the rows went in. Adding them again checks them.
                return session.Run(
                    constraints.Select(constraint => $"ALTER TABLE {constraint[0]} ADD {constraint[1]}")
                );
            });
        }
    }
}
