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
    public IEnumerable<PgTable> Unfilled => Trials.Count == 0 ? [] : Survey.ToFill.Where(table => !WasFilled(table));

    public Step? StepAt(Location location) => Positions.StepAt(Steps, location);

    /// <summary>Why the lack of a failure at this statement shows nothing; null when it does show something.</summary>
    public string? WhyInconclusive(Step step, Finding finding)
    {
        if (Trials.Count == 0)
        {
            return null;
        }

        var rule = finding.Rule.Id.ToString();
        var table = Survey.ToFill.FirstOrDefault(candidate => candidate.Name == finding.Target.Table);
        var usableTrials = Trials.Where(trial => CanTest(trial, rule, table)).ToList();
        if (usableTrials.Count == 0 || MayNeedUnfilledTable(step, table))
        {
            return "rows could not be built";
        }

        var reachingTrials = usableTrials.FindAll(trial => trial.Reached.Contains(step));
        if (reachingTrials.Count == 0)
        {
            return "an earlier failure left no rows";
        }

        if (!IsAboutLocks(rule) && reachingTrials.TrueForAll(trial => FailsOtherwise(trial, step, finding)))
        {
            return FailsFirst;
        }

        if (IsAboutValues(rule) && usableTrials.TrueForAll(trial => trial.OnMadeUpValues.Contains(step)))
        {
            return MadeUp;
        }

        return null;
    }

    private static bool IsAboutLocks(string rule) => rule is RuleIds.Rewrite or RuleIds.BlockingScan;

    private static bool IsAboutValues(string rule) =>
        rule is RuleIds.TypeChange or RuleIds.UniqueKey or RuleIds.CheckOrForeignKey;

    /// <param name="table">The finding's table; null when it is not among those to fill.</param>
    private static bool CanTest(Trial trial, string rule, PgTable? table)
    {
        var hasRows = table is null || trial.Filled.Contains(table.Oid);
        return hasRows && (trial.WatchesRows || !IsAboutLocks(rule));
    }

    /// <summary>Whether the finding's subcommand failed with an error that belongs to another rule.</summary>
    private static bool FailsOtherwise(Trial trial, Step step, Finding finding) =>
        trial.Observations.Exists(seen =>
            seen.SqlState is not null
            && seen.Rule != finding.Rule.Id.ToString()
            && Positions.Covers(step, seen.Piece, finding.Location)
        );

    private bool WasFilled(PgTable table) => Trials.Any(trial => trial.Filled.Contains(table.Oid));

    private bool MayNeedUnfilledTable(Step step, PgTable? findingTable)
    {
        // The finding's table may be a new one, which gets its rows from any of the others.
        if (findingTable is null)
        {
            return Unfilled.Any();
        }

        return !step.Redefines && Unfilled.Any(table => step.Mentions(table.Name));
    }
}
