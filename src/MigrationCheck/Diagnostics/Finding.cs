namespace MigrationCheck.Diagnostics;

/// <summary>A NOT NULL that a later migration took back. The finding's own location is the DROP NOT NULL.</summary>
/// <param name="Migrations">How many migrations later; 1 is the very next.</param>
/// <param name="Elapsed">The time between the two, when their names tell it.</param>
internal sealed record Revert(string RequiredInFile, int RequiredAtLine, int Migrations, TimeSpan? Elapsed)
{
    /// <summary>Whether the change leaves its table alone, so that reports mention it only in passing.</summary>
    public bool IsOnUntouchedTable { get; init; }
}

/// <param name="Message">One plain-text sentence: what happens and why.</param>
internal sealed record Finding(RuleDescriptor Rule, Severity Severity, Location Location, Target Target, string Message)
{
    /// <summary>The error code that PostgreSQL would raise; null where no statement fails.</summary>
    public string? SqlState { get; init; }

    /// <summary>Plain-text advice that introduces <see cref="Fix"/>, or stands in for it.</summary>
    public string? Help { get; init; }

    /// <summary>The findings of one rule on one statement share their fix.</summary>
    public Fix? Fix { get; init; }

    /// <summary>
    /// A read-only query for the database as it is before the deploy. It returns one boolean, <c>would_fail</c>.
    /// </summary>
    public string? Preflight { get; init; }

    /// <summary>What a database answered to <see cref="Preflight"/>; null when none did.</summary>
    public PreflightResult? PreflightResult { get; init; }

    /// <summary>The estimated rows of its table; null when they are not known.</summary>
    public long? Rows { get; init; }

    /// <summary>Null unless the run has statistics or a database to ask.</summary>
    public DataQuestions? Questions { get; init; }

    /// <summary>The reason given by the acknowledgement that covers this finding.</summary>
    public string? AcknowledgedBecause { get; init; }

    /// <summary>Whether the statement fails on any table with rows (or always), rather than on some data.</summary>
    public bool IsCertain { get; init; }

    /// <summary>
    /// The statement that <see cref="Fix"/> replaces (inside a DO block, the inner one), in the script's bytes.
    /// </summary>
    public TextSpan Statement { get; init; }

    public Revert? Revert { get; init; }

    public bool IsAcknowledged => AcknowledgedBecause is not null;
}
