using System.Text.Json.Serialization;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Record;

/// <summary>What PostgreSQL made of a finding or a proof, or of the lack of one.</summary>
internal enum Outcome
{
    /// <summary>PostgreSQL showed what the finding claims.</summary>
    Confirmed,

    /// <summary>The claim was tested, and PostgreSQL did not show it.</summary>
    Refuted,

    /// <summary>PostgreSQL showed something that no finding reports.</summary>
    Missed,

    /// <summary>The claim could not be tested.</summary>
    NotJudged,

    /// <summary>A finding of a rule that no execution can judge.</summary>
    Uncalibrated,

    /// <summary>The analyzer proved the statement safe, and it ran cleanly on every variant.</summary>
    Safe,

    /// <summary>The analyzer proved the statement safe, and PostgreSQL could not be asked.</summary>
    SafeNotJudged,

    /// <summary>The analyzer proved the statement safe, and it failed in just that way.</summary>
    SafeRefuted,

    /// <summary>A failure with no finding, which showed only after the judge had got past an earlier one.</summary>
    Hidden,
}

/// <summary>What happened when a finding's fix was run.</summary>
internal enum FixOutcome
{
    Works,
    Fails,

    /// <summary>It runs, but the analyzer still reports it.</summary>
    Reported,

    /// <summary>It works alone, and fails together with the other fixes.</summary>
    Conflicts,
}

/// <summary>What happened when the edits of a safe fix were made to the file. All but the first are faults.</summary>
internal enum SafeFixOutcome
{
    /// <summary>The migration runs, leaves the same catalog, and no longer holds the lock.</summary>
    Holds,

    /// <summary>The migration no longer runs in the transactions of its tool, or the analyzer objects to it.</summary>
    Fails,

    /// <summary>It leaves another catalog than the original does.</summary>
    Differs,

    /// <summary>It still reads or rewrites a table while writes are blocked.</summary>
    Locks,
}

/// <summary>How well a finding's preflight query foretold what happened.</summary>
internal enum PreflightOutcome
{
    /// <summary>On every variant it said exactly whether the statement would fail.</summary>
    Exact,

    /// <summary>It foresaw every failure, and also one that did not happen.</summary>
    Cautious,

    /// <summary>It cleared rows on which the statement failed.</summary>
    Wrong,

    /// <summary>It did not run, or did not return one boolean.</summary>
    Broken,
}

/// <summary>One line of the record. It holds no SQL.</summary>
internal sealed record Verdict(
    string Project,
    string File,
    int Line,
    string Rule,
    string Target,
    [property: JsonPropertyName("verdict")] Outcome Outcome
)
{
    [JsonPropertyName("sqlstate")]
    public string? SqlState { get; init; }

    public Severity? Severity { get; init; }

    /// <summary>Why it was not judged.</summary>
    public string? Reason { get; init; }

    public FixOutcome? Fix { get; init; }

    public SafeFixOutcome? SafeFix { get; init; }

    public PreflightOutcome? Preflight { get; init; }

    /// <summary>How the migration was broken on purpose; null for a real one.</summary>
    public string? Mutation { get; init; }

    /// <summary>For DM-28, how many migrations later the NOT NULL was taken back.</summary>
    public int? Gap { get; init; }

    /// <summary>Messages for a person who looks into it.</summary>
    [JsonIgnore]
    public string? Detail { get; init; }

    public static Verdict Of(string project, Finding finding, Outcome outcome) =>
        new(
            project,
            finding.Location.File,
            finding.Location.Line,
            finding.Rule.Id.ToString(),
            finding.Target.ToString(),
            outcome
        )
        {
            Severity = finding.Severity,
            Detail = finding.Message,
        };
}
