using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Transactions;

/// <summary>Records what an operation leaves behind in its transaction: locks, deferred checks and settings.</summary>
internal static class TransactionEffects
{
    /// <summary>Call this before the operation takes effect.</summary>
    public static void Apply(WritableStep step)
    {
        var transaction = step.Database.Transaction;
        switch (step.Operation)
        {
            case ChangeSetting change:
                transaction.Settings.Change(change, step.Frame.IsGuarded);
                break;
            case SetConstraints set:
                transaction.Events.SetMode(set, step.Frame);
                break;
            case TransactionControl { Action: TransactionAction.Rollback }:
                transaction.Settings.RollBack();
                break;
            case EnableTrigger { IncludesInternal: true } enable:
                step.Table?.SkipsConstraintTriggers = !enable.IsEnabled && !step.Frame.IsGuarded;
                break;
        }

        // Locks and events end with their transaction.
        if (!step.Database.Deploy.IsChecked)
        {
            return;
        }

        // No rule looks into a routine, so nothing there counts as reported.
        if (step.Frame.Calls.Count == 0)
        {
            NoteBulkWrite(step);
            ForgetEventsInTheWay(step);
        }

        NoteLocks(step);
        if (step.Table is { } table)
        {
            EventQueueing.Note(step, table);
        }
    }

    /// <summary>
    /// What is left of a statement that has nothing to do. <c>ADD COLUMN IF NOT EXISTS</c> locks its table even when
    /// the column is there.
    /// </summary>
    public static UseTable? RemainderOf(Step step)
    {
        if (step.Frame.IsGuarded || step.Table is not { IsAssumed: false })
        {
            return null;
        }

        if (step.Operation is not TableOperation skipped || skipped is AddConstraint)
        {
            return null;
        }

        return new UseTable(skipped.Table, TakenLocks.LevelOf(skipped)) { Text = skipped.Text, InPlaceOf = skipped };
    }

    private static void NoteBulkWrite(WritableStep step)
    {
        var locks = step.Database.Transaction.Locks;
        if (locks.Count == 0 || BulkWrites.ScannedBy(step) is null)
        {
            return;
        }

        foreach (var held in BulkWrites.FreshLocks(step))
        {
            locks[held.Table] = held with { SpansBulkWrite = true };
        }
    }

    /// <summary>The statement will be mended by running the checks first, so those after it are not refused.</summary>
    private static void ForgetEventsInTheWay(WritableStep step)
    {
        if (step.Frame.Swallows(SqlStates.ObjectInUse))
        {
            return;
        }

        foreach (var pending in IdleTables.EventsInTheWay(step))
        {
            step.Database.Transaction.Events.Forget(pending.Table);
        }
    }

    private static void NoteLocks(WritableStep step)
    {
        var locks = step.Database.Transaction.Locks;
        foreach (var (table, level) in TakenLocks.By(step))
        {
            var held = locks.GetValueOrDefault(table);
            if (held is null || held.Level < level)
            {
                locks[table] = new HeldLock(table, level, step.Site)
                {
                    SpansBulkWrite = held is { SpansBulkWrite: true },
                };
            }
        }
    }
}
