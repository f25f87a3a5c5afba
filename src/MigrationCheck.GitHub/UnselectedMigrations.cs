using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.GitHub;

/// <summary>
/// One history can hold migrations on both sides of the input <c>paths</c>, as the apps of a Django project do. All of
/// them are replayed, because the selected ones may build on the others, but only the selected ones are reported on.
/// </summary>
internal static class UnselectedMigrations
{
    /// <param name="isUnselected">Whether a migration was checked although <c>paths</c> does not select it.</param>
    public static CheckResult LeaveOut(CheckResult result, Func<Migration, bool> isUnselected)
    {
        var histories = result.Context.Histories;

        // Only migrations are left out. A finding in a journal or a shared module may be about a selected migration.
        var unselected = histories.SelectMany(history => history.Migrations).Where(isUnselected);
        var leftOut = unselected.Select(migration => migration.Path).ToHashSet();
        var report = result.Report with
        {
            Histories = [.. result.Report.Histories.Zip(histories, Recount)],
            Findings = [.. result.Report.Findings.Where(finding => !leftOut.Contains(finding.Location.File))],
            NotAnalyzed = [.. result.Report.NotAnalyzed.Select(UncheckedIfLeftOut)],
        };
        return result with { Report = report };

        HistorySummary Recount(HistorySummary summary, History history) =>
            summary with
            {
                Checked = summary.Checked - CountReadFiles(history.Migrations.Where(isUnselected)),
            };

        Gap UncheckedIfLeftOut(Gap gap) => leftOut.Contains(gap.File) ? gap with { IsChecked = false } : gap;
    }

    private static int CountReadFiles(IEnumerable<Migration> migrations) =>
        migrations
            .Where(migration => migration.Kind != MigrationKind.NotSql)
            .DistinctBy(migration => migration.Path)
            .Count();
}
