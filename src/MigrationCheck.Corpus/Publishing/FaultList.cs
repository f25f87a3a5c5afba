using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>
/// Lists everything in a fresh record that someone might want to fix, one line each, with the messages that the stored
/// record leaves out.
/// </summary>
internal static class FaultList
{
    public static IEnumerable<string> Of(ProjectRecord record) =>
        Faults(record).Select(fault => fault.ReplaceLineEndings(" ").TrimEnd());

    private static IEnumerable<string> Faults(ProjectRecord record)
    {
        var project = record.Project;
        var realFirst = record.Verdicts.OrderBy(verdict => (verdict.Mutation is not null, verdict.Rule));
        foreach (var verdict in realFirst)
        {
            var place = $"{project}/{verdict.File}:{verdict.Line}";
            string?[] kinds =
            [
                OutcomeFault(verdict),
                FixFault(verdict),
                SafeFixFault(verdict),
                PreflightFault(verdict),
            ];
            foreach (var kind in kinds.OfType<string>())
            {
                yield return $"{kind} {verdict.Rule} {place} {verdict.Target} {verdict.SqlState} {verdict.Detail}";
            }
        }

        foreach (var difference in record.Differences)
        {
            var place = $"{project}/{difference.File}";
            yield return $"catalog {difference.Kind} {place} {difference.Target} {difference.Detail}";
        }

        foreach (var skipped in record.NotApplied)
        {
            yield return $"not-applied {project}/{skipped.File}:{skipped.Line} {skipped.SqlState} {skipped.Detail}";
        }

        foreach (var table in record.UnfilledTables)
        {
            yield return $"unfilled {project} {table}";
        }
    }

    private static string? OutcomeFault(Verdict verdict) =>
        verdict switch
        {
            { Outcome: Outcome.Refuted, Mutation: null } => $"refuted-{Tables.Word(verdict.Severity)}",
            { Outcome: Outcome.Refuted } => $"mutant-refuted ({verdict.Mutation})",
            { Outcome: Outcome.Missed, Mutation: null } => "missed",
            { Outcome: Outcome.Missed } => $"mutant-missed ({verdict.Mutation})",
            { Outcome: Outcome.NotJudged, SqlState: not null } => $"mutant-other-sqlstate ({verdict.Mutation})",
            { Outcome: Outcome.SafeRefuted } => "refuted-proof",
            { Outcome: Outcome.Hidden, Reason: null } => "hidden",
            _ => null,
        };

    private static string? FixFault(Verdict verdict) =>
        verdict.Fix switch
        {
            FixOutcome.Fails => "fix-fails",
            FixOutcome.Reported => "fix-reported",
            FixOutcome.Conflicts => "fix-conflicts",
            _ => null,
        };

    private static string? SafeFixFault(Verdict verdict) =>
        verdict.SafeFix switch
        {
            SafeFixOutcome.Fails => "safe-fix-fails",
            SafeFixOutcome.Differs => "safe-fix-differs",
            SafeFixOutcome.Locks => "safe-fix-locks",
            _ => null,
        };

    private static string? PreflightFault(Verdict verdict) =>
        verdict.Preflight switch
        {
            PreflightOutcome.Wrong => "preflight-wrong",
            PreflightOutcome.Broken => "preflight-broken",
            _ => null,
        };
}
