using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Transactions;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Locking;

/// <summary>Finds a backfill or copy that runs while the transaction keeps others out of a deployed table.</summary>
internal static class HeldLocks
{
    private const string Help =
        "Commit the schema change first, and move the rows in a transaction of their own, in batches if need be.";

    private const string WholeDeployHelp =
        "All migrations of a deploy share one transaction here, so move the rows in a later deploy, "
        + "in batches if there are many.";

    public static Violation? DuringBulkWrite(Step step)
    {
        if (step.Database.Transaction.Locks.Count == 0 || BulkWrites.ScannedBy(step) is not { } scanned)
        {
            return null;
        }

        var locks = BulkWrites.FreshLocks(step);
        if (locks.Count == 0)
        {
            return null;
        }

        var main = locks.Find(held => held.Table == scanned) ?? locks[0];
        var activity = step.Operation switch
        {
            Update => "Updating",
            Delete => "Deleting from",
            _ => "Copying from",
        };
        var blocked = main.Level == LockLevel.BlocksReads ? "reads and writes of" : "writes to";
        var message =
            $"{activity} {scanned.DisplayName} blocks {blocked} {main.Table.DisplayName} until it is done, because the "
            + $"transaction still holds the lock that {EarlierStatements.Describe(main.Site, step.Site)} took"
            + $"{OtherLocks(locks, main)}.";
        var help = step.Database.Transaction.Mode == TransactionMode.WholeDeploy ? WholeDeployHelp : Help;
        return new Violation(Targets.Of(main.Table), message) { Remedy = () => new Remedy(help) };
    }

    private static string OtherLocks(List<HeldLock> locks, HeldLock main)
    {
        var tables = Phrases.List(locks.Where(held => held != main).Select(held => held.Table.DisplayName));
        return tables == "" ? "" : $", and has also locked {tables}";
    }
}
