using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Transactions;

/// <summary>A lock that blocks other sessions until the transaction ends.</summary>
/// <param name="Site">The statement that took it.</param>
internal sealed record HeldLock(Table Table, LockLevel Level, Site Site)
{
    /// <summary>A backfill or copy has already run while the table was locked.</summary>
    public bool SpansBulkWrite { get; init; }
}
