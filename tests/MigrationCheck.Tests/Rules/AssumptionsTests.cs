using System.Runtime.CompilerServices;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using MigrationCheck.Reporting.Text;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class AssumptionsTests
{
    [Fact]
    public void The_page_lists_just_the_assumptions_of_the_code()
    {
        var listed = File.ReadAllLines(PagePath()).Where(line => line.StartsWith("| `", StringComparison.Ordinal));

        listed.ShouldBe(Assumptions.All.Select(assumption => $"| `{assumption.Name}` | {assumption.Text} |"));
    }

    [Fact]
    public void A_verbose_report_names_each_one()
    {
        using var output = new StringWriter();

        TextFormat.Write(GivenBase().Adding("SELECT 1;").Check(), output);

        foreach (var assumption in Assumptions.All)
        {
            output.ToString().ShouldContain($"{assumption.Name}: {assumption.Text}");
        }
    }

    [Fact]
    public void A_plain_report_leaves_them_out() =>
        (GivenBase().Adding("SELECT 1;") with { Options = new AnalysisOptions() }).Check().Assumptions.ShouldBeEmpty();

    private static string PagePath([CallerFilePath] string thisFile = "") =>
        Path.GetFullPath("../../../../docs/assumptions.md", thisFile);
}
