namespace MigrationCheck.Histories;

/// <summary>How a tool treats a migration, and whether we can read it.</summary>
internal enum MigrationKind
{
    /// <summary>Runs once, in its place in the order.</summary>
    Versioned,

    /// <summary>Runs again whenever it changes, after the versioned ones; editing it is normal.</summary>
    Repeatable,

    /// <summary>Written in another language: a step with unknown effects, never loaded.</summary>
    NotSql,
}

/// <summary>What the change under review does to a migration.</summary>
internal enum ChangeState
{
    Merged,
    Added,
    Edited,
}

/// <summary>How sure it is that a merged migration's text is what the deployed database ran.</summary>
internal enum DeployedText
{
    Known,

    /// <summary>It is the present text of a repeatable file that is not said to have changed.</summary>
    Presumed,

    /// <summary>It is the present text of a repeatable file that has probably changed.</summary>
    Doubtful,
}

/// <summary>
/// A fault in the order of a history, such as two heads. All migrations that it concerns have the same.
/// </summary>
/// <param name="Message">One sentence on what the tool does about it.</param>
internal sealed record HistoryConflict(string Message, string Help);

/// <summary>One step of a history.</summary>
/// <param name="Path">As shown in reports, with <c>/</c> separators.</param>
/// <param name="Load">
/// Reads the forward SQL. Called on any thread; throws <see cref="InputException"/> for a file that cannot be read.
/// </param>
internal sealed record Migration(string Path, Func<MigrationScript> Load)
{
    public MigrationKind Kind { get; init; }

    public ChangeState State { get; init; }

    /// <summary>It is no part of the change, but the tool runs it again in the deploy of the change.</summary>
    public bool RunsAgain { get; private init; }

    public DeployedText DeployedText { get; init; }

    /// <summary>Reads an edited migration as it was merged.</summary>
    public Func<MigrationScript>? LoadMerged { get; init; }

    /// <summary>Reads other text, in UTF-8, as if the file held it. Null for a changelog in markup.</summary>
    public Func<byte[], MigrationScript>? LoadText { get; init; }

    /// <summary>For an added migration, the last merged one that the tool orders after it.</summary>
    public string? SortsBefore { get; init; }

    /// <summary>For an added migration, another one that has the same version.</summary>
    public string? SharesVersionWith { get; init; }

    /// <summary>Why the tool refuses the history because of this migration and others.</summary>
    public HistoryConflict? Conflict { get; init; }

    /// <summary>
    /// Where and why a step is <see cref="MigrationKind.NotSql"/>. Null when it is simply a file in another language.
    /// </summary>
    public (int Line, string Reason)? Unknown { get; init; }

    /// <summary>The time in the migration's name or journal entry.</summary>
    public DateTime? CreatedAt { get; init; }

    /// <summary>The same script, for when it <see cref="RunsAgain"/>.</summary>
    public Migration AsRerun() => this with { State = ChangeState.Merged, RunsAgain = true };
}
