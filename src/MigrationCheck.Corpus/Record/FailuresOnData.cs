using MigrationCheck.Corpus.Postgres;
using Npgsql;

namespace MigrationCheck.Corpus.Record;

/// <summary>Counts every way in which a real migration failed on rows, whether or not some rule owns it.</summary>
/// <param name="Hidden">Those without a finding that showed only behind an earlier failure.</param>
internal sealed record FailuresOnData(int Reported, int Missed, int Hidden, int ProofsUpheld, int ProofsRefuted)
{
    public string Recall => Tally.WithInterval(Reported, Reported + Missed);

    public static FailuresOnData Of(IEnumerable<Verdict> verdicts)
    {
        var real = verdicts.Where(verdict => verdict.Mutation is null).ToList();

        // Two findings that one error confirms are one failure.
        int CountFailures(Outcome outcome) =>
            real.Where(verdict => verdict.Outcome == outcome && IsFailure(verdict)).DistinctBy(Identity).Count();
        return new FailuresOnData(
            Reported: CountFailures(Outcome.Confirmed),
            Missed: CountFailures(Outcome.Missed),
            Hidden: CountFailures(Outcome.Hidden),
            ProofsUpheld: real.Count(verdict => verdict.Outcome == Outcome.Safe),
            ProofsRefuted: real.Count(verdict => verdict.Outcome == Outcome.SafeRefuted)
        );
    }

    /// <summary>Whether a statement of the migration failed. The old code's INSERT is not one of those.</summary>
    public static bool IsFailure(Verdict verdict) =>
        verdict.SqlState is not null && verdict.Rule != RuleIds.OldInsertFails;

    private static (string, string, int, string?, string?) Identity(Verdict verdict)
    {
        var column = verdict.SqlState == PostgresErrorCodes.NotNullViolation ? verdict.Target : null;
        return (verdict.Project, verdict.File, verdict.Line, ServerStates.KindOf(verdict.SqlState), column);
    }
}
