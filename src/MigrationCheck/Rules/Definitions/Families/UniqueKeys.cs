using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Each partition enforces a unique key by itself, so the key must hold the whole partition key.</summary>
internal static class UniqueKeys
{
    /// <summary>For a key that a table, and each of the given tables under it, is about to get.</summary>
    /// <param name="columns">The key's plain columns.</param>
    public static IEnumerable<Objection> OfNewKey(IEnumerable<Table> tables, IEnumerable<string?> columns, string kind)
    {
        foreach (var table in tables)
        {
            var partitionKey = table.PartitionKey?.Parts.Select(part => part.Column?.Name) ?? [];
            if (OfKey(table.DisplayName, partitionKey, columns, kind) is { } objection)
            {
                yield return objection.Given(table);
            }
        }
    }

    public static IEnumerable<Objection> OfAttachedPartition(Table parent, Table partition) =>
        UniqueIndexes(parent)
            .SelectMany(index =>
                OfNewKey(partition.WithDescendants(), ColumnsOf(index), $"unique key {index.Name}")
                    .Select(objection => objection.Given(index))
            );

    public static IEnumerable<Objection> OfNewPartition(Table parent, CreateTable create)
    {
        var partitionKey = create.PartitionBy?.Keys.Select(part => part.Column) ?? [];
        return UniqueIndexes(parent)
            .Select(index =>
                OfKey($"{create.Name}", partitionKey, ColumnsOf(index), $"unique key {index.Name}")?.Given(index)
            )
            .OfType<Objection>();
    }

    private static IEnumerable<TableIndex> UniqueIndexes(Table table) =>
        table.Indexes.Where(index => index.Shape.IsUnique);

    private static IEnumerable<string?> ColumnsOf(TableIndex index) => index.Shape.Keys.Select(key => key.Column?.Name);

    /// <param name="partitionKey">Its columns, with null for an expression.</param>
    private static Objection? OfKey(
        string table,
        IEnumerable<string?> partitionKey,
        IEnumerable<string?> columns,
        string kind
    )
    {
        foreach (var needed in partitionKey)
        {
            if (needed is null)
            {
                return Objection.Unsupported(
                    $"table {table} is partitioned by an expression, so it cannot have the {kind}",
                    "Partition by a plain column, or put the key on each partition."
                );
            }

            if (!columns.Contains(needed))
            {
                return Objection.Unsupported(
                    $"the {kind} lacks the column {needed}, by which {table} is partitioned",
                    $"Add {needed} to the key, or put the key on each partition."
                );
            }
        }

        return null;
    }
}
