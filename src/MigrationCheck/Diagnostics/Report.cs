namespace MigrationCheck.Diagnostics;

/// <param name="Migrations">Forward SQL migrations that the tool would run, repeatable ones aside.</param>
/// <param name="Checked">Those that the rules looked at, repeatable ones included.</param>
internal sealed record HistorySummary(string Root, string Layout, int Migrations, int Checked);

/// <summary>Why a statement that a rule looked at is safe.</summary>
internal sealed record Proof(RuleDescriptor Rule, Location Location, Target Target, string Reason);

/// <summary>
/// The result of a run. Findings are in order of history, migration and position; reverts come last, shortest gap
/// first.
/// </summary>
internal sealed record Report(
    IReadOnlyList<HistorySummary> Histories,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<Gap> NotAnalyzed,
    IReadOnlyList<Proof> Proofs,
    IReadOnlyList<Notice> Notices
)
{
    /// <summary>
    /// What the proofs, and the lack of further findings, rest on. It is listed along with the proofs.
    /// </summary>
    public IReadOnlyList<Assumption> Assumptions { get; init; } = [];

    /// <summary>The findings of one severity that are not acknowledged.</summary>
    public int Count(Severity severity) =>
        Findings.Count(finding => finding.Severity == severity && !finding.IsAcknowledged);

    /// <param name="failOn">The lowest severity that fails the check; null for none.</param>
    public bool Fails(Severity? failOn) =>
        Findings.Any(finding => finding.Severity >= failOn && !finding.IsAcknowledged);
}
