using MigrationCheck.Diagnostics;

namespace MigrationCheck.Tests.Histories;

public sealed class WrittenValueTests
{
    [Fact]
    public void A_quoted_option_keeps_its_spaces() =>
        Discover
            .Script(
                "liquibase",
                "--liquibase formatted sql\n--property name:type value:\"double precision\"\n--changeset a:1\nSELECT 1::${type}"
            )
            .Statements()
            .ShouldBe(["SELECT 1::double precision"]);

    [Theory]
    [InlineData("'a' 'b'", "'ab'")]
    [InlineData("a 'b c'd", "'ab cd'")]
    [InlineData("'it''s'", "'it''s'")]
    [InlineData("''", "''")]
    public void Psql_joins_the_values_of_a_variable(string values, string expected) =>
        Discover.Script("numbered", $"\\set x {values}\nSELECT :'x';").Statements().ShouldBe([$"SELECT {expected}"]);

    [Fact]
    public void The_underline_is_as_long_as_the_text_in_the_file()
    {
        var script = Discover.Script("flyway", "DROP TABLE ${t}", "t = 'a_much_longer_name'");

        script.LocationOf("a.sql", new TextSpan(0, script.Sql.Length)).Length.ShouldBe("DROP TABLE ${t}".Length);
    }

    [Fact]
    public void A_negated_pattern_after_a_slash_is_refused_with_its_line() =>
        Should
            .Throw<InputException>(() => Discover.Configured("\ninclude = [\"/!x\"]"))
            .Message.ShouldContain(".toml:2");
}
