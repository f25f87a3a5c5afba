using System.Runtime.CompilerServices;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Replay;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Asks the analyzer about a script as if a pull request added it partway through a history.</summary>
/// <param name="merged">How many migrations of the history come before the script.</param>
internal sealed class ChangeAnalysis(History history, int merged)
{
    // Every fix and every mutant replays the history before it, so each script is parsed only once.
    private static readonly ConditionalWeakTable<MigrationScript, ParsedMigration> Parsed = [];

    /// <summary>The migration whose place the script takes.</summary>
    public Migration Original => history.Migrations[merged];

    public IReadOnlyList<Finding> Check(MigrationScript script)
    {
        var added = new Migration(history.Migrations[merged].Path, () => script) { State = ChangeState.Added };
        var change = history with { Migrations = [.. history.Migrations.Take(merged), added] };
        var report = Analyzer.Check([change], new AnalysisOptions(), ParseOnce);
        var inScript = report.Findings.Where(finding => finding.Location.File == added.Path);
        return [.. inScript.Where(finding => finding is { Revert: null, IsAcknowledged: false })];
    }

    private static ParsedMigration ParseOnce(Migration migration)
    {
        var parsed = Parsed.GetValue(migration.Load(), _ => ParsedMigration.Of(migration));
        return parsed with { Migration = migration };
    }
}
