using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>A column with a foreign key holds only values that the referenced column's type can hold.</summary>
public sealed class ReferencedTypeTests
{
    private const string Schema = """
        CREATE TABLE u (id int PRIMARY KEY, code varchar(36) UNIQUE, padded char(5) UNIQUE, UNIQUE (id, code));
        CREATE TABLE t (a bigint REFERENCES u, b text REFERENCES u (code), c text REFERENCES u (padded), d bigint, e text);
        """;

    [Theory]
    [InlineData("", "ALTER TABLE t ALTER a TYPE int")]
    [InlineData("", "ALTER TABLE t ALTER b TYPE varchar(36)")]
    [InlineData("", "ALTER TABLE t DROP CONSTRAINT t_b_fkey; ALTER TABLE t ALTER b TYPE varchar(40)")]
    [InlineData(
        "ALTER TABLE t ADD FOREIGN KEY (d, e) REFERENCES u (id, code) MATCH FULL",
        "ALTER TABLE t ALTER d TYPE int"
    )]
    public void A_type_that_holds_the_referenced_one_holds_every_value(string history, string change) =>
        Given(Schema, history).Adding(change).Summary("DM-17").ShouldBeEmpty();

    [Theory]
    [InlineData("", "ALTER TABLE t ALTER a TYPE smallint", "a")]
    [InlineData("", "ALTER TABLE t ALTER b TYPE varchar(35)", "b")]
    [InlineData("", "ALTER TABLE t ALTER c TYPE varchar(4)", "c")]
    [InlineData("ALTER TABLE t DROP CONSTRAINT t_a_fkey", "ALTER TABLE t ALTER a TYPE int", "a")]
    [InlineData("ALTER TABLE t ADD FOREIGN KEY (d) REFERENCES u NOT VALID", "ALTER TABLE t ALTER d TYPE int", "d")]
    [InlineData("ALTER TABLE t ADD FOREIGN KEY (d, e) REFERENCES u (id, code)", "ALTER TABLE t ALTER d TYPE int", "d")]
    [InlineData(
        "",
        "ALTER TABLE t DROP CONSTRAINT t_b_fkey; ALTER TABLE u ALTER code TYPE varchar(8) USING code::varchar(8); ALTER TABLE t ALTER b TYPE varchar(8)",
        "b"
    )]
    public void Without_that_guarantee_a_value_may_not_fit(string history, string change, string column) =>
        Given(Schema, history).Adding(change).Summary("DM-17").ShouldContain($"error t.{column}");

    [Fact]
    public void A_copy_of_the_key_fits_a_column_like_the_referenced_one() =>
        Given(Schema, "CREATE TABLE v (id int, code varchar(36))")
            .Adding("INSERT INTO v SELECT a, b FROM t")
            .RuleIds()
            .ShouldBeEmpty();
}
