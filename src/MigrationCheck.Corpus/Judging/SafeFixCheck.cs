using MigrationCheck.Analysis.Fixing;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Rows;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Judging;

/// <summary>What happened to one safe fix, with a message where it did not hold.</summary>
internal sealed record SafeFixResult(SafeFixOutcome Outcome, string? Detail = null);

/// <summary>
/// Makes the edits of the safe fixes as <c>check --fix</c> would, and deploys the result beside the original, each on a
/// copy of the database.
/// </summary>
internal sealed class SafeFixCheck(
    Database database,
    StandIns standIns,
    Sandbox sandbox,
    Experiment original,
    Subject subject
)
{
    private static readonly SafeFixResult Holds = new(SafeFixOutcome.Holds);

    public Dictionary<Finding, SafeFixResult> Run()
    {
        var safe = subject
            .Findings.Where(finding => finding.Fix is { Applicability: Applicability.Safe, Edits.Count: > 0 })
            .Distinct()
            .ToList();
        if (safe.Count == 0)
        {
            return [];
        }

        // A migration that does not run as it is leaves no catalog to compare with.
        var expected = Deploy(subject.Script);
        if (expected.Error is not null)
        {
            return [];
        }

        var together = FixChoice.WithoutOverlaps(safe);
        var result = Try(together, expected.Catalog);
        if (safe.Count == 1 || (result == Holds && together.Count == safe.Count))
        {
            return safe.ToDictionary(finding => finding, _ => result);
        }

        // Each is tried alone to find the one at fault. If none is, they share the blame.
        var alone = safe.ToDictionary(finding => finding, finding => Try([finding], expected.Catalog));
        var isExplained = result == Holds || alone.Values.Any(single => single != Holds);
        return isExplained ? alone : safe.ToDictionary(finding => finding, _ => result);
    }

    private SafeFixResult Try(List<Finding> findings, List<string> expectedCatalog)
    {
        var edits = findings.SelectMany(FixChoice.EditsOf);
        var script = EditedScript.Of(subject.Analysis.Original, subject.Script, edits);
        var (catalog, error) = Deploy(script);
        if (error is not null)
        {
            return new SafeFixResult(SafeFixOutcome.Fails, error);
        }

        var differences = catalog.Except(expectedCatalog).Concat(expectedCatalog.Except(catalog));
        if (differences.FirstOrDefault() is { } difference)
        {
            return new SafeFixResult(SafeFixOutcome.Differs, $"only one of them has {difference}");
        }

        var steps = Step.Of(script);
        var unchanged = original.Steps.Select(step => step.Sql).ToHashSet();
        var written = steps.FindAll(step => !unchanged.Contains(step.Sql));
        if (RemainingLock(steps, written) is { } held)
        {
            return new SafeFixResult(SafeFixOutcome.Locks, $"{held.Target} is still locked while rows are read");
        }

        return Objection(script, findings) is { } objection
            ? new SafeFixResult(SafeFixOutcome.Fails, objection)
            : Holds;
    }

    private (List<string> Catalog, string? Error) Deploy(MigrationScript script)
    {
        using var copy = database.Copy();
        var watcher = new EffectWatcher(copy.Session, original.Before, concerned: [], trials: []);
        copy.Session.Run("SELECT setseed(0)");
        var errors = new Deployment(copy.Session, standIns, watcher).Apply(script, Step.Of(script));
        return errors is [var first, ..]
            ? ([], $"{first.Error.SqlState} {first.Error.MessageText}")
            : (CatalogListing.Read(copy.Session), null);
    }

    /// <param name="written">The statements that the edits wrote or changed.</param>
    private Observation? RemainingLock(List<Step> steps, List<Step> written)
    {
        var commits = Transactions.Of(steps).CommitsAfter;
        var experiment = original with { Steps = steps, CommitsAfter = commits, Preflights = [] };
        var trial = Trial.Run(sandbox, experiment, Variant.Set);
        return new RemainingLocks(sandbox, experiment, [trial]).Find().Find(seen => written.Contains(seen.Step));
    }

    /// <summary>The analyzer knows what only the tool refuses, and sees an edit that changed nothing.</summary>
    private string? Objection(MigrationScript script, List<Finding> findings)
    {
        static (RuleDescriptor, Target, string) Claim(Finding finding) =>
            (finding.Rule, finding.Target, finding.Message);

        var fixedClaims = findings.Select(Claim).ToHashSet();
        var otherClaims = subject.Findings.Except(findings).Select(Claim).ToHashSet();
        var objection = subject
            .Analysis.Check(script)
            .Where(finding => !otherClaims.Contains(Claim(finding)))
            .FirstOrDefault(finding => fixedClaims.Contains(Claim(finding)) || FixReview.ShowsBrokenFile(finding));
        return objection is null ? null : $"{objection.Rule.Id}: {objection.Message}";
    }
}
