using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Changes;

/// <summary>The search path, and the transactions that a migration opens and ends itself.</summary>
internal static class SessionChanges
{
    public static void Apply(WritableStep step, IReplayObserver observer)
    {
        var (catalog, transaction) = (step.Catalog, step.Database.Transaction);
        switch (step.Operation)
        {
            case SetSearchPath set:
                if (set.IsLocal)
                {
                    var outer = catalog.SearchPath;
                    transaction.AtEnd(() => catalog.SearchPath = outer);
                }

                catalog.SearchPath = set.Schemas;
                break;
            case MaySetSearchPath set:
                catalog.OutsidePath.Admit(set.Schemas, set.IsForOneRole);
                break;
            case TransactionControl { Action: TransactionAction.Begin }:
                transaction.HasWrittenBegin = true;
                transaction.Opener =
                    transaction.Opener == TransactionOpener.Tool ? TransactionOpener.Tool : TransactionOpener.Written;
                break;
            case TransactionControl { Action: var action }:
                if (action != TransactionAction.Commit)
                {
                    observer.Skipped(step.Site, "ROLLBACK: what it undoes is treated as unknown");
                    catalog.Uncommitted.ForEach(item => item.IsDoubtful = true);
                    step.Database.Admit(Doubt.All);
                }

                if (action != TransactionAction.RollbackToSavepoint)
                {
                    transaction.End();
                    transaction.Opener = TransactionOpener.None;
                }

                break;
        }
    }
}
