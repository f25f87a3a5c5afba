using System.Runtime.CompilerServices;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Replay;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Asks the analyzer about a script as a pull request that follows the first migrations of a history.</summary>
internal sealed class ChangeAnalysis(History history, int merged)
{
    // Every fix and every mutant replays the history before it.
    private static readonly ConditionalWeakTable<MigrationScript, ParsedMigration> Parsed = [];

    public IReadOnlyList<Finding> Check(MigrationScript script)
    {
        var added = new Migration(history.Migrations[merged].Path, () => script) { State = ChangeState.Added };
        var change = history with { Migrations = [.. history.Migrations.Take(merged), added] };
        return
        [
            .. Analyzer
                .Check([change], new AnalysisOptions(), ParseOnce)
                .Findings.Where(finding =>
                    finding.Location.File == added.Path && finding is { Revert: null, IsAcknowledged: false }
                ),
        ];
    }

    private static ParsedMigration ParseOnce(Migration migration) =>
        Parsed.GetValue(migration.Load(), _ => ParsedMigration.Of(migration)) with
        {
            Migration = migration,
        };
}
