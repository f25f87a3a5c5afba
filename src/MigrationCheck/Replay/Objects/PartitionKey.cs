using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>What a partitioned table divides its rows by. It follows its columns through renames.</summary>
internal sealed record PartitionKey(PartitionStrategy Strategy, IReadOnlyList<BoundKey> Parts)
{
    public IEnumerable<Column> Reads => Parts.SelectMany(part => part.Reads);
}
