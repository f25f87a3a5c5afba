using System.Security.Cryptography;
using System.Text;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Mutations;

/// <summary>
/// Measures the rules about statements that always fail, on mutants of a migration that has yet to be applied.
/// Each mutant runs in one transaction.
/// </summary>
/// <param name="platform">The database before the history began.</param>
internal sealed class MutantJudge(Database database, StandIns standIns, Catalog platform, ProjectRecord record)
{
    private const string Seed = "761";
    private const int WordsInExcerpt = 16;

    // A mistake in a dump of a whole schema teaches no more than one in a short migration, and takes far longer.
    private const int MostStatements = 100;

    /// <param name="next">The migration after this one, if there is one and it is SQL.</param>
    public void Judge(Subject subject, MigrationScript? next, Catalog catalog)
    {
        var steps = MutableSteps(subject.Script);
        var nextSteps = next is null ? [] : MutableSteps(next);
        var mutants = DrawMutants(subject, steps, nextSteps, OwnPart(catalog));
        if (mutants.Count == 0)
        {
            return;
        }

        // If the original fails in one transaction, a mutant's failure says nothing about the mutation.
        var sandbox = new Sandbox(database, standIns);
        if (RunAll(sandbox, steps).Count > 0)
        {
            return;
        }

        foreach (var mutant in mutants)
        {
            JudgeMutant(subject, sandbox, mutant);
        }
    }

    /// <summary>The statements that may be mutated: none if there are too many, or if one needs a stand-in.</summary>
    private List<Step> MutableSteps(MigrationScript script)
    {
        var steps = Step.Of(script).FindAll(step => !step.ControlsTransaction);
        return steps.Count <= MostStatements && steps.TrueForAll(RunsAsWritten) ? steps : [];
    }

    private bool RunsAsWritten(Step step) => !step.ControlsTransaction && standIns.SqlFor(step) == step.Sql;

    private Catalog OwnPart(Catalog catalog)
    {
        var isOwn = StandIns.OwnTables(database.Session, platform);

        // Partitions may be named after today's date, which would make the choices differ from day to day.
        var relations = catalog.Relations.Where(table => isOwn(table.Schema, table.Name) && !table.IsPartition);
        return new Catalog([.. relations], catalog.Enums);
    }

    private List<Mutant> DrawMutants(Subject subject, List<Step> steps, List<Step> nextSteps, Catalog catalog)
    {
        if (steps.Count == 0)
        {
            return [];
        }

        var routines = new Lazy<HashSet<string>>(RoutineNames);
        var mutants = new List<Mutant>();
        foreach (var mutation in Mutation.All)
        {
            var random = RandomFor(subject, mutation);
            var isDrawn = random.Next(1000) < mutation.PerThousand;
            if (!isDrawn)
            {
                continue;
            }

            var editor = new MutantEditor(steps, random);
            var mutators = new Mutators(
                new Mutator(editor, nextSteps, catalog),
                new DefinitionMutator(editor, catalog, routines)
            );
            if (mutation.Apply(mutators) is { } statements)
            {
                mutants.Add(new Mutant(mutation.Name, Sql: string.Join(";\n", statements) + ";\n"));
            }
        }

        return mutants;
    }

    private HashSet<string> RoutineNames()
    {
        const string Query = "SELECT proname FROM pg_proc WHERE pronamespace <> 'pg_catalog'::regnamespace";
        return [.. database.Session.Query(Query).Select(row => row[0])];
    }

    // Each pair of a file and a mutation has its own generator, so adding either changes no other mutant.
    private static Random RandomFor(Subject subject, Mutation mutation)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{Seed} {subject.Project} {subject.File} {mutation.Name}"));
        return new Random(BitConverter.ToInt32(hash));
    }

    /// <summary>Runs every statement, even after one has failed, and returns the errors.</summary>
    private static List<StepError> RunAll(Sandbox sandbox, List<Step> steps) =>
        sandbox.Run(stage =>
        {
            var errors = new List<StepError>();
            foreach (var step in steps)
            {
                if (stage.Session.Attempt(step.Sql) is { } error)
                {
                    errors.Add(new StepError(step, error));
                }
            }

            return errors;
        });

    private void JudgeMutant(Subject subject, Sandbox sandbox, Mutant mutant)
    {
        var script = MigrationScript.FromSql(mutant.Sql, TransactionMode.Wrapped);
        var steps = Step.Of(script);
        if (!steps.TrueForAll(RunsAsWritten))
        {
            return;
        }

        var errors = RunAll(sandbox, steps);
        var claims = subject
            .Analysis.Check(script)
            .Where(finding => finding.Rule.Category == RuleCategory.AlwaysFails)
            .Select(finding => new Claim(finding, Positions.StepAt(steps, finding.Location) ?? steps[0]))
            .ToList();
        var verdicts = claims.ConvertAll(claim => JudgeClaim(subject.Project, claim, errors));

        // Later errors may follow from the first, so only the first can be a miss.
        if (errors is [var first, ..] && !claims.Exists(claim => claim.Predicts(first)))
        {
            verdicts.Add(Miss(subject, first));
        }

        record.Mutants++;
        if (errors.Count == 0)
        {
            record.MutantsAccepted++;
        }

        record.Verdicts.AddRange(verdicts.Select(verdict => verdict with { Mutation = mutant.Mutation }));
    }

    private static Verdict JudgeClaim(string project, Claim claim, List<StepError> errors)
    {
        var detail = $"{claim.Finding.Message} in: {Excerpt(claim.Step)}";
        Verdict VerdictOf(Outcome outcome) => Verdict.Of(project, claim.Finding, outcome) with { Detail = detail };

        var failure = errors.Find(error => error.Step == claim.Step);
        if (failure is not null)
        {
            var verdict = claim.Predicts(failure)
                ? VerdictOf(Outcome.Confirmed)
                : VerdictOf(Outcome.NotJudged) with
                {
                    Reason = Evidence.FailsFirst,
                    Detail = $"predicted {claim.Finding.SqlState}: {detail} [{failure.Error.MessageText}]",
                };
            return verdict with { SqlState = failure.Error.SqlState };
        }

        if (errors.Exists(error => error.Step.Span.Start < claim.Step.Span.Start))
        {
            return VerdictOf(Outcome.NotJudged) with { Reason = "an earlier statement failed" };
        }

        return VerdictOf(Outcome.Refuted);
    }

    private static Verdict Miss(Subject subject, StepError failure) =>
        new(subject.Project, subject.File, failure.Step.Line, AlwaysFails.RuleFor(failure), Target: "", Outcome.Missed)
        {
            SqlState = failure.Error.SqlState,
            Detail = $"{failure.Error.MessageText} in: {Excerpt(failure.Step)}",
        };

    private static string Excerpt(Step step)
    {
        var words = step.Sql.Split(separator: (char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words.Take(WordsInExcerpt));
    }

    /// <summary>A migration changed on purpose, with the name of the change.</summary>
    private sealed record Mutant(string Mutation, string Sql);

    /// <summary>A finding, with the statement that it says will fail.</summary>
    private sealed record Claim(Finding Finding, Step Step)
    {
        public bool Predicts(StepError failure) =>
            failure.Step == Step && ServerStates.AreAlike(Finding.SqlState, failure.Error.SqlState);
    }
}
