using MigrationCheck.Diagnostics;

namespace MigrationCheck.Tests.Diagnostics;

public class SourceMapTests
{
    // Two statements from one call late in the file, with SQL copied from a string early in the file between them.
    private static readonly SourceMap Generated = new([
        new Mapping(new TextSpan(0, 40), new TextSpan(200, 230), MappingKind.Generated),
        new Mapping(new TextSpan(40, 60), new TextSpan(10, 30), MappingKind.Copied),
        new Mapping(new TextSpan(60, 90), new TextSpan(200, 230), MappingKind.Generated),
    ]);

    [Theory]
    [InlineData(0, 200)]
    [InlineData(39, 200)]
    [InlineData(40, 10)]
    [InlineData(47, 17)]
    [InlineData(60, 200)]
    [InlineData(90, 230)]
    public void Sql_may_come_from_the_source_in_any_order(int sqlOffset, int sourceOffset) =>
        Generated.ToSource(sqlOffset).ShouldBe(sourceOffset);

    [Theory]
    [InlineData(5, 12, 200, 230)]
    [InlineData(42, 50, 12, 20)]
    [InlineData(45, 45, 15, 15)]
    [InlineData(30, 50, 10, 230)]
    public void A_span_leads_to_all_that_it_came_from(int start, int end, int sourceStart, int sourceEnd) =>
        Generated.ToSource(new TextSpan(start, end)).ShouldBe(new TextSpan(sourceStart, sourceEnd));

    [Fact]
    public void A_placeholder_does_not_stand_for_a_part_of_its_value()
    {
        var map = new SourceMap([new Mapping(new TextSpan(0, 10), new TextSpan(0, 4), MappingKind.Substituted)]);

        map.Within(new TextSpan(0, 10)).ShouldHaveSingleItem().Kind.ShouldBe(MappingKind.Substituted);
        map.Within(new TextSpan(0, 3)).ShouldHaveSingleItem().Kind.ShouldBe(MappingKind.Generated);
    }
}
