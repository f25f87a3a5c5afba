using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Reporting.Text;

/// <summary>The lines near the end of a report that tell a newcomer what to do with it.</summary>
internal static class NextSteps
{
    /// <summary>Says how to read about the most severe finding, and how to acknowledge it.</summary>
    public static List<string> AfterCheck(Report report, IReadOnlyList<History> histories)
    {
        var example = report.Findings.Where(AsksForAction).MaxBy(finding => finding.Severity);
        if (example is null)
        {
            return [];
        }

        var explain = $"Run '{Product.Name} explain {example.Rule.Id}' to read about the rule.";

        // Nobody intends a statement that fails on every database.
        if (example.Rule.Category == RuleCategory.AlwaysFails)
        {
            return [explain];
        }

        return [explain, .. HowToAcknowledge(example, histories)];
    }

    public static List<string> AfterAudit(Report report)
    {
        if (!report.Findings.Any(AsksForAction))
        {
            return [];
        }

        return [$"An audit includes migrations that have already run. '{Product.Name} check' reports only new ones."];
    }

    private static bool AsksForAction(Finding finding) =>
        FindingGroups.IsOpen(finding) && finding.Severity > Severity.Info;

    private static List<string> HowToAcknowledge(Finding finding, IReadOnlyList<History> histories)
    {
        const string Entry = "an [[acknowledge]] entry in the configuration";
        var file = finding.Location.File;
        var isRemoved = histories.Any(history => history.Removed.Contains(file));
        var comment = Wording.AcknowledgementIn(file, finding.Rule);
        if (isRemoved || comment is null)
        {
            return [$"Intended? Say why with {Entry}."];
        }

        var tool = histories.FirstOrDefault(history => Holds(history, file))?.Tool;
        List<string> lines = [$"Intended? Say why in the migration: {comment}"];
        if (tool is { VerifiesChecksums: true })
        {
            lines.Add($"If {tool.Name} has already applied it anywhere, use {Entry} instead.");
        }

        return lines;
    }

    private static bool Holds(History history, string file) =>
        history.Migrations.Any(migration => migration.Path == file);
}
