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
                transaction.Events.SetMode(set, step.Frame.IsGuarded);
                break;
            case TransactionControl { Action: TransactionAction.Rollback }:
                transaction.Settings.RollBack();
                break;
            case EnableTrigger { IncludesInternal: true } enable:
                step.Table?.SkipsConstraintTriggers = !enable.IsEnabled && !step.Frame.IsGuarded;
                break;
        }

        NoteLocks(step);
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
