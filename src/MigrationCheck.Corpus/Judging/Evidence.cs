using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;
using Npgsql;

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

        var rule = finding.Rule;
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

    private static bool IsAboutLocks(RuleDescriptor rule) => rule.Category == RuleCategory.Lock;

    // A value is made up only where NULL is not allowed, so it says nothing about NULL.
    private static bool IsAboutValues(RuleDescriptor rule) =>
        rule.Category == RuleCategory.FailsOnData && rule.UsualSqlState != PostgresErrorCodes.NotNullViolation;

    /// <param name="table">The finding's table; null when it is not among those to fill.</param>
    private static bool CanTest(Trial trial, RuleDescriptor rule, PgTable? table)
    {
        var hasRows = table is null || trial.Filled.Contains(table.Oid);
        return hasRows && (trial.WatchesRows || !IsAboutLocks(rule));
    }

    /// <summary>Whether the claim's subcommand failed in a way that the claim is not about.</summary>
    private static bool FailsOtherwise(Trial trial, Step step, Finding claim) =>
        trial.Observations.Exists(seen =>
            seen.IsFailure && !IsOfClaimedKind(seen, claim) && Positions.Covers(step, seen.Piece, claim.Location)
        );

    // A proof names no SQLSTATE, so its rule stands for one.
    private static bool IsOfClaimedKind(Observation seen, Finding claim) =>
        claim.SqlState is null
            ? seen.Rule == claim.Rule.Id.ToString()
            : ServerStates.AreAlike(claim.SqlState, seen.SqlState);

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
