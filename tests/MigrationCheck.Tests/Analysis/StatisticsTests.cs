using MigrationCheck.Analysis.Data;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Analysis;

public class StatisticsTests
{
    private const string Index = "CREATE INDEX ON users (name);";
    private static readonly DateOnly Taken = new(2025, 1, 1);

    [Theory]
    [InlineData("{", "s.json:1: This is not a statistics file: it is not valid JSON")]
    [InlineData("[]", "\"format\" is not 1")]
    [InlineData("""{"format": 2}""", "\"format\" is not 1")]
    [InlineData("""{"format": 1, "date": "soon", "tables": []}""", "\"date\" is not a date")]
    [InlineData("""{"format": 1, "date": "2025-01-01", "tables": [1]}""", "\"schema\" is missing")]
    [InlineData(
        """{"format": 1, "date": "2025-01-01", "tables": [{"schema": "a", "name": "b", "rows": -1}]}""",
        "negative"
    )]
    public void A_bad_file_is_named_with_its_fault(string json, string fault) =>
        Should.Throw<InputException>(() => Statistics.Read(json, "s.json")).Message.ShouldContain(fault);

    [Theory]
    [InlineData(9_999, nameof(Severity.Info))]
    [InlineData(10_000, nameof(Severity.Warning))]
    public void A_table_is_small_below_the_limit(int rows, string severity) =>
        Review(GivenBase().Adding(Index), Table("users", rows))
            .Findings.Single()
            .Severity.ToString()
            .ShouldBe(severity);

    [Theory]
    [InlineData(90, 0)]
    [InlineData(91, 1)]
    public void Statistics_are_old_after_ninety_days(int age, int notices) =>
        Review(GivenBase().Adding(Index), Table("users", 1), age).Notices.Count.ShouldBe(notices);

    [Fact]
    public void A_new_table_does_not_inherit_the_size_of_the_one_whose_name_it_took()
    {
        var scenario = GivenBase("ALTER TABLE users RENAME TO old; CREATE TABLE users (name text);")
            .Adding($"{Index} CREATE INDEX ON old (name);");

        var before = Review(scenario, $"{Table("teams", 1)}, {Table("users", 50)}");
        var after = Review(scenario, $"{Table("teams", 1)}, {Table("users", 70)}, {Table("old", 50)}");

        before.Findings.Select(finding => finding.Rows).ShouldBe([null, 50]);
        after.Findings.Select(finding => finding.Rows).ShouldBe([70, 50]);
    }

    [Fact]
    public void A_lock_on_a_small_table_is_not_harmless_while_a_large_one_is_read()
    {
        var scenario = GivenBase() with { Transaction = MigrationCheck.Histories.TransactionMode.Wrapped };
        scenario = scenario.Adding("ALTER TABLE teams ADD c int; UPDATE users SET name = '';");

        var finding = Review(scenario, $"{Table("teams", 5)}, {Table("users", 300_000)}").Findings.Single();

        (finding.Severity, finding.Rows).ShouldBe((Severity.Warning, 300_000));
    }

    [Theory]
    [InlineData("ALTER TABLE users ALTER nick SET NOT NULL;", "about 11% of 300,000 rows are NULL.")]
    [InlineData("ALTER TABLE users ADD UNIQUE (nick);", "300,000 rows hold only about 40 different values.")]
    public void The_sample_of_a_column_is_followed_through_its_rename(string change, string evidence)
    {
        var scenario = GivenBase("ALTER TABLE users RENAME name TO nick;").Adding(change);

        var report = Review(
            scenario,
            Table("users", 300_012, """{"name": "name", "nullShare": 0.1132, "distinct": 40}""")
        );

        report.Findings.ShouldContain(finding => finding.Message.EndsWith(evidence));
    }

    private static string Table(string name, int rows, string columns = "") =>
        $$"""{"schema": "public", "name": "{{name}}", "rows": {{rows}}, "columns": [{{columns}}]}""";

    private static Report Review(Scenario scenario, string tables, int age = 0)
    {
        var options = new AnalysisOptions { Data = DataSource.Statistics };
        var statistics = Statistics.Read($$"""{"format": 1, "date": "2025-01-01", "tables": [{{tables}}]}""", "s.json");
        return DataReview.WithStatistics(
            (scenario with { Options = options }).Check(),
            statistics,
            options,
            Taken.AddDays(age)
        );
    }
}
