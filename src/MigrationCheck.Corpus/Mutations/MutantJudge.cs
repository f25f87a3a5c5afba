using System.Security.Cryptography;
using System.Text;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Mutations;

/// <summary>Measures the rules about statements that always fail, on mutants of a migration that has yet to be applied. Each runs in one transaction.</summary>
internal sealed class MutantJudge(Database database, StandIns standIns, Catalog platform, ProjectRecord record)
{
    private const string Seed = "761";

    // A mistake in a dump of a whole schema teaches no more than one in a short migration, and takes far longer.
    private const int MostStatements = 100;

    public void Judge(Subject item, MigrationScript? next, Catalog catalog)
    {
        var (steps, following) = (Statements(item.Script), next is null ? [] : Statements(next));
        var isOwn = StandIns.OwnTables(database.Session, platform);

        // Partitions may be named after today's date, which would make the choices differ from day to day.
        var own = new Catalog(
            [.. catalog.Relations.Where(table => isOwn(table.Schema, table.Name) && !table.IsPartition)],
            catalog.Enums
        );
        var mutants = Mutator
            .All.Select(mutation => (mutation, Random: RandomFor(item, mutation)))
            .Where(draw => steps.Count > 0 && draw.Random.Next(1000) < draw.mutation.PerThousand)
            .Select(draw =>
                (draw.mutation.Name, Statements: draw.mutation.Apply(new Mutator(steps, following, own, draw.Random)))
            )
            .Where(mutant => mutant.Statements is not null)
            .ToList();
        if (mutants.Count == 0)
        {
            return;
        }

        var sandbox = new Sandbox(database, standIns);
        if (Errors(sandbox, steps).Count == 0)
        {
            mutants.ForEach(mutant =>
                Judge(
                    item,
                    sandbox,
                    mutant.Name,
                    MigrationScript.FromSql(string.Join(";\n", mutant.Statements!) + ";\n", TransactionMode.Wrapped)
                )
            );
        }
    }

    private static Random RandomFor(Subject item, Mutation mutation) =>
        new(
            BitConverter.ToInt32(
                SHA256.HashData(Encoding.UTF8.GetBytes($"{Seed} {item.Project} {item.File} {mutation.Name}"))
            )
        );

    private List<Step> Statements(MigrationScript script) =>
        Step.Of(script).FindAll(step => !step.Begins && !step.Ends) is { Count: <= MostStatements } steps
        && steps.TrueForAll(RunsAsWritten)
            ? steps
            : [];

    private bool RunsAsWritten(Step step) => !step.Begins && !step.Ends && standIns.SqlFor(step) == step.Sql;

    private static List<StepError> Errors(Sandbox sandbox, List<Step> steps) =>
        sandbox.Run(stage =>
            steps
                .Select(step => stage.Session.Attempt(step.Sql) is { } error ? new StepError(step, error) : null)
                .OfType<StepError>()
                .ToList()
        );

    private void Judge(Subject item, Sandbox sandbox, string mutation, MigrationScript script)
    {
        var steps = Step.Of(script);
        if (!steps.TrueForAll(RunsAsWritten))
        {
            return;
        }

        var errors = Errors(sandbox, steps);
        var findings = item
            .Analysis.Check(script)
            .Where(finding => finding.Rule.Category == RuleCategory.AlwaysFails)
            .Select(finding => (Finding: finding, Step: Positions.StepAt(steps, finding.Location) ?? steps[0]))
            .ToList();
        var verdicts = findings.ConvertAll(found => Judge(item.Project, found.Finding, found.Step, errors));
        if (
            errors is [var first, ..]
            && !findings.Exists(found =>
                found.Step == first.Step && AlwaysFails.Confirms(found.Finding.Rule.Id.ToString(), first.Error)
            )
        )
        {
            verdicts.Add(
                new Verdict(item.Project, item.File, first.Step.Line, AlwaysFails.RuleFor(first), "", Outcome.Missed)
                {
                    SqlState = first.Error.SqlState,
                    Detail = $"{first.Error.MessageText} in: {Excerpt(first.Step)}",
                }
            );
        }

        record.Mutants++;
        record.MutantsAccepted += errors.Count == 0 ? 1 : 0;
        record.Verdicts.AddRange(verdicts.Select(verdict => verdict with { Mutation = mutation }));
    }

    private static Verdict Judge(string project, Finding finding, Step step, List<StepError> errors)
    {
        var verdict = Verdict.Of(project, finding, Outcome.Refuted) with
        {
            Detail = $"{finding.Message} in: {Excerpt(step)}",
        };
        return errors.Find(failure => failure.Step == step)?.Error switch
        {
            { } error when AlwaysFails.Confirms(finding.Rule.Id.ToString(), error) => verdict with
            {
                Outcome = Outcome.Confirmed,
                SqlState = error.SqlState,
            },
            { } error => verdict with
            {
                Outcome = Outcome.NotJudged,
                SqlState = error.SqlState,
                Reason = Evidence.FailsFirst,
            },
            _ when errors.Exists(failure => failure.Step.Span.Start < step.Span.Start) => verdict with
            {
                Outcome = Outcome.NotJudged,
                Reason = "an earlier statement failed",
            },
            _ => verdict,
        };
    }

    private static string Excerpt(Step step) =>
        string.Join(' ', step.Sql.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Take(16));
}
