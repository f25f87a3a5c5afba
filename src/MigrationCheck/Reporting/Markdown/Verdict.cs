using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>A report in one line. It holds only counts and our own words, so it is safe in any output.</summary>
/// <param name="Totals">Such as <c>2 errors and 1 warning in 1 migration</c>.</param>
internal sealed record Verdict(string Icon, string Headline, string Totals)
{
    public static Verdict Of(Report report)
    {
        var (icon, headline) = Judge(report);
        return new Verdict(icon, headline, Total(report));
    }

    /// <summary>Whether the change touches a migration at all, be it one that was removed or could not be read.</summary>
    public static bool ConcernsMigrations(Report report) =>
        CheckedMigrations(report) > 0
        || report.NotAnalyzed.Any(gap => gap.IsChecked)
        || report.Findings.Any(finding => finding.Revert is null);

    public static string IconOf(Severity severity) =>
        severity switch
        {
            Severity.Error => "❌",
            Severity.Warning => "⚠️",
            _ => "ℹ️",
        };

    public override string ToString() => Totals.Length == 0 ? $"{Headline}." : $"{Headline}: {Totals}.";

    private static (string Icon, string Headline) Judge(Report report)
    {
        var open = report.Findings.Where(finding => FindingGroups.Of(finding) < FindingGroup.Acknowledged).ToList();
        if (open.Count > 0)
        {
            return (IconOf(open.Max(finding => finding.Severity)), Describe(open));
        }

        return report switch
        {
            _ when report.NotAnalyzed.Any(gap => gap.IsChecked) => ("❔", "Not everything could be checked"),
            _ when report.Findings.Any(finding => finding.IsAcknowledged) => ("✅", "Every finding is acknowledged"),
            _ when ConcernsMigrations(report) => ("✅", "No problems found"),
            _ => ("➖", "No migrations to check"),
        };
    }

    private static string Describe(List<Finding> open)
    {
        var gravest = open.GroupBy(FindingGroups.Of).MinBy(group => group.Key)!;
        var files = gravest.DistinctBy(finding => finding.Location.File).Count();
        var subject = files == 1 ? "A migration" : $"{Number(files)} migrations";
        return gravest.Key switch
        {
            FindingGroup.WillFail when gravest.All(finding => finding.Rule.Category == RuleCategory.FailsOnData) =>
                $"{subject} will fail on a table that has rows",
            FindingGroup.WillFail => $"{subject} will fail",
            FindingGroup.MayFail when gravest.All(finding => finding.Rule.Category == RuleCategory.Deploy) =>
                "The deploy may go wrong",
            FindingGroup.MayFail => $"{subject} may fail",
            FindingGroup.Lock when open.Count > gravest.Count() => "Locks and destructive changes to review",
            FindingGroup.Lock => "Locks to review",
            _ => "Destructive changes to review",
        };
    }

    private static string Total(Report report)
    {
        if (!ConcernsMigrations(report))
        {
            return "";
        }

        var acknowledged = report.Findings.Count(finding => finding.IsAcknowledged);
        (int Count, string Noun)[] counts =
        [
            (report.Count(Severity.Error), "error"),
            (report.Count(Severity.Warning), "warning"),
            (acknowledged, "acknowledged finding"),
        ];
        return string.Join(
            ", ",
            counts
                .Where(part => part.Count > 0)
                .Select(part => Counted(part.Count, part.Noun))
                .Append($"{Counted(CheckedMigrations(report), "migration")} checked")
        );
    }

    private static int CheckedMigrations(Report report) => report.Histories.Sum(history => history.Checked);
}
