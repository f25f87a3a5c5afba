using MigrationCheck.Diagnostics;
using MigrationCheck.Files.Editing;

namespace MigrationCheck.Analysis.Fixing;

/// <summary>The files as the fixes leave them. Nothing is saved yet.</summary>
/// <param name="UnsafeLeft">How many of the remaining findings have an unsafe fix that was not asked for.</param>
internal sealed record FixedChange(IReadOnlyList<EditedFile> Files, int FixedCount, int UnsafeLeft)
{
    /// <summary>A notice for each fix that was asked for and not made.</summary>
    public IReadOnlyList<Notice> HeldBack { get; init; } = [];
}

/// <summary>
/// Makes fixes in memory, round after round, and checks the result of each. It stops when no fix is left that helps,
/// so a second run changes nothing.
/// </summary>
/// <param name="check">Checks the change as if the files held this content.</param>
internal sealed class Fixer(OwnFiles ownFiles, Func<IReadOnlyDictionary<string, byte[]>, Report> check)
{
    private const int MaxRounds = 100;

    // The findings of the present report whose fixes were tried and taken back, with the reason.
    private readonly Dictionary<Finding, string> _rejected = [];
    private Dictionary<string, EditedFile> _edited = [];

    public bool AllowsUnsafe { get; init; }

    /// <param name="report">The result of checking the files as they are saved.</param>
    /// <exception cref="InputException">The fixes lead to ever new ones.</exception>
    public FixedChange Run(Report report)
    {
        var fixedCount = 0;
        for (var round = 0; round < MaxRounds; round++)
        {
            if (RunRound(report) is not var (next, count))
            {
                return Result(report, fixedCount);
            }

            report = next;
            fixedCount += count;
        }

        throw new InputException($"The fixes did not settle in {MaxRounds} rounds, so no file was changed.");
    }

    private static bool HasFixToMake(Finding finding) =>
        finding is { Fix.Edits.Count: > 0, IsAcknowledged: false, Severity: not Severity.Info };

    private static bool LeavesGap(Finding finding) => finding.Fix is { HasGap: true };

    private static string? WhyNotSaved(EditedFile file) =>
        file.CanBeSaved ? null : "the file's encoding lacks one of the characters";

    private bool IsWanted(Finding finding) => AllowsUnsafe || finding.Fix is { Applicability: Applicability.Safe };

    /// <returns>Null when no fix is left that helps.</returns>
    private (Report Report, int FixedCount)? RunRound(Report report)
    {
        _rejected.Clear();
        while (Choose(report) is { Count: > 0 } chosen)
        {
            var edited = WithEditsOf(chosen);
            if (RejectsAny(chosen, finding => WhyNotSaved(edited[finding.Location.File])))
            {
                continue;
            }

            var next = check(edited.ToDictionary(file => file.Key, file => file.Value.ToBytes()));
            if (!RejectsAny(chosen, new FixReview(report, next).ObjectionTo))
            {
                _edited = edited;
                return (next, chosen.Count);
            }
        }

        return null;
    }

    private List<Finding> Choose(Report report)
    {
        var candidates = Fixable(report).Where(finding => IsWanted(finding) && !_rejected.ContainsKey(finding));
        var chosen = FixChoice.WithoutOverlaps(candidates);

        // A gap does not parse, and so hides what else is wrong. Those fixes come last.
        return chosen.TrueForAll(LeavesGap) ? chosen : chosen.FindAll(finding => !LeavesGap(finding));
    }

    private IEnumerable<Finding> Fixable(Report report) =>
        report
            .Findings.Where(HasFixToMake)
            .GroupBy(finding => finding.Location.File)
            .Where(file => WhyLeftAlone(file.Key) is null)
            .SelectMany(file => file);

    private string? WhyLeftAlone(string path)
    {
        if (ownFiles.WhyNotOwn(path) is { } reason)
        {
            return reason;
        }

        return Current(path).Text.Contains(Fix.Gap, StringComparison.Ordinal) ? $"fill in {Fix.Gap} first" : null;
    }

    private EditedFile Current(string path) => _edited.GetValueOrDefault(path) ?? ownFiles.Read(path);

    private Dictionary<string, EditedFile> WithEditsOf(List<Finding> findings)
    {
        var edited = new Dictionary<string, EditedFile>(_edited);
        foreach (var edits in findings.SelectMany(FixChoice.EditsOf).GroupBy(edit => edit.File))
        {
            edited[edits.Key] = Current(edits.Key).With(edits);
        }

        return edited;
    }

    private bool RejectsAny(List<Finding> chosen, Func<Finding, string?> objectionTo)
    {
        var rejectedBefore = _rejected.Count;
        foreach (var finding in chosen)
        {
            if (objectionTo(finding) is { } objection)
            {
                _rejected[finding] = objection;
            }
        }

        return _rejected.Count > rejectedBefore;
    }

    private FixedChange Result(Report report, int fixedCount)
    {
        var heldBack = new List<Notice>();
        foreach (var finding in report.Findings.Where(finding => HasFixToMake(finding) && IsWanted(finding)))
        {
            var file = finding.Location.File;
            if ((_rejected.GetValueOrDefault(finding) ?? WhyLeftAlone(file)) is { } reason)
            {
                heldBack.Add(new Notice(file, finding.Location.Line, $"{finding.Rule.Id} was not fixed: {reason}."));
            }
        }

        var files = _edited.Values.OrderBy(file => file.Path, StringComparer.Ordinal);
        var unsafeLeft = Fixable(report).Count(finding => !IsWanted(finding));
        return new FixedChange([.. files], fixedCount, unsafeLeft) { HeldBack = [.. heldBack.Distinct()] };
    }
}
