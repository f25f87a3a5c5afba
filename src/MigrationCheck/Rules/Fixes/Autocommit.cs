using MigrationCheck.Histories;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>How to get a statement out of the transaction that it is in, with the tool that runs it.</summary>
internal static class Autocommit
{
    public static bool IsOn(Step step) =>
        step.Database.Transaction.Opener == TransactionOpener.None && !step.Frame.IsInBlock;

    /// <summary>Whether each of several statements would commit on its own, once the migration has the tool's marker.</summary>
    public static bool RunsStatementsApart(Step step) =>
        step.Database.Transaction.Mode switch
        {
            TransactionMode.None => true,
            TransactionMode.Implicit => false,
            TransactionMode.Automatic => !step.Database.Tool.RefusesMixing,
            _ => step.Database.Tool is { NoTransactionMarker: not null, SendsOneQuery: false },
        };

    /// <summary>A lone statement commits on its own even where a second one would make the file a transaction.</summary>
    public static bool StaysOn(Step step) => IsOn(step) && RunsStatementsApart(step);

    /// <summary>One sentence; empty when there is no transaction.</summary>
    public static string Advice(Step step) =>
        step.Frame.IsInBlock ? "Take it out of the DO block, which is a transaction." : AdviceOutsideBlock(step);

    /// <summary>The advice for a whole statement, such as a DO block.</summary>
    public static string AdviceOutsideBlock(Step step) =>
        step.Database.Transaction.Opener switch
        {
            TransactionOpener.None => "",
            TransactionOpener.Written when step.Database.Transaction.Mode != TransactionMode.Implicit =>
                "Run it outside BEGIN ... COMMIT.",
            _ => step.Database.Tool.NoTransactionAdvice,
        };

    /// <summary>The rewrite with what it takes to run outside the transaction, as far as that can be written next to the statement.</summary>
    public static Rewrite? Around(Step step, Rewrite rewrite)
    {
        var transaction = step.Database.Transaction;
        var marked =
            transaction.Opener == TransactionOpener.Tool
                ? rewrite with
                {
                    Marker = step.Database.Tool.NoTransactionMarker,
                }
                : rewrite;
        return step.Frame.IsInBlock || step.Text is null ? null
            : transaction.HasWrittenBegin && RunsStatementsApart(step)
                ? marked with
                {
                    Before = ["COMMIT", .. rewrite.Before],
                    After = [.. rewrite.After, "BEGIN"],
                }
            : marked;
    }
}
