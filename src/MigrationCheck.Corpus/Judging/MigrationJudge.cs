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

/// <param name="NotApplied">Null when every statement ran.</param>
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
    private int _judged;

    /// <summary>The database as the last migration left it.</summary>
    public Catalog Catalog { get; private set; } = ReadCatalog(database.Session);

    public Judgement Judge(Subject item)
    {
        // What is rolled back leaves dead rows in the catalog. Autovacuum would clear them at moments that differ from run to run.
        if (++_judged % MigrationsPerVacuum == 0)
        {
            _session.Run(
                "VACUUM pg_class, pg_attribute, pg_type, pg_depend, pg_constraint, pg_attrdef, pg_index, pg_trigger"
            );
        }

        var (before, steps, sandbox) = (Catalog, Step.Of(item.Script), new Sandbox(database, standIns));
        var survey = Survey.Take(sandbox, before, steps);
        var experiment = new Experiment(before, survey.ToFill, steps, _solver)
        {
            Preflights = [.. item.Findings.Select(finding => finding.Preflight).OfType<string>().Distinct()],
        };
        Trial Try(Variant variant) => sandbox.Run(stage => Trial.Run(stage, experiment, variant));
        var trials = Variants(survey, item, steps).Select(Try).ToList();
        trials.AddRange(
            trials is [var first, ..] && first.Observations.Exists(seen => seen.SqlState is ['2', '2', ..])
                ? CastableVariants(survey).Select(Try)
                : []
        );
        var fixes = survey.Error is null
            ? new FixCheck(sandbox, experiment, trials, item.Analysis).Run(item.Findings)
            : [];

        var watcher = new EffectWatcher(_session, before, survey.Tables, trials);
        _session.Run("SELECT setseed(0)");
        var errors = new Deployment(_session, standIns, watcher).Apply(item.Script, steps);
        Catalog = ReadCatalog(_session);
        if (
            errors.Count > 0
            || (survey.Error is not null && !item.Script.Sections.Any(section => section.IsConditional))
        )
        {
            return NotJudged(item, errors.FirstOrDefault(), survey);
        }

        var oldInsert = new OldInsert(_session, _solver, Catalog, steps);
        var refused = new Sandbox(database, standIns).Run(_ => oldInsert.Try(survey.Tables));
        var evidence = new Evidence(steps, survey, trials)
        {
            Observations =
            [
                .. trials.SelectMany(trial => trial.Observations),
                .. watcher.Observations(Catalog),
                .. refused,
            ],
            NoOldInsert = oldInsert.Untested,
        };
        return new Judgement(
            Decide(item, evidence, fixes),
            null,
            [.. evidence.Unfilled.Select(table => new Target(table.Schema, table.Name).ToString())]
        );
    }

    private static Catalog ReadCatalog(Session session) =>
        session.RolledBack(() => CatalogReader.ReadQualified(session));

    private static IEnumerable<Variant> Variants(Survey survey, Subject item, IEnumerable<Step> steps)
    {
        var isClaimed =
            item.Findings.Any(finding => Matcher.DependsOnRows(finding.Rule.Id.ToString())) || item.Proofs.Count > 0;
        var hasUnvalidated = survey.Tables.Any(table => table.Constraints.Exists(constraint => !constraint.IsValid));
        var addsUniqueKey = steps.Any(step => step.Redefines && (step.Has("unique") || step.Has("primary")));
        var aimed = survey.After is { } after ? AimedRows.For(survey.ToFill, after) : [];
        return survey.Error is not null ? []
            : survey.TouchesRows
                ? Variant
                    .All.Where(variant => variant != Variant.Unvalidated || hasUnvalidated)
                    .Concat(addsUniqueKey ? [Variant.Pairs] : [])
                    .Concat(aimed)
            : isClaimed ? [Variant.Set]
            : [];
    }

    // "1" is also valid JSON, and a boolean.
    private static IEnumerable<Variant> CastableVariants(Survey survey) =>
        survey
            .NewEnums.Select(type => type.Labels[0])
            .Concat(["1", SampleValues.Uuid(0), "2024-01-01"])
            .Distinct()
            .Select(Variant.Castable);

    private static List<Verdict> Decide(
        Subject item,
        Evidence evidence,
        Dictionary<Finding, (FixOutcome Outcome, string? Detail)> fixes
    )
    {
        var matcher = new Matcher(item.Project, item.File, evidence, item.Findings);
        var judged = item.Findings.Select(finding =>
        {
            var verdict = matcher.Judge(finding) with { Preflight = matcher.JudgePreflight(finding) };
            return fixes.TryGetValue(finding, out var fix)
                ? verdict with
                {
                    Fix = fix.Outcome,
                    Detail = fix.Detail is null ? verdict.Detail : $"{verdict.Detail} [fix: {fix.Detail}]",
                }
                : verdict;
        });
        return
        [
            .. judged
                .Concat(item.Proofs.Select(matcher.Judge).OfType<Verdict>())
                .Concat(matcher.Misses())
                .OrderBy(verdict => verdict.Line),
        ];
    }

    private static Judgement NotJudged(Subject item, StepError? first, Survey survey)
    {
        const string Reason = "the migration could not be applied";
        var error = first?.Error ?? survey.Error!;
        var findings = item.Findings.Select(finding => Verdict.Of(item.Project, finding, Outcome.NotJudged));
        var proofs = item.Proofs.Select(proof => new Verdict(
            item.Project,
            item.File,
            proof.Location.Line,
            proof.Rule.Id.ToString(),
            proof.Target.ToString(),
            Outcome.SafeNotJudged
        ));
        return new Judgement(
            [.. findings.Concat(proofs).Select(verdict => verdict with { Reason = Reason })],
            new SkippedMigration(item.File, first?.Step.Line ?? 1, error.SqlState)
            {
                Detail = first is null ? $"only in the trial: {error.MessageText}" : error.MessageText,
            },
            []
        );
    }
}
