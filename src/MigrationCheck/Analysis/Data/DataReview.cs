using MigrationCheck.Analysis.Data.Live;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;

namespace MigrationCheck.Analysis.Data;

/// <summary>Weighs the findings of a report by what is known of the user's data.</summary>
internal static class DataReview
{
    private const int MaxAgeInDays = 90;

    public static Report WithStatistics(Report report, Statistics statistics, AnalysisOptions options, DateOnly today)
    {
        var lookups = new Dictionary<TableNameHistory, SnapshotNames>();
        var sizes = new TableSizes(options.SmallTableRows, Find);
        return report with
        {
            Findings = TableSizes.LargestFirst([.. report.Findings.Select(sizes.Apply)], options.SmallTableRows),
            Notices = [.. report.Notices, .. AgeNotices(statistics, today)],
        };

        TableStatistics? Find(DataQuestions questions, SizedTable table)
        {
            lookups.TryAdd(questions.Names, new SnapshotNames(statistics, questions.Names));
            return lookups[questions.Names].Find(table);
        }
    }

    /// <exception cref="InputException">The database does not let a read-only transaction begin.</exception>
    public static Report WithDatabase(Report report, ILiveDatabase database, AnalysisOptions options, LiveLimits limits)
    {
        using var session = LiveSession.Begin(database, limits);
        if (report.Findings.Count == 0)
        {
            return report;
        }

        var notices = new List<Notice>();
        var tables = new LiveTables(session, notices);
        var statistics = ReadStatistics(session, report.Findings[0], notices);
        var preflights = new LivePreflights(session, tables, notices);
        var findings = new List<Finding>();
        foreach (var finding in report.Findings)
        {
            var sizes = new TableSizes(options.SmallTableRows, (_, table) => Find(finding, table.Deployed));
            findings.Add(sizes.Apply(preflights.Settle(finding)));
        }

        return report with
        {
            Findings = TableSizes.LargestFirst(findings, options.SmallTableRows),
            Notices = [.. report.Notices, .. notices],
        };

        TableStatistics? Find(Finding finding, DeployedTable table) =>
            tables.Matching(table, finding) is null ? null : statistics?.Tables.GetValueOrDefault(table.Name);
    }

    private static Statistics? ReadStatistics(LiveSession session, Finding first, List<Notice> notices)
    {
        var reply = session.Ask(StatisticsQuery.Sql);
        if (reply.Text is { } json)
        {
            return Statistics.Read(json, path: "The database's statistics");
        }

        var message = $"The database gave no statistics, so every table counts as large: {reply.Failure}.";
        notices.Add(new Notice(first.Location.File, first.Location.Line, message));
        return null;
    }

    private static IEnumerable<Notice> AgeNotices(Statistics statistics, DateOnly today)
    {
        var age = today.DayNumber - statistics.Date.DayNumber;
        if (age > MaxAgeInDays)
        {
            var message =
                $"These statistics are {age} days old, which is over {MaxAgeInDays} days, and tables may have grown. "
                + "Write them again with 'migration-check statistics'.";
            yield return new Notice(statistics.Path, Line: 1, message);
        }
    }
}
