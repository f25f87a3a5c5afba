using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Partitions;

/// <summary>Keeps what a partition's bounds say about the rows, when the partition is detached or dropped.</summary>
internal static class PartitionFacts
{
    /// <summary>Call this before the operation takes effect.</summary>
    public static void KeepBefore(WritableStep step)
    {
        var leaving = step.Operation switch
        {
            SetParent { IsPartition: true, Attach: false } detach => [step.Catalog.FindTable(detach.Other)],
            DropObjects drop => drop.Objects.Select(name => step.Catalog.Find(name) as Table),
            _ => [],
        };
        foreach (var table in leaving)
        {
            if (table is { IsPartition: true, IsDoubtful: false, Bound: { } bound })
            {
                Keep(step, table, table.Parents[0], bound);
            }
        }
    }

    private static void Keep(WritableStep step, Table partition, Table parent, PartitionBound bound)
    {
        if (bound is DefaultBound)
        {
            foreach (var other in PartitionRow.BoundsUnder(parent))
            {
                Assume(step, partition, row => Terms.Not(row.IsWithin(parent, other)));
            }

            return;
        }

        Assume(step, partition, row => row.IsWithin(parent, bound));
        if (parent.DefaultPartition is { } rest)
        {
            Assume(step, rest, row => Terms.Not(row.IsWithin(parent, bound)));
        }
    }

    private static void Assume(WritableStep step, Table table, Func<PartitionRow, Term> fact)
    {
        foreach (var holder in table.WithDescendants())
        {
            step.Rows.Note(holder, group => group.Assuming(fact(new PartitionRow(step.Rows, holder, group))));
        }
    }
}
