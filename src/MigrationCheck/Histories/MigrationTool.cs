using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories;

/// <summary>A finding in a migration that is written in code.</summary>
/// <param name="Sql">The statement that it is about.</param>
/// <param name="Code">The code that sends the statement.</param>
/// <param name="IsRawSql">The statement is written out in a string, so advice in SQL suits it too.</param>
internal sealed record AdviceRequest(Finding Finding, string Sql, string Code, bool IsRawSql);

/// <summary>Where a tool looks for its no-transaction marker.</summary>
internal enum MarkerPlace
{
    /// <summary>At the top of the file. It then holds for both directions.</summary>
    FirstLine,

    /// <summary>In the comments at the top of the file, which an empty line must follow.</summary>
    Header,

    /// <summary>Its last word is an option of the comment that begins the forward direction.</summary>
    UpLine,
}

/// <summary>What rules and messages need to know about the tool that runs a history.</summary>
/// <param name="Layout">The layout's id in reports and configuration, such as <c>golang-migrate</c>.</param>
/// <param name="Name">The tool's name in a sentence, such as <c>Flyway</c>.</param>
internal sealed record MigrationTool(string Layout, string Name)
{
    /// <summary>The comment line that makes the tool run a migration outside a transaction, if it has one.</summary>
    public string? NoTransactionMarker { get; init; }

    public MarkerPlace MarkerPlace { get; init; }

    /// <summary>
    /// The repository holds a hash of each migration, so the tool refuses even a new one that was edited by others.
    /// </summary>
    public bool SealsNewFiles { get; init; }

    /// <summary>One sentence on how to run a statement outside a transaction with this tool.</summary>
    public string NoTransactionAdvice { get; init; } =
        "Run the statement in a migration of its own, outside any transaction.";

    /// <summary>
    /// One sentence on the setting without which CONCURRENTLY hangs under this tool, if there is one.
    /// </summary>
    public string? ConcurrentlyAdvice { get; init; }

    /// <summary>
    /// Even with its marker, the tool sends the migration as one query, which PostgreSQL runs as a transaction.
    /// </summary>
    public bool SendsOneQuery { get; init; }

    /// <summary>The tool ends a query only at a line that ends in a semicolon.</summary>
    public bool SplitsAtLineEnds { get; init; }

    /// <summary>
    /// By default, the tool refuses a migration that mixes commands that need autocommit with others.
    /// </summary>
    public bool RefusesMixing { get; init; }

    /// <summary>The tool's configuration may name the schema of unqualified names.</summary>
    public bool SetsDefaultSchema { get; init; }

    /// <summary>
    /// Whether the tool compares applied migrations with their files, so that even a new comment is an error.
    /// </summary>
    public bool VerifiesChecksums { get; init; }

    /// <summary>
    /// What the tool does with a migration that sorts before an applied one ("refuses to run it"); null when it just
    /// runs it.
    /// </summary>
    public string? OutOfOrderEffect { get; init; }

    /// <summary>
    /// What the tool does when two migrations have one version ("refuses to migrate"); null when it runs both.
    /// </summary>
    public string? SameVersionEffect { get; init; }

    /// <summary>The tool refuses to migrate a database that has run a migration which is no longer there.</summary>
    public bool RefusesMissingMigrations { get; init; }

    /// <summary>
    /// Advice in a framework's own words, which takes the place of a fix in SQL. Null where it has none.
    /// </summary>
    public Func<AdviceRequest, string?>? Advise { get; init; }
}
