using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Replay;

namespace MigrationCheck.Analysis;

/// <summary>Turns histories into a report.</summary>
internal static class Analyzer
{
    /// <param name="parse">Lets a caller that checks the same migrations many times keep their statements.</param>
    /// <exception cref="InputException">A checked migration cannot be read or is past a limit.</exception>
    public static Report Check(
        IReadOnlyList<History> histories,
        AnalysisOptions options,
        Func<Migration, ParsedMigration>? parse = null
    )
    {
        var checks = RunAll(histories, options, parse);
        var all = checks.SelectMany(check => check.Findings).ToList();
        List<Finding> findings =
        [
            .. all.Where(finding => finding.Revert is null),
            .. all.Where(finding => finding.Revert is not null)
                .OrderBy(finding => finding.Revert?.Elapsed?.Ticks ?? long.MaxValue)
                .ThenBy(finding => finding.Revert?.Migrations),
        ];
        var unmatched = StoredAcknowledgements.Apply(findings, options, () =>
            [
                .. histories
                    .SelectMany(history => history.Migrations)
                    .Where(migration => options.Audit || migration.State != ChangeState.Merged)
                    .Select(migration => migration.Path),
            ]
        );
        return new Report(
            checks.ConvertAll(check => check.Summary),
            findings,
            [.. checks.SelectMany(check => check.Gaps)],
            [.. checks.SelectMany(check => check.Proofs)],
            [.. checks.SelectMany(check => check.Notices), .. unmatched]
        );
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
        using var parsed = new ParseAhead([.. HistoryCheck.Steps(history)]);
        var check = new HistoryCheck(history, WithoutRules(options) with { Audit = true });
        foreach (var migration in check.Run(parsed).Where(migration => !ReferenceEquals(migration, history.Baseline)))
        {
            yield return (migration, Snapshots.Take(check.Database));
        }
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
        using var parsed = new ParseAhead([.. histories.SelectMany(HistoryCheck.Steps)], parse);
        return LargeStack.Run(() =>
            histories
                .Select(history =>
                {
                    var check = new HistoryCheck(history, options);
                    _ = check.Run(parsed).Count();
                    return check;
                })
                .ToList()
        );
    }
}
