using System.Text.Json;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Json;

/// <summary>The list of rules, and one rule with its page, for scripts.</summary>
internal static class RuleJson
{
    public static void WriteList(IReadOnlyList<RuleDescriptor> rules, Stream output) =>
        JsonOutput.WriteVersioned(output, json => json.WriteObjects("rules", rules, WriteRule));

    public static void WritePage(RuleDescriptor rule, Stream output)
    {
        JsonOutput.WriteVersioned(output, json =>
        {
            WriteRule(json, rule);
            json.WriteString("page", rule.ReadPage());
        });
    }

    private static void WriteRule(Utf8JsonWriter json, RuleDescriptor rule)
    {
        json.WriteString("rule", rule.Id.ToString());
        json.WriteString("name", rule.Name);
        json.WriteString("severity", rule.Severity.Label());
        json.WriteBoolean("offByDefault", rule.IsOffByDefault);
        json.WriteString("summary", rule.Summary);
        json.WriteObject("measured", MeasuredClaims.For(rule.Id), WriteClaim);
    }

    private static void WriteClaim(Utf8JsonWriter json, MeasuredClaim claim)
    {
        json.WriteNumber("confirmed", claim.Confirmed);
        json.WriteNumber("judged", claim.Judged);
        json.WriteNumber("missed", claim.Missed);
        json.WriteNumber("migrations", claim.Migrations);
        json.WriteBoolean("onMutations", claim.OnMutations);
        json.WriteString("pool", claim.Pool);
    }
}
