using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Rows;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>What happened to one fix, with a message where it did not work.</summary>
internal sealed record FixResult(FixOutcome Outcome, string? Detail = null);

/// <summary>
/// Puts fixes into a migration, runs it on the rows that broke the original, and has the analyzer read it again.
/// </summary>
internal sealed class FixCheck(
    Sandbox sandbox,
    Experiment original,
    IReadOnlyList<Trial> trials,
    ChangeAnalysis analysis
)
{
    private readonly Dictionary<Finding, FixResult> _results = [];

    public Dictionary<Finding, FixResult> Run(IEnumerable<Finding> findings)
    {
        var withFix = findings.Where(finding => finding.Fix is not null).ToList();
        foreach (var rule in withFix.GroupBy(finding => finding.Rule))
        {
            TryFixesOfOneRule([.. rule]);
        }

        TryAcrossRules(withFix.FindAll(finding => _results[finding].Outcome == FixOutcome.Works));
        return _results;
    }

    private static bool IsAboutLock(Finding finding) => finding.Rule.Category == RuleCategory.Lock;

    private static bool IsOfClaimedKind(Observation seen, Finding finding) =>
        seen.Rule == finding.Rule.Id.ToString() || ServerStates.AreAlike(finding.SqlState, seen.SqlState);

    // A fix that fails among others is tried again by itself, to tell a wrong fix from two that do not go together.
    private void TryFixesOfOneRule(List<Finding> findings)
    {
        var fixesSeveralStatements = findings.DistinctBy(finding => finding.Statement).Count() > 1;
        foreach (var (finding, result) in findings.Zip(Try(findings)))
        {
            var worksAlone =
                result.Outcome == FixOutcome.Fails
                && fixesSeveralStatements
                && Try([finding])[0].Outcome == FixOutcome.Works;
            _results[finding] = worksAlone ? result with { Outcome = FixOutcome.Conflicts } : result;
        }
    }

    /// <summary>A user takes all of a table's fixes, and one's CHECK may refuse the next one's UPDATE.</summary>
    private void TryAcrossRules(List<Finding> working)
    {
        var together = working
            .OrderBy(IsAboutLock)
            .DistinctBy(finding => finding.Statement)
            .GroupBy(finding => finding.Target.Table)
            .Where(table => table.DistinctBy(finding => finding.Rule).Count() > 1 && !table.All(IsAboutLock))
            .SelectMany(table => table)
            .ToList();
        if (together.Count == 0)
        {
            return;
        }

        var migration = new FixedMigration(original, together);
        var fixedTrials = RunTrials(migration, together);
        foreach (var finding in together)
        {
            if (Failure(migration, fixedTrials, finding) is { } failure)
            {
                _results[finding] = failure with { Outcome = FixOutcome.Conflicts };
            }
        }
    }

    /// <param name="findings">They are all of one rule.</param>
    private List<FixResult> Try(List<Finding> findings)
    {
        var rule = findings[0].Rule;
        var migration = new FixedMigration(original, findings);
        var fixedTrials = RunTrials(migration, findings);
        var locks = IsAboutLock(findings[0])
            ? new RemainingLocks(sandbox, migration.Experiment, fixedTrials).Find()
            : [];
        var reported = analysis
            .Check(migration.Script)
            .Where(finding => finding.Rule == rule || finding.Rule.Category == RuleCategory.AlwaysFails)
            .ToList();
        return findings.ConvertAll(finding =>
        {
            if (Failure(migration, fixedTrials, finding) is { } failure)
            {
                return failure;
            }

            if (locks.Find(seen => migration.IsInFix(seen.Piece, finding)) is { } held)
            {
                return new FixResult(FixOutcome.Fails, $"{held.Target} is still locked while rows are read");
            }

            return reported.Find(again => migration.IsInFix(again.Statement, finding)) is { } again
                ? new FixResult(FixOutcome.Reported, $"{again.Rule.Id}: {again.Message}")
                : new FixResult(FixOutcome.Works);
        });
    }

    private List<Trial> RunTrials(FixedMigration migration, List<Finding> findings)
    {
        bool IsClaimed(Observation seen) => findings.Exists(finding => IsOfClaimedKind(seen, finding));
        var variants = trials
            .Where(trial => trial.Observations.Exists(IsClaimed))
            .Select(trial => trial.Variant)
            .DefaultIfEmpty(Variant.Set);
        return [.. variants.Select(variant => Trial.Run(sandbox, migration.Experiment, variant))];
    }

    private FixResult? Failure(FixedMigration migration, List<Trial> fixedTrials, Finding finding)
    {
        var failure = fixedTrials
            .SelectMany(trial => trial.Observations)
            .FirstOrDefault(seen => migration.IsInFix(seen.Piece, finding) && IsFault(seen, finding));
        return failure is null
            ? null
            : new FixResult(FixOutcome.Fails, $"{failure.Variant}: {failure.SqlState} {failure.Detail}");
    }

    // One rule's fix need not cure what another rule reports on the same statement.
    private bool IsFault(Observation seen, Finding finding)
    {
        if (!seen.IsFailure || seen.Weight == Weight.Doubtful)
        {
            return false;
        }

        var failedSoBefore = trials
            .SelectMany(trial => trial.Observations)
            .Any(before => before.Rule == seen.Rule && before.Step.Span.Contains(finding.Statement.Start));
        return IsOfClaimedKind(seen, finding) || !failedSoBefore;
    }
}
