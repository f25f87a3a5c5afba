using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>A report in one line. It holds only counts and our own words, so it is safe in any output.</summary>
/// <param name="Totals">Such as <c>2 errors, 1 warning, 1 migration checked</c>.</param>
internal sealed record Verdict(string Icon, string Headline, string Totals)
{
    public static Verdict Of(Report report)
    {
        var (icon, headline) = IconAndHeadline(report);
        return new Verdict(icon, headline, DescribeTotals(report));
    }

    /// <summary>Whether the change touches any migration, even one that it removes or that cannot be read.</summary>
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

    private static (string Icon, string Headline) IconAndHeadline(Report report)
    {
        var open = report.Findings.Where(FindingGroups.IsOpen).ToList();
        if (open.Count > 0)
        {
            var highestSeverity = open.Max(finding => finding.Severity);
            return (IconOf(highestSeverity), HeadlineFor(open));
        }

        if (report.NotAnalyzed.Any(gap => gap.IsChecked))
        {
            return ("❔", "Not everything could be checked");
        }

        if (report.Findings.Any(finding => finding.IsAcknowledged))
        {
            return ("✅", "Every finding is acknowledged");
        }

        return ConcernsMigrations(report) ? ("✅", "No problems found") : ("➖", "No migrations to check");
    }

    private static string HeadlineFor(List<Finding> open)
    {
        var mostUrgent = open.GroupBy(FindingGroups.Of).MinBy(group => group.Key)!;
        var fileCount = mostUrgent.DistinctBy(finding => finding.Location.File).Count();
        var subject = fileCount == 1 ? "A migration" : $"{Number(fileCount)} migrations";
        var allDependOnRows = mostUrgent.All(finding => finding.Rule.Category == RuleCategory.FailsOnData);
        var allConcernDeploy = mostUrgent.All(finding => finding.Rule.Category == RuleCategory.Deploy);
        var hasOtherGroups = open.Count > mostUrgent.Count();
        return mostUrgent.Key switch
        {
            FindingGroup.WillFail when allDependOnRows => $"{subject} will fail on a table that has rows",
            FindingGroup.WillFail => $"{subject} will fail",
            FindingGroup.MayFail when allConcernDeploy => "The deploy may go wrong",
            FindingGroup.MayFail => $"{subject} may fail",
            FindingGroup.Lock when hasOtherGroups => "Locks and destructive changes to review",
            FindingGroup.Lock => "Locks to review",
            _ => "Destructive changes to review",
        };
    }

    private static string DescribeTotals(Report report)
    {
        if (!ConcernsMigrations(report))
        {
            return "";
        }

        string?[] parts =
        [
            CountedIfAny(report.Count(Severity.Error), "error"),
            CountedIfAny(report.Count(Severity.Warning), "warning"),
            CountedIfAny(report.Findings.Count(finding => finding.IsAcknowledged), "acknowledged finding"),
            $"{Counted(CheckedMigrations(report), "migration")} checked",
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    private static string? CountedIfAny(int count, string noun) => count > 0 ? Counted(count, noun) : null;

    private static int CheckedMigrations(Report report) => report.Histories.Sum(history => history.Checked);
}
