using MigrationCheck.Diagnostics;

namespace MigrationCheck.Tests.Rules;

internal static class OptIn
{
    /// <summary>Gives the rule its own severity in the configuration, if it needs that to run.</summary>
    public static Scenario TurningOn(this Scenario scenario, string id)
    {
        var rule = RuleCatalog.Find(id).ShouldNotBeNull();
        if (!rule.IsOffByDefault)
        {
            return scenario;
        }

        var severities = new Dictionary<RuleId, Severity?> { [rule.Id] = rule.Severity };
        return scenario with { Options = scenario.Options with { Severities = severities } };
    }
}
