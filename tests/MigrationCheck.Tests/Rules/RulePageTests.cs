using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class RulePageTests
{
    private const string ChangeMarker = "-- The change\n";

    public static TheoryData<string> AllRules => [.. RuleCatalog.All.Select(rule => rule.Id.ToString())];

    public static TheoryData<string> RulesAboutOneChange =>
        [.. RuleCatalog.All.Select(rule => rule.Id.ToString()).Except(["DM-28", "DM-36"])];

    [Theory]
    [MemberData(nameof(AllRules))]
    public void Every_page_has_the_same_parts(string id)
    {
        var rule = RuleCatalog.Find(id).ShouldNotBeNull();

        rule.ReadPage()
            .Split('\n')
            .Where(line => line.StartsWith('#'))
            .Take(5)
            .ShouldBe([
                $"# {rule.Id} {rule.Name}",
                "## What it reports",
                "## Why it matters",
                "## Example",
                "## What to write instead",
            ]);
    }

    [Theory]
    [MemberData(nameof(RulesAboutOneChange))]
    public void The_example_is_reported_and_the_advice_is_not(string id)
    {
        var blocks = RuleCatalog
            .Find(id)
            .ShouldNotBeNull()
            .ReadPage()
            .Split("```sql\n")
            .Skip(1)
            .Select(block => block.Split("```")[0])
            .ToList();
        var example = blocks[0].Split(ChangeMarker);
        var deployed = Given(example[0]).TurningOn(id);

        deployed.Adding(example[1]).Findings(id).ShouldNotBeEmpty();
        deployed.Adding(blocks[1]).Findings(id).ShouldAllBe(finding => finding.IsAcknowledged);
    }
}
