using MigrationCheck.Diagnostics;

namespace MigrationCheck.Analysis.Fixing;

/// <summary>Compares the reports before and after a round of fixes, to find those that must be taken back.</summary>
internal sealed class FixReview(Report before, Report after)
{
    private readonly Dictionary<Claim, int> _claimsBefore = before.Findings.CountBy(Claim.Of).ToDictionary();
    private readonly Dictionary<Claim, int> _claimsAfter = after.Findings.CountBy(Claim.Of).ToDictionary();

    /// <summary>Whether the finding says that the file does not parse, or cannot run in its transaction.</summary>
    public static bool ShowsBrokenFile(Finding finding) =>
        finding.Rule == RuleCatalog.SyntaxError || finding.Rule == RuleCatalog.NotInTransaction;

    /// <summary>Why the finding's fix must be taken back; null when it may stay.</summary>
    public string? ObjectionTo(Finding finding)
    {
        var file = finding.Location.File;
        var sharesAcknowledgedStatement = before.Findings.Any(other =>
            other.IsAcknowledged && other.Location.File == file && other.Statement == finding.Statement
        );

        // A gap is meant not to parse, so the second report says nothing about such a fix.
        if (finding.Fix is { HasGap: true })
        {
            return sharesAcknowledgedStatement ? "its statement has an acknowledged finding" : null;
        }

        if (sharesAcknowledgedStatement && CountAcknowledged(after, file) < CountAcknowledged(before, file))
        {
            return "an acknowledgement would lose its statement";
        }

        if (CountFaults(after, file) > CountFaults(before, file))
        {
            return "the migration would no longer run";
        }

        var claim = Claim.Of(finding);
        return _claimsAfter.GetValueOrDefault(claim) >= _claimsBefore[claim] ? "the finding would remain" : null;
    }

    private static int CountAcknowledged(Report report, string file) =>
        report.Findings.Count(finding => finding.Location.File == file && finding.IsAcknowledged);

    private static int CountFaults(Report report, string file) =>
        report.Findings.Count(finding => finding.Location.File == file && ShowsBrokenFile(finding))
        + report.NotAnalyzed.Count(gap => gap.File == file);

    /// <summary>What a finding says, apart from its line, which edits move.</summary>
    private readonly record struct Claim(string File, RuleId Rule, Target Target, string Message)
    {
        public static Claim Of(Finding finding) =>
            new(finding.Location.File, finding.Rule.Id, finding.Target, finding.Message);
    }
}
