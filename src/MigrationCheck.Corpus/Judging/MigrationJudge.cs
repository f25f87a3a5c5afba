using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Rows;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Judging;

/// <summary>A migration and what the analyzer says about it.</summary>
internal sealed record Subject(
    string Project,
    string File,
    MigrationScript Script,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<Proof> Proofs,
    ChangeAnalysis Analysis
);

/// <summary>The result of judging one migration.</summary>
/// <param name="NotApplied">Null when every statement ran.</param>
/// <param name="Unfilled">The tables that no variant could fill.</param>
internal sealed record Judgement(
    IReadOnlyList<Verdict> Verdicts,
    SkippedMigration? NotApplied,
    IReadOnlyList<string> Unfilled
);

/// <summary>Judges the migrations of one history in order, applying each to its database.</summary>
internal sealed class MigrationJudge(Database database, StandIns standIns)
{
    private const int MigrationsPerVacuum = 10;
    private readonly CheckSolver _solver = new();
    private readonly Session _session = database.Session;
    private int _migrationsJudged;

    /// <summary>The database as the last migration left it.</summary>
    public Catalog Catalog { get; private set; } = ReadCatalog(database.Session);

    public Judgement Judge(Subject subject)
    {
        VacuumCatalogIfDue();
        var before = Catalog;
        var steps = Step.Of(subject.Script);

        // First try the migration and its fixes on synthetic rows, and roll back each time.
        var sandbox = new Sandbox(database, standIns);
        var survey = Survey.Take(sandbox, before, steps);
        var preflights = subject.Findings.Select(finding => finding.Preflight).OfType<string>().Distinct();
        var experiment = new Experiment(before, survey.ToFill, steps, _solver)
        {
            Preflights = [.. preflights],
            MayDeferChecks = survey.Written.Count > 0 && DeferredChecks.ArePossible(_session, steps),
        };
        var trials = RunTrials(sandbox, experiment, survey, subject);
        var fixes = survey.Error is null
            ? new FixCheck(sandbox, experiment, trials, subject.Analysis).Run(subject.Findings)
            : [];
        var safeFixes = survey.Error is null
            ? new SafeFixCheck(database, standIns, sandbox, experiment, subject).Run()
            : [];

        // Then apply it for good.
        var watcher = new EffectWatcher(_session, before, survey.Tables, trials)
        {
            Cascades = new CascadeLosses(_session, steps),
        };
        _session.Run("SELECT setseed(0)");
        var errors = new Deployment(_session, standIns, watcher).Apply(subject.Script, steps);
        Catalog = ReadCatalog(_session);
        var mayFailInSurvey = subject.Script.Sections.Any(section => section.IsConditional);
        if (errors.Count > 0 || (survey.Error is not null && !mayFailInSurvey))
        {
            return NotApplied(subject, errors.FirstOrDefault(), survey);
        }

        // Last, compare all that PostgreSQL showed with the findings.
        var evidence = GatherEvidence(steps, survey, trials, watcher);
        var unfilled = evidence.Unfilled.Select(table => new Target(table.Schema, table.Name).ToString());
        return new Judgement(Decide(subject, evidence, fixes, safeFixes), NotApplied: null, [.. unfilled]);
    }

    private static Catalog ReadCatalog(Session session) =>
        session.RolledBack(() => CatalogReader.ReadQualified(session));

    // A rollback leaves dead rows in the catalog. Autovacuum would clear them at moments that differ from run to run.
    private void VacuumCatalogIfDue()
    {
        _migrationsJudged++;
        if (_migrationsJudged % MigrationsPerVacuum == 0)
        {
            _session.Run(
                "VACUUM pg_class, pg_attribute, pg_type, pg_depend, pg_constraint, pg_attrdef, pg_index, pg_trigger"
            );
        }
    }

    private static List<Trial> RunTrials(Sandbox sandbox, Experiment experiment, Survey survey, Subject subject)
    {
        Trial RunTrial(Variant variant) => Trial.Run(sandbox, experiment, variant);

        var hasClaimAboutRows =
            subject.Proofs.Count > 0 || subject.Findings.Any(finding => Matcher.DependsOnRows(finding.Rule));
        var trials = VariantChoice
            .For(survey, experiment.Before, experiment.Steps, hasClaimAboutRows)
            .ConvertAll(RunTrial);

        var failsCast =
            trials is [var first, ..] && first.Observations.Exists(seen => ServerStates.IsDataException(seen.SqlState));
        if (failsCast)
        {
            trials.AddRange(VariantChoice.Castable(survey).Select(RunTrial));
        }

        return trials;
    }

    /// <summary>Sends the old code's INSERT, and puts what that shows together with everything seen so far.</summary>
    private Evidence GatherEvidence(List<Step> steps, Survey survey, List<Trial> trials, EffectWatcher watcher)
    {
        var oldInsert = new OldInsert(_session, _solver, Catalog, steps);
        var refusedInserts = new Sandbox(database, standIns).Run(_ => oldInsert.Try(survey.Tables));
        var trialFailures = trials.SelectMany(trial => trial.Observations);
        return new Evidence(steps, survey, trials)
        {
            Observations = [.. trialFailures, .. watcher.Observations(Catalog), .. refusedInserts],
            NoOldInsert = oldInsert.Untested,
        };
    }

    private static List<Verdict> Decide(
        Subject subject,
        Evidence evidence,
        Dictionary<Finding, FixResult> fixes,
        Dictionary<Finding, SafeFixResult> safeFixes
    )
    {
        var matcher = new Matcher(subject.Project, subject.File, evidence, subject.Findings);
        var verdicts = new List<Verdict>();
        foreach (var finding in subject.Findings)
        {
            var verdict = matcher.Judge(finding) with { Preflight = matcher.JudgePreflight(finding) };
            if (fixes.TryGetValue(finding, out var fix))
            {
                var detail = fix.Detail is null ? verdict.Detail : $"{verdict.Detail} [fix: {fix.Detail}]";
                verdict = verdict with { Fix = fix.Outcome, Detail = detail };
            }

            if (safeFixes.TryGetValue(finding, out var safeFix))
            {
                var detail = safeFix.Detail is null ? verdict.Detail : $"{verdict.Detail} [edits: {safeFix.Detail}]";
                verdict = verdict with { SafeFix = safeFix.Outcome, Detail = detail };
            }

            verdicts.Add(verdict);
        }

        verdicts.AddRange(subject.Proofs.Select(matcher.Judge));
        verdicts.AddRange(matcher.Unreported());
        return [.. verdicts.OrderBy(verdict => verdict.Line)];
    }

    /// <param name="firstError">Null when the migration failed only in the survey.</param>
    private static Judgement NotApplied(Subject subject, StepError? firstError, Survey survey)
    {
        const string Reason = "the migration could not be applied";
        var findings = subject.Findings.Select(finding => Verdict.Of(subject.Project, finding, Outcome.NotJudged));
        var proofs = subject.Proofs.Select(proof => new Verdict(
            subject.Project,
            subject.File,
            proof.Location.Line,
            proof.Rule.Id.ToString(),
            proof.Target.ToString(),
            Outcome.SafeNotJudged
        ));
        var verdicts = findings.Concat(proofs).Select(verdict => verdict with { Reason = Reason });

        var error = firstError?.Error ?? survey.Error!;
        var skipped = new SkippedMigration(subject.File, firstError?.Step.Line ?? 1, error.SqlState)
        {
            Detail = firstError is null ? $"only in the trial: {error.MessageText}" : error.MessageText,
        };
        return new Judgement([.. verdicts], skipped, Unfilled: []);
    }
}
