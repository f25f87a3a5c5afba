using MigrationCheck.Diagnostics;
using MigrationCheck.Options;

namespace MigrationCheck.Tests.Rules;

public sealed class OffByDefaultTests
{
    private static readonly RuleDescriptor Rule = RuleCatalog.MissingLockTimeout;

    [Theory]
    [InlineData(false, "", false)]
    [InlineData(true, "", true)]
    [InlineData(false, "info", true)]
    [InlineData(false, "off", false)]
    [InlineData(true, "off", false)]
    public void The_rule_runs_when_it_is_named_or_has_a_severity(bool isNamed, string configured, bool runs)
    {
        var severities = new Dictionary<RuleId, Severity?>();
        if (configured != "")
        {
            severities[Rule.Id] = configured == "off" ? null : Severity.Info;
        }

        var options = new AnalysisOptions
        {
            Rules = isNamed ? new HashSet<RuleId> { Rule.Id } : null,
            Severities = severities,
        };

        options.IsEnabled(Rule).ShouldBe(runs);
    }
}
