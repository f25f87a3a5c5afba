using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>Everything in a fresh record that someone might want to fix, one line each, with the messages that the record leaves out.</summary>
internal static class FaultList
{
    public static IEnumerable<string> Of(ProjectRecord record) =>
        record
            .Verdicts.OrderBy(verdict => (verdict.Mutation is not null, verdict.Rule))
            .SelectMany(Kinds, (verdict, kind) =>
                $"{kind} {verdict.Rule} {record.Project}/{verdict.File}:{verdict.Line} {verdict.Target} {verdict.SqlState} {verdict.Detail}"
            )
            .Concat(
                record.Differences.Select(difference =>
                    $"catalog {difference.Kind} {record.Project}/{difference.File} {difference.Target} {difference.Detail}"
                )
            )
            .Concat(
                record.NotApplied.Select(skipped =>
                    $"not-applied {record.Project}/{skipped.File}:{skipped.Line} {skipped.SqlState} {skipped.Detail}"
                )
            )
            .Concat(record.UnfilledTables.Select(table => $"unfilled {record.Project} {table}"))
            .Select(line => line.ReplaceLineEndings(" ").TrimEnd());

    private static IEnumerable<string> Kinds(Verdict verdict) =>
        new[]
        {
            verdict switch
            {
                { Outcome: Outcome.Refuted, Mutation: null } => $"refuted-{Tables.Word(verdict.Severity)}",
                { Outcome: Outcome.Refuted } => $"mutant-refuted ({verdict.Mutation})",
                { Outcome: Outcome.Missed } => verdict.Mutation is null
                    ? "missed"
                    : $"mutant-missed ({verdict.Mutation})",
                _ => null,
            },
            verdict.Fix switch
            {
                FixOutcome.Fails => "fix-fails",
                FixOutcome.Reported => "fix-reported",
                _ => null,
            },
            verdict.Preflight switch
            {
                PreflightOutcome.Wrong => "preflight-wrong",
                PreflightOutcome.Broken => "preflight-broken",
                _ => null,
            },
        }.OfType<string>();
}
