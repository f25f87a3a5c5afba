using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Sets the analyzer's findings on one applied migration against what PostgreSQL showed.</summary>
internal sealed class Matcher(string project, string file, Evidence evidence, IReadOnlyList<Finding> findings)
{
    private readonly Bearing _bearing = new(evidence);

    public static bool DependsOnRows(RuleDescriptor rule) =>
        rule.Category is RuleCategory.FailsOnData or RuleCategory.Lock;

    public Verdict Judge(Finding finding)
    {
        var verdict = Verdict.Of(project, finding, Outcome.Refuted);
        var matches = evidence.Observations.Where(seen => _bearing.Confirms(seen, finding)).ToList();
        if (matches.Find(seen => seen.Weight != Weight.Doubtful) is { } match)
        {
            return verdict with { Outcome = Outcome.Confirmed, SqlState = match.SqlState };
        }

        var reason = matches.Count > 0 ? Evidence.MadeUp : WhyNotJudged(finding);
        return reason is null ? verdict : verdict with { Outcome = Outcome.NotJudged, Reason = reason };
    }

    public Verdict Judge(Proof proof)
    {
        var claim = new Finding(proof.Rule, Severity.Info, proof.Location, proof.Target, proof.Reason);
        var verdict = Verdict.Of(project, claim, Outcome.Safe) with { Severity = null };
        var failures = evidence.Observations.Where(seen => Refutes(seen, claim)).ToList();
        if (failures.Find(seen => seen.Weight != Weight.Doubtful) is { } failure)
        {
            var detail = $"{proof.Reason} [{Describe(failure)}]";
            return verdict with { Outcome = Outcome.SafeRefuted, SqlState = failure.SqlState, Detail = detail };
        }

        var reason = failures.Count > 0 ? Evidence.MadeUp : WhyNotJudged(claim);
        return reason is null ? verdict : verdict with { Outcome = Outcome.SafeNotJudged, Reason = reason };
    }

    /// <summary>Compares the query's answer with what happened, on each variant that reached the statement.</summary>
    public PreflightOutcome? JudgePreflight(Finding finding)
    {
        if (finding.Preflight is not { } query || evidence.StepAt(finding.Location) is not { } step)
        {
            return null;
        }

        var outcomes = new List<PreflightOutcome>();
        foreach (var trial in evidence.Trials.Where(trial => trial.Reached.Contains(step)))
        {
            var failures = trial.Observations.FindAll(seen => _bearing.Confirms(seen, finding));
            var isDoubtful = failures.Exists(seen => seen.Weight == Weight.Doubtful);
            if (!isDoubtful && trial.Preflights.TryGetValue(query, out var answer))
            {
                outcomes.Add(Compare(answer, hasFailed: failures.Count > 0));
            }
        }

        // The outcomes are declared from the best to the worst.
        return outcomes.Count == 0 ? null : outcomes.Max();
    }

    /// <summary>A verdict for each thing that PostgreSQL showed and that no finding reports.</summary>
    public IEnumerable<Verdict> Unreported() =>
        evidence
            .Observations.Where(seen => NeedsFinding(seen) && !IsReported(seen))
            .GroupBy(seen => (seen.Rule, seen.Piece, seen.Target, ServerStates.KindOf(seen.SqlState)))
            .Select(sightings => MissedOrHidden([.. sightings]));

    private static PreflightOutcome Compare(bool? foretoldFailure, bool hasFailed) =>
        foretoldFailure switch
        {
            null => PreflightOutcome.Broken,
            false when hasFailed => PreflightOutcome.Wrong,
            true when !hasFailed => PreflightOutcome.Cautious,
            _ => PreflightOutcome.Exact,
        };

    private static string Describe(Observation seen) =>
        string.Join(": ", new[] { seen.Variant, seen.Detail }.OfType<string>());

    private string? WhyNotJudged(Finding finding)
    {
        if (finding.Rule == RuleCatalog.DeployWindow)
        {
            var wasTried = !evidence.NoOldInsert.Contains(finding.Target.Table ?? "");
            return wasTried ? null : "the old INSERT could not be tried";
        }

        if (finding.Rule == RuleCatalog.RoutineUsesRemovedName)
        {
            return "the migration does not run the routine";
        }

        if (finding.Rule.Category == RuleCategory.Deploy)
        {
            return "it shows only in a real deploy";
        }

        return DependsOnRows(finding.Rule) && evidence.StepAt(finding.Location) is { } step
            ? evidence.WhyInconclusive(step, finding)
            : null;
    }

    // An error may name no object, as that of a cast does. If a finding predicts it, it is taken to be that one's.
    private bool Refutes(Observation seen, Finding proof)
    {
        if (seen.Rule != proof.Rule.Id.ToString() || seen.Weight == Weight.Supporting)
        {
            return false;
        }

        if (!_bearing.IsAtSamePlace(seen, proof))
        {
            return false;
        }

        // The error of a new key may name the index of a partition, and not the key itself.
        var namesSameObject = Bearing.NamesSameObject(seen, proof);
        var mayHaveOtherName = seen.Step.Redefines && seen.Target.Column is null;
        return namesSameObject == true || ((namesSameObject is null || mayHaveOtherName) && !IsReported(seen));
    }

    // What is doubtful counts only as hidden, and so only if it is a failure that follows another.
    private bool NeedsFinding(Observation seen) =>
        seen.Weight == Weight.Decisive || (seen.IsFailure && EarlierFailures(seen).Any());

    private IEnumerable<Observation> EarlierFailures(Observation seen)
    {
        var trial = evidence.Trials.FirstOrDefault(trial =>
            trial.Observations.Exists(own => ReferenceEquals(own, seen))
        );
        var observations = trial?.Observations ?? [];
        return observations.Where(earlier => earlier.IsFailure && earlier.Step.Span.Start < seen.Step.Span.Start);
    }

    /// <param name="sightings">The same thing, as the variants showed it.</param>
    private Verdict MissedOrHidden(List<Observation> sightings)
    {
        var certain = sightings.FindAll(seen => seen.Weight == Weight.Decisive);
        if (certain.Count == 0)
        {
            return VerdictOn(sightings[0], Outcome.Hidden) with { Reason = Evidence.MadeUp };
        }

        var inTheOpen = certain.Find(seen => !seen.IsFailure || !EarlierFailures(seen).Any(IsReported));
        return inTheOpen is null ? VerdictOn(certain[0], Outcome.Hidden) : VerdictOn(inTheOpen, Outcome.Missed);
    }

    private Verdict VerdictOn(Observation seen, Outcome outcome) =>
        new(project, file, seen.Step.Script.Locate(seen.Piece.Start).Line, seen.Rule, seen.Target.ToString(), outcome)
        {
            SqlState = seen.SqlState,
            Detail = Describe(seen),
        };

    private bool IsReported(Observation seen) =>
        findings.Any(finding => _bearing.Confirms(seen, finding) || _bearing.HasSameCause(seen, finding));
}
