using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Sets the analyzer's findings on one applied migration against what PostgreSQL showed.</summary>
internal sealed class Matcher(string project, string file, Evidence evidence, IReadOnlyList<Finding> findings)
{
    public static bool DependsOnRows(string rule) =>
        rule is "DM-17" or "DM-18" or "DM-30" or "DM-31" or "DM-33" or "DM-34";

    public Verdict Judge(Finding finding)
    {
        var verdict = Verdict.Of(project, finding, Outcome.Refuted);
        var matches = evidence.Observations.Where(seen => Bears(seen, finding)).ToList();
        if (matches.Find(seen => seen.Weight != Weight.Doubtful) is { } match)
        {
            return verdict with { Outcome = Outcome.Confirmed, SqlState = match.SqlState };
        }

        var reason =
            matches.Count > 0 ? Evidence.MadeUp
            : finding.Rule.Id.ToString() == "DM-29" && evidence.NoOldInsert.Contains(finding.Target.Table ?? "")
                ? "the old INSERT could not be tried"
            : DependsOnRows(finding.Rule.Id.ToString()) && evidence.StepAt(finding.Location) is { } step
                ? evidence.WhyInconclusive(step, finding)
            : null;
        return reason is null ? verdict : verdict with { Outcome = Outcome.NotJudged, Reason = reason };
    }

    /// <summary>Null when PostgreSQL contradicts the proof: that failure is among the misses.</summary>
    public Verdict? Judge(Proof proof)
    {
        var claim = new Finding(proof.Rule, Severity.Info, proof.Location, proof.Target, proof.Reason);
        return Judge(claim) is { Outcome: not Outcome.Confirmed } verdict
            ? verdict with
            {
                Outcome = verdict.Outcome == Outcome.Refuted ? Outcome.Safe : Outcome.SafeNotJudged,
                Severity = null,
            }
            : null;
    }

    /// <summary>Compares the query's answer with what happened, on each variant that reached the statement.</summary>
    public PreflightOutcome? JudgePreflight(Finding finding)
    {
        var step = evidence.StepAt(finding.Location);
        var answers = evidence
            .Trials.Where(trial =>
                finding.Preflight is not null
                && trial.Preflights.ContainsKey(finding.Preflight)
                && trial.Reached.Contains(step!)
            )
            .Select(trial =>
                (
                    Said: trial.Preflights[finding.Preflight!],
                    Seen: trial.Observations.FindAll(seen => Bears(seen, finding))
                )
            )
            .Where(answer => !answer.Seen.Exists(seen => seen.Weight == Weight.Doubtful))
            .ToList();
        return answers.Count == 0 ? null
            : answers.Exists(answer => answer.Said is null) ? PreflightOutcome.Broken
            : answers.Exists(answer => answer is { Said: false, Seen.Count: > 0 }) ? PreflightOutcome.Wrong
            : answers.Exists(answer => answer is { Said: true, Seen.Count: 0 }) ? PreflightOutcome.Cautious
            : PreflightOutcome.Exact;
    }

    public IEnumerable<Verdict> Misses() =>
        evidence
            .Observations.Where(seen =>
                (seen.Weight == Weight.Decisive || seen is { Weight: Weight.Supporting, SqlState: not null })
                && !IsReported(seen)
            )
            .Select(seen => seen.Weight == Weight.Decisive ? seen : seen with { Rule = Observation.NoRule })
            .DistinctBy(seen => (seen.Rule, seen.Piece, seen.Rule == Observation.NoRule ? null : seen.Target))
            .Select(seen => new Verdict(
                project,
                file,
                seen.Step.Script.Locate(seen.Piece.Start).Line,
                seen.Rule,
                seen.Target.ToString(),
                Outcome.Missed
            )
            {
                SqlState = seen.SqlState,
                Detail = string.Join(": ", new[] { seen.Variant, seen.Detail }.OfType<string>()),
            });

    public bool Bears(Observation seen, Finding finding) =>
        seen.Rule == finding.Rule.Id.ToString()
        && seen.Rule switch
        {
            "DM-29" => IsSameTable(seen, finding)
                && (finding.Target.Column == seen.Target.Column || finding.Target.Column == seen.FormerColumn),
            "DM-33" or "DM-34" => IsSameStep(seen, finding)
                && (finding.Target.Table is null || IsSameTable(seen, finding)),
            "DM-35" when seen.Target.Table is null => IsAboutEnum(seen, finding),
            "DM-35" => IsSameStep(seen, finding)
                && (
                    finding.Target.Table is null
                    || (
                        IsSameTable(seen, finding)
                        && (finding.Target.Column is null || finding.Target.Column == seen.Target.Column)
                    )
                ),
            _ when seen.Target.Column is not null && finding.Target.Column is not null && seen.Rule == "DM-18" =>
                IsSameStep(seen, finding)
                    && seen.Target.Column == finding.Target.Column
                    && (seen.Step.Redefines || IsSameTable(seen, finding) || IsSamePiece(seen, finding)),
            _ => IsSameStep(seen, finding) && IsSamePiece(seen, finding),
        };

    private static bool IsSameTable(Observation seen, Finding finding) =>
        finding.Target.Table == seen.Target.Table || seen.Aliases.Contains(finding.Target.Table);

    // A finding that points at the head of an ALTER TABLE stands for all its subcommands.
    private static bool IsSamePiece(Observation seen, Finding finding) =>
        Positions.Covers(seen.Step, seen.Piece, finding.Location)
        || !seen.Step.Pieces.Exists(piece => Positions.Covers(seen.Step, piece.Span, finding.Location));

    // An enum is replaced in several statements, and any of them may carry the finding.
    private bool IsAboutEnum(Observation seen, Finding finding) =>
        IsSameStep(seen, finding)
        || seen.Aliases.Append(seen.Target.Name).Contains(finding.Target.Name ?? finding.Target.Table);

    private string? TypeBefore(Target column) =>
        evidence.Survey.Tables.FirstOrDefault(table => table.Name == column.Table)?.Column(column.Column ?? "")?.Type
            is { } type
            ? type.ElementOrSelf().Name
            : null;

    private bool IsSameStep(Observation seen, Finding finding) => seen.Step == evidence.StepAt(finding.Location);

    // One cause gives one finding, so a rule stays silent beside another that already names the cause.
    private bool IsReported(Observation seen) =>
        findings.Any(finding =>
            Bears(seen, finding)
            || (seen.Rule, finding.Rule.Id.ToString()) switch
            {
                ("DM-29", "DM-18") => finding.Severity == Severity.Error
                    && IsSameTable(seen, finding)
                    && seen.Target.Column == finding.Target.Column,
                ("DM-33", "DM-33") or ("DM-34", "DM-33" or "DM-34") => IsSameStep(seen, finding),
                ("DM-35", "DM-17") => seen.Target.Table is null && seen.Aliases.Contains(TypeBefore(finding.Target)),
                ("DM-35", "DM-35") => IsSameStep(seen, finding) && seen.Step.Mentions("cascade"),
                _ => false,
            }
        );
}
