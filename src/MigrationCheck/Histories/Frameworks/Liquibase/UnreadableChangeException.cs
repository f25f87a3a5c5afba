namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The SQL of a change cannot be worked out. The message is the reason of the unknown step.</summary>
internal sealed class UnreadableChangeException(string reason) : Exception(reason)
{
    /// <summary>The change writes rows, and leaves the schema alone.</summary>
    public bool WritesOnlyRows { get; init; }
}
