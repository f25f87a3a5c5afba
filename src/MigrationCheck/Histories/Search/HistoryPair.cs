namespace MigrationCheck.Histories.Search;

/// <summary>One history as it is on both sides of a change.</summary>
/// <param name="Before">Null when the change begins the history.</param>
/// <param name="After">Has no steps when the change removes the history.</param>
internal sealed record HistoryPair(FoundHistory? Before, FoundHistory After);
