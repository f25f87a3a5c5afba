using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Transactions;

/// <summary>
/// Works out which deferred checks and triggers a write may queue. An event belongs to the table whose row is written,
/// so deleting a referenced row leaves one on the referenced table, and none on the table with the foreign key.
/// </summary>
internal sealed class EventQueueing(WritableStep step, Table written)
{
    // The foreign keys whose actions have been followed, since they may form a cycle.
    private readonly HashSet<(Constraint Key, Writes Kind)> _followed = [];

    private PendingEvents Events => step.Database.Transaction.Events;

    /// <summary>Call this before the operation takes effect.</summary>
    public static void Note(WritableStep step, Table table)
    {
        var transaction = step.Database.Transaction;
        var commitsAtOnce = transaction.Opener == TransactionOpener.None && !step.Frame.IsInBlock;
        if (commitsAtOnce)
        {
            return;
        }

        if (step.Operation is DataOperation write and not Truncate)
        {
            new EventQueueing(step, table).NoteWrite(write);
        }
        else if (WritesEveryRowAnew(step))
        {
            transaction.Events.WrittenTables.UnionWith(table.WithDescendants());
        }
    }

    private static bool WritesEveryRowAnew(Step step) =>
        step.Operation switch
        {
            AlterType { Converts: true } or SetGenerated { Expression: not null } => true,
            AlterType change => step.Column?.Type is { } type
                && TypeConversion.Rewrites(type, step.Catalog.Resolve(change.Type)),
            AddColumn { Definition: { IsIdentity: true } or { Generated: not null, IsVirtual: false } } => true,
            AddColumn add => Binding.IsSerial(add.Definition) || HasVolatileDefault(add.Definition),
            _ => false,
        };

    private static bool HasVolatileDefault(ColumnDefinition column) =>
        column.Default is { } value
        && value.Tree.Flatten().OfType<Call>().Any(call => Builtins.IsVolatile(call.Function.Name));

    /// <summary>The table and the partitioned tables above it, whose triggers and incoming keys apply to it.</summary>
    private static IEnumerable<Table> WithPartitionParents(Table table) =>
        table.IsPartition ? WithPartitionParents(table.Parents[0]).Prepend(table) : [table];

    private void NoteWrite(DataOperation write)
    {
        var staysInTable = write.Table.Only || (write is Insert && !written.IsPartitioned);
        foreach (var table in written.WithDescendants(staysInTable).Where(member => !member.IsPartitioned))
        {
            NoteChange(RowChange.Of(step, table, write));
        }
    }

    private void NoteChange(RowChange change)
    {
        if (!change.Table.SkipsConstraintTriggers && !step.Database.Transaction.Settings.IsReplica)
        {
            QueueOwnChecks(change);
            QueueConstraintTriggers(change);
            FollowReferencingKeys(change);
        }

        if (change.Kind != Writes.Delete)
        {
            Events.WrittenTables.Add(change.Table);
        }
    }

    private void QueueOwnChecks(RowChange change)
    {
        foreach (var constraint in change.Table.Constraints)
        {
            if (WouldBeNewEvent(change.Table, constraint, constraint.Deferral) && NeedsCheck(change, constraint))
            {
                Queue(change.Table, constraint);
            }
        }
    }

    private bool NeedsCheck(RowChange change, Constraint constraint) =>
        change.Kind switch
        {
            // An INSERT queues the check of a foreign key even when the key is NULL.
            Writes.Insert when constraint.References is not null => change.MayTouchRows(),

            // A unique key is checked again only after a row has met an equal one, if only for a moment.
            Writes.Insert => step.Rows.MayHoldRows(change.Table) && change.MayTouchRows(),
            Writes.Update => UpdateNeedsCheck(change, constraint),
            _ => false,
        };

    private bool UpdateNeedsCheck(RowChange change, Constraint constraint)
    {
        // PostgreSQL checks an unchanged foreign key too, if this transaction wrote the row's previous version.
        var mayBeOwnRow =
            Events.WrittenTables.Contains(change.Table)
            || step.Frame.IsInLoop
            || step.Catalog.Uncommitted.Contains(change.Table);
        var checksUnchangedKey = constraint.References is not null && mayBeOwnRow;
        return (checksUnchangedKey || change.MayChange(constraint.Columns))
            && change.MayLeaveValuesIn(constraint.Columns);
    }

    private void QueueConstraintTriggers(RowChange change)
    {
        foreach (
            var trigger in WithPartitionParents(change.Table).SelectMany(table => table.Attachments).OfType<Trigger>()
        )
        {
            var definition = trigger.Definition;
            var isForThisWrite = trigger.IsEnabled && definition.Events.HasFlag(change.Kind);
            if (!isForThisWrite || !WouldBeNewEvent(change.Table, trigger, definition.Deferral))
            {
                continue;
            }

            var watched = trigger.Uses.OfType<Column>();
            var isForOtherColumns =
                change.Kind == Writes.Update && definition.Columns.Count > 0 && !change.Assigns(watched);
            if (!isForOtherColumns && change.MayTouchRows())
            {
                Queue(change.Table, trigger);
            }
        }
    }

    private void FollowReferencingKeys(RowChange change)
    {
        if (change.Kind == Writes.Insert)
        {
            return;
        }

        foreach (var key in WithPartitionParents(change.Table).SelectMany(table => table.ReferencingKeys))
        {
            if (
                key.References is { } reference
                && (change.Kind == Writes.Delete || change.MayChange(reference.Columns))
            )
            {
                FollowReferencingKey(change, key, reference.Options);
            }
        }
    }

    // Only NO ACTION is ever deferred. The other actions run at once, and what they write may queue events in turn.
    private void FollowReferencingKey(RowChange change, Constraint key, ForeignKeyTarget options)
    {
        var action = change.Kind == Writes.Delete ? options.OnDelete : options.OnUpdate;
        if (action == ReferentialAction.NoAction)
        {
            if (WouldBeNewEvent(change.Table, key, key.Deferral) && change.MayTouchRows())
            {
                Queue(change.Table, key);
            }

            return;
        }

        if (action != ReferentialAction.Restrict && !key.Table.IsPartitioned && _followed.Add((key, change.Kind)))
        {
            NoteChange(change.PassedOn(key, action));
        }
    }

    private bool WouldBeNewEvent(Table table, CatalogObject source, Deferral deferral) =>
        Events.IsDeferred(source, deferral) && !Events.IsQueued(table, source);

    private void Queue(Table table, CatalogObject source) =>
        Events.Add(new PendingEvent(table, source, step.Site, step.Frame));
}
