using MigrationCheck.Analysis;
using MigrationCheck.Analysis.Data;
using MigrationCheck.Analysis.Data.Live;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Live;

/// <summary>What a run may know about the user's data: a database, else statistics, else nothing.</summary>
/// <remarks>It is no record, so that nothing can print the URL by accident.</remarks>
internal sealed class UserData(string? databaseUrl, Statistics? statistics, Func<string, string?> environment)
{
    public const string UrlVariable = "MIGRATION_CHECK_DATABASE_URL";

    /// <summary>The statistics file for a database.</summary>
    /// <exception cref="InputException">The database cannot be reached, or does not answer.</exception>
    public static string TakeStatistics(string url, Func<string, string?> environment)
    {
        using var database = PostgresDatabase.Open(url, environment);
        using var session = LiveSession.Begin(database, LiveLimits.ForStatistics);
        var reply = session.Ask(StatisticsQuery.Sql);
        return reply.Text ?? throw new InputException($"The database gave no statistics: {reply.Failure}.");
    }

    /// <summary>Checks the histories, and weighs the findings by the data.</summary>
    /// <exception cref="InputException">The database cannot be reached.</exception>
    public Report Check(IReadOnlyList<History> histories, AnalysisOptions options)
    {
        if (databaseUrl is not null)
        {
            // The replay comes first, so that the transaction is open no longer than the queries take.
            var report = Analyzer.Check(histories, options with { Data = DataSource.Database });
            using var database = PostgresDatabase.Open(databaseUrl, environment);
            return DataReview.WithDatabase(report, database, options, LiveLimits.ForCheck);
        }

        if (statistics is not null)
        {
            var report = Analyzer.Check(histories, options with { Data = DataSource.Statistics });
            return DataReview.WithStatistics(report, statistics, options, DateOnly.FromDateTime(DateTime.UtcNow));
        }

        return Analyzer.Check(histories, options);
    }
}
