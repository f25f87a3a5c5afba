using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting.Json;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.Cli;

/// <summary>Runs <c>rules</c> and <c>explain</c>, which describe the rules and read no migrations.</summary>
internal static class RuleCommands
{
    public static void List(Settings settings)
    {
        var rules = RuleCatalog.All.Where(rule => settings.Rules is null || settings.Rules.Contains(rule.Id)).ToList();
        if (settings.WantsJson("rules"))
        {
            StandardStreams.WriteBytes(output => RuleJson.WriteList(rules, output));
        }
        else
        {
            StandardStreams.Print(printer => RuleText.WriteList(rules, printer));
        }
    }

    public static void Explain(RuleDescriptor rule, Settings settings)
    {
        if (settings.WantsJson("explain"))
        {
            StandardStreams.WriteBytes(output => RuleJson.WritePage(rule, output));
        }
        else
        {
            StandardStreams.Print(printer => RuleText.WritePage(rule, printer));
        }
    }
}
