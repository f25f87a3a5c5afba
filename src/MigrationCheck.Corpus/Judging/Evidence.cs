using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>All that PostgreSQL showed about one migration.</summary>
internal sealed record Evidence(IReadOnlyList<Step> Steps, Survey Survey, IReadOnlyList<Trial> Trials)
{
    public const string FailsFirst = "the statement fails for another reason first";
    public const string MadeUp = "it reads values made up after an earlier failure";

    public IReadOnlyList<Observation> Observations { get; init; } = [];

    /// <summary>The tables on which the old INSERT could not be tried.</summary>
    public IReadOnlySet<string> NoOldInsert { get; init; } = new HashSet<string>();

    /// <summary>The tables that no variant could fill.</summary>
    public IEnumerable<PgTable> Unfilled =>
        Trials.Count == 0 ? [] : Survey.ToFill.Where(table => !Trials.Any(trial => trial.Filled.Contains(table.Oid)));

    public Step? StepAt(Location location) => Positions.StepAt(Steps, location);

    /// <summary>Why the lack of a failure at this statement shows nothing; null when it does show something.</summary>
    public string? WhyInconclusive(Step step, Finding finding)
    {
        var own = Survey.ToFill.FirstOrDefault(table => table.Name == finding.Target.Table);
        var telling = Trials
            .Where(trial =>
                (own is null || trial.Filled.Contains(own.Oid))
                && (trial.WatchesRows || finding.Rule.Id.ToString() is not ("DM-33" or "DM-34"))
            )
            .ToList();
        return Trials.Count == 0 ? null
            : telling.Count == 0 || Unfilled.Any(table => own is null || (!step.Redefines && step.Mentions(table.Name)))
                ? "rows could not be built"
            : !telling.Exists(trial => trial.Reached.Contains(step)) ? "an earlier failure left no rows"
            : telling.TrueForAll(trial => !trial.Reached.Contains(step) || FailsOtherwise(trial, step, finding))
                ? FailsFirst
            : finding.Rule.Id.ToString() is "DM-17" or "DM-30" or "DM-31"
            && telling.TrueForAll(trial => trial.OnMadeUpValues.Contains(step))
                ? MadeUp
            : null;
    }

    private static bool FailsOtherwise(Trial trial, Step step, Finding finding) =>
        finding.Rule.Id.ToString() is not ("DM-33" or "DM-34")
        && trial.Observations.Exists(seen =>
            seen.SqlState is not null
            && seen.Rule != finding.Rule.Id.ToString()
            && Positions.Covers(step, seen.Piece, finding.Location)
        );
}
