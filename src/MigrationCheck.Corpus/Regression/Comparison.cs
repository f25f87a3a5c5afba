using MigrationCheck.Analysis;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Regression;

/// <summary>A refused statement, with the findings that say that it fails.</summary>
internal sealed record JudgedRefusal(Refusal Refusal, List<Finding> Findings)
{
    public bool IsReported => Findings.Count > 0;

    public bool HasRightSqlState =>
        Findings.Exists(finding => ServerStates.AreAlike(finding.SqlState, Refusal.Error.SqlState));
}

/// <summary>Sets what the analyzer says about one file beside what PostgreSQL did.</summary>
internal sealed class Comparison
{
    private readonly Transcript _transcript;
    private readonly ChangeChecker _checker;

    private Comparison(string file, Transcript transcript)
    {
        File = file;
        _transcript = transcript;
        _checker = new ChangeChecker(transcript.History.Committed);
        Refusals = transcript.Refusals.ConvertAll(Judge);
        FalseFindings = FindFalseFindings();
    }

    public string File { get; }

    public List<JudgedRefusal> Refusals { get; }

    /// <summary>The always-fails findings on statements that PostgreSQL accepted.</summary>
    public List<StepFinding> FalseFindings { get; }

    public RegressionCounts Counts =>
        new(File)
        {
            Accepted = _transcript.Accepted.Count,
            NotRun = _transcript.NotRun,
            Refused = Refusals.Count,
            Reported = Refusals.Count(refusal => refusal.IsReported),
            WithRightSqlState = Refusals.Count(refusal => refusal.HasRightSqlState),
            Blocked = Refusals.Count(refusal => refusal.Findings.Exists(IsError)),
            FalseErrors = FalseFindings.Count(found => IsError(found.Finding)),
            FalseWarnings = FalseFindings.Count(found => !IsError(found.Finding)),
            Excluded = new(_transcript.Excluded.CountBy(reason => reason).ToDictionary()),
        };

    public static Comparison Of(RegressionFile file, Transcript transcript) =>
        LargeStack.Run(() => new Comparison(file.Name, transcript));

    private static bool IsError(Finding finding) => finding.Severity == Severity.Error;

    private static bool SaysAlwaysFails(Finding finding) => finding.Rule.Category == RuleCategory.AlwaysFails;

    /// <summary>
    /// A finding about rows counts only if it predicts the error. A warning that old rows may break a new CHECK does
    /// not report that the CHECK holds a subquery.
    /// </summary>
    private static bool Reports(Finding finding, Refusal refusal)
    {
        var predictsError = ServerStates.AreAlike(finding.SqlState, refusal.Error.SqlState);
        return finding.Severity is Severity.Error or Severity.Warning && (SaysAlwaysFails(finding) || predictsError);
    }

    private JudgedRefusal Judge(Refusal refusal)
    {
        var findings = _checker
            .Check(refusal.Change)
            .Where(found => found.Step == refusal.Step && Reports(found.Finding, refusal))
            .Select(found => found.Finding);
        return new JudgedRefusal(refusal, [.. findings]);
    }

    private List<StepFinding> FindFalseFindings()
    {
        // A statement before a savepoint is part of several changes, and counts once.
        var changes = _checker.Suspects().Concat(_transcript.History.RolledBack);
        return
        [
            .. changes
                .SelectMany(_checker.Check)
                .Where(found => SaysAlwaysFails(found.Finding) && _transcript.Accepted.Contains(found.Step))
                .DistinctBy(found => (found.Step, found.Finding.Rule.Id, found.Finding.Message))
                .OrderBy(found => found.Step.Span.Start),
        ];
    }
}
