using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Parsing;
using MigrationCheck.Replay;

namespace MigrationCheck.Analysis;

/// <summary>Turns histories into a report.</summary>
internal static class Analyzer
{
    /// <summary>Replays the histories and runs the rules on the migrations that are to be checked.</summary>
    /// <param name="parse">Lets a caller that checks the same migrations many times keep their statements.</param>
    /// <exception cref="InputException">A checked migration cannot be read or is past a limit.</exception>
    public static Report Check(
        IReadOnlyList<History> histories,
        AnalysisOptions options,
        Func<Migration, ParsedMigration>? parse = null
    )
    {
        var checks = RunAll(histories, options, parse ?? ParserFor(options));
        var findings = InReportOrder([.. checks.SelectMany(check => check.Findings)]);
        var unmatched = StoredAcknowledgements.Apply(findings, options, () => CheckedFiles(histories, options));
        return new Report(
            checks.ConvertAll(check => check.Summary),
            findings,
            [.. checks.SelectMany(check => check.Gaps)],
            [.. checks.SelectMany(check => check.Proofs)],
            [.. checks.SelectMany(check => check.Notices), .. unmatched]
        )
        {
            Assumptions = options.KeepProofs ? Assumptions.All : [],
        };
    }

    /// <summary>The schema after the last migration, and what the replay had to skip.</summary>
    public static (SchemaSnapshot Schema, IReadOnlyList<Gap> NotAnalyzed) Schema(
        History history,
        AnalysisOptions options
    )
    {
        var check = RunAll([history], WithoutRules(options))[0];
        return (Snapshots.Take(check.Database), check.Gaps);
    }

    /// <summary>The schema after each migration in turn.</summary>
    public static IEnumerable<(Migration Migration, SchemaSnapshot Schema)> Schemas(
        History history,
        AnalysisOptions options
    )
    {
        using var parsed = new ParseAhead([.. HistoryCheck.MigrationsToRun(history)]);
        var check = new HistoryCheck(history, WithoutRules(options) with { Audit = true });
        foreach (var migration in check.RunOneByOne(parsed))
        {
            if (!ReferenceEquals(migration, history.Baseline))
            {
                yield return (migration, Snapshots.Take(check.Database));
            }
        }
    }

    /// <summary>
    /// Puts the findings about reverted changes last, starting with the one that was reverted soonest.
    /// </summary>
    private static List<Finding> InReportOrder(List<Finding> findings)
    {
        var ordinary = findings.Where(finding => finding.Revert is null);
        var reverted = findings
            .Where(finding => finding.Revert is not null)
            .OrderBy(finding => finding.Revert?.Elapsed?.Ticks ?? long.MaxValue)
            .ThenBy(finding => finding.Revert?.Migrations);
        return [.. ordinary, .. reverted];
    }

    private static HashSet<string> CheckedFiles(IReadOnlyList<History> histories, AnalysisOptions options) =>
        histories
            .SelectMany(history => history.Migrations)
            .Where(migration => options.Audit || migration.State != ChangeState.Merged)
            .Select(migration => migration.Path)
            .ToHashSet();

    private static Func<Migration, ParsedMigration> ParserFor(AnalysisOptions options)
    {
        if (!options.TakesShortcuts)
        {
            return ParsedMigration.Of;
        }

        var mentions = new RoutineMentions();
        return migration =>
            migration.State == ChangeState.Merged
                ? ParsedMigration.Parse(migration, isForRules: options.Audit, mentions)
                : ParsedMigration.Parse(migration, isForRules: true, mentions: null);
    }

    private static AnalysisOptions WithoutRules(AnalysisOptions options) =>
        options with
        {
            Rules = new HashSet<RuleId>(),
        };

    private static List<HistoryCheck> RunAll(
        IReadOnlyList<History> histories,
        AnalysisOptions options,
        Func<Migration, ParsedMigration>? parse = null
    )
    {
        using var parsed = new ParseAhead(
            [.. histories.SelectMany(HistoryCheck.MigrationsToRun)],
            parse,
            replayIsQuick: !options.Audit
        );
        return LargeStack.Run(() =>
        {
            var checks = new List<HistoryCheck>();
            foreach (var history in histories)
            {
                var check = new HistoryCheck(history, options);
                check.Run(parsed);
                checks.Add(check);
            }

            return checks;
        });
    }
}
