using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class IndexEntryTooLargeTests
{
    private const string Docs = "CREATE TABLE docs (id int, body jsonb, tags text[], data bytea, code text UNIQUE);";

    [Theory]
    [InlineData("CREATE INDEX ON docs (body)")]
    [InlineData("CREATE INDEX ON docs (id) INCLUDE (data)")]
    [InlineData("CREATE INDEX ON docs ((body -> 'a'))")]
    [InlineData("ALTER TABLE docs ADD UNIQUE (id, tags)")]
    [InlineData("ALTER TABLE docs ADD PRIMARY KEY (data)")]
    [InlineData("ALTER TABLE docs ALTER code TYPE jsonb USING code::jsonb")]
    [InlineData("CREATE TABLE bodies (body jsonb PRIMARY KEY); INSERT INTO bodies SELECT body FROM docs")]
    [InlineData("ALTER TABLE docs ADD copy jsonb; CREATE INDEX ON docs (copy); UPDATE docs SET copy = body")]
    public void A_btree_over_large_values_is_reported(string change) =>
        Given(Docs).Adding(change).Findings("DM-41").ShouldHaveSingleItem().SqlState.ShouldBe("54000");

    [Theory]
    [InlineData("CREATE INDEX ON docs USING gin (body)")]
    [InlineData("CREATE INDEX ON docs USING hash (data)")]
    [InlineData("CREATE INDEX ON docs (sha256(data))")]
    [InlineData("CREATE INDEX ON docs (md5(body::text))")]
    [InlineData("CREATE INDEX ON docs (data) WHERE octet_length(data) = 32")]
    [InlineData("ALTER TABLE docs ADD extra jsonb; CREATE INDEX ON docs (extra)")]
    [InlineData("ALTER TABLE docs ADD extra jsonb DEFAULT '{}'; CREATE INDEX ON docs (extra)")]
    [InlineData("ALTER TABLE docs ADD hash bytea; UPDATE docs SET hash = sha256(data); CREATE INDEX ON docs (hash)")]
    [InlineData("CREATE TABLE bodies (body jsonb PRIMARY KEY); INSERT INTO bodies VALUES ('{}')")]
    public void Small_values_and_other_indexes_are_not(string change) =>
        Given(Docs).Adding(change).Findings("DM-41").ShouldBeEmpty();
}
