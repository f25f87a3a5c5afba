using MigrationCheck.Replay;

namespace MigrationCheck.Tests.Rules;

public class NearestNameTests
{
    [Theory]
    [InlineData("timestampz", "timestamptz")]
    [InlineData("timestmp", "timestamp")]
    [InlineData("timestampp", "timestamp")]
    public void Of_two_names_equally_near_the_one_with_a_letter_left_out_is_meant(string typo, string meant) =>
        NearestName.Among(typo, ["timestamp", "timestamptz"]).ShouldBe(meant);
}
