using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Partitions;

namespace MigrationCheck.Replay.Changes;

/// <summary>Notes what later steps need to know about the things that an operation drops or detaches.</summary>
internal static class Departures
{
    /// <summary>Call this before the operation takes effect.</summary>
    public static void NoteBefore(WritableStep step)
    {
        if (step.Operation is not (DropObjects or DropConstraint or SetParent))
        {
            return;
        }

        PartitionFacts.KeepBefore(step);
        if (!step.Database.Deploy.IsChecked)
        {
            return;
        }

        CascadeLosses.NoteBefore(step);
        if (step.Operation is DropObjects drop)
        {
            NoteDroppedIndexes(step, drop);
        }
    }

    private static void NoteDroppedIndexes(WritableStep step, DropObjects drop)
    {
        var catalog = step.Catalog;
        foreach (var index in drop.Objects.Where(name => name.Kind == ObjectKind.Index))
        {
            var schema = catalog.FindRelation(index.Name)?.Schema ?? catalog.SchemaFor(index.Name);
            step.Database.Deploy.DroppedIndexes.Add((catalog.Now.Migration, schema.Name, index.Name.Name));
        }
    }
}
