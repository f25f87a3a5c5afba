using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Changes;

/// <summary>Follows the search path, and the transactions that a migration opens and ends itself.</summary>
internal static class SessionChanges
{
    public static void Apply(WritableStep step, IReplayObserver observer)
    {
        var transaction = step.Database.Transaction;
        switch (step.Operation)
        {
            case SetSearchPath set:
                SetSearchPath(step, set);
                break;
            case MaySetSearchPath set:
                step.Catalog.OutsidePath.NoteSearchPath(set.Schemas, set.IsForOneRole);
                break;
            case TransactionControl { Action: TransactionAction.Begin }:
                Begin(transaction);
                break;
            case TransactionControl { Action: TransactionAction.Commit }:
                End(transaction);
                break;
            case TransactionControl { Action: TransactionAction.Rollback }:
                DoubtUncommittedWork(step, observer);
                End(transaction);
                break;
            case TransactionControl { Action: TransactionAction.RollbackToSavepoint }:
                DoubtUncommittedWork(step, observer);
                break;
        }
    }

    private static void SetSearchPath(WritableStep step, SetSearchPath set)
    {
        var catalog = step.Catalog;
        if (set.IsLocal)
        {
            var pathBefore = catalog.SearchPath;
            step.Database.Transaction.AtEnd(() => catalog.SearchPath = pathBefore);
        }

        catalog.SearchPath = set.Schemas;
    }

    private static void Begin(Transaction transaction)
    {
        transaction.HasWrittenBegin = true;

        // Inside the tool's own transaction, BEGIN opens nothing.
        if (transaction.Opener != TransactionOpener.Tool)
        {
            transaction.Opener = TransactionOpener.Written;
        }
    }

    private static void End(Transaction transaction)
    {
        transaction.End();
        transaction.Opener = TransactionOpener.None;
    }

    private static void DoubtUncommittedWork(WritableStep step, IReplayObserver observer)
    {
        observer.Skipped(step.Site, "ROLLBACK: what it undoes is treated as unknown");
        foreach (var item in step.Catalog.Uncommitted)
        {
            item.IsDoubtful = true;
        }

        step.Database.ApplyDoubt(Doubt.All);
    }
}
