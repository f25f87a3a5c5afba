using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Transactions;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Locking;

/// <summary>Reports a statement that may wait without limit for a lock, while others queue behind it.</summary>
internal sealed class MissingLockTimeoutRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingLockTimeout;

    public bool LooksAt(Operation operation) =>
        operation is TableOperation or CreateTable or DropObjects or MoveObject or Reindex;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Database.Transaction.HasLockTimeout || FailsInsteadOfWaiting(step))
        {
            return;
        }

        if (TakenLocks.By(step).Where(request => MayWait(step, request)).ToList() is not [var first, ..])
        {
            return;
        }

        const string Help = "Set a lock_timeout first, and run the migration again if it times out.";
        var waiting = first.Level == LockLevel.BlocksReads ? "reads and writes" : "writes";
        var message =
            $"With no lock_timeout, this may wait without limit for its lock on {first.Table.DisplayName}, "
            + $"and {waiting} queue behind it.";
        var fix = SetTimeoutFirst(step);
        outcomes.Report(new Violation(Targets.Of(first.Table), message) { Remedy = () => new Remedy(Help, fix) });
    }

    private static bool FailsInsteadOfWaiting(Step step) =>
        step is { Operation: UseTable { Text: null }, Text: { } statement } && statement.Find("nowait"u8) is not null;

    private static bool MayWait(Step step, LockRequest request)
    {
        var locks = step.Database.Transaction.Locks;
        var isHeld = locks.TryGetValue(request.Table, out var held) && held.Level >= request.Level;
        return !isHeld && BulkWrites.IsInUse(step, request.Table) && !HasReportedStatement(step);
    }

    /// <summary>Whether an earlier part of the statement has locked a deployed table, and so has the finding.</summary>
    private static bool HasReportedStatement(Step step) =>
        step.Database.Transaction.Locks.Values.Any(held =>
            ReferenceEquals(held.Site.Statement, step.Site.Statement) && BulkWrites.IsInUse(step, held.Table)
        );

    private static Rewrite? SetTimeoutFirst(Step step)
    {
        if (step.Text is null)
        {
            return null;
        }

        var set = Autocommit.IsOn(step) ? "SET" : "SET LOCAL";
        return new Rewrite { Before = [$"{set} lock_timeout = '5s'"] };
    }
}
