using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>How to get a statement out of the transaction that it is in, with the tool that runs it.</summary>
internal static class Autocommit
{
    /// <summary>Whether the statement, as it is written, commits on its own.</summary>
    public static bool IsOn(Step step) =>
        step.Database.Transaction.Opener == TransactionOpener.None && !step.Frame.IsInBlock;

    /// <summary>Whether each statement would commit on its own, once the migration has the tool's marker.</summary>
    public static bool RunsStatementsApart(Step step) =>
        step.Database.Transaction.Mode switch
        {
            _ when StringEdit.IsInString(step.Site) => false,
            TransactionMode.None => true,
            TransactionMode.Implicit => false,
            TransactionMode.Automatic => !step.Database.Tool.RefusesMixing,
            _ => step.Database.Tool is { NoTransactionMarker: not null, SendsOneQuery: false },
        };

    /// <summary>
    /// Whether the statement commits on its own, and still would if a fix added others. Where a tool sends the file as
    /// one query, a lone statement commits on its own, but a second one makes the file a transaction.
    /// </summary>
    public static bool StaysOn(Step step) => IsOn(step) && RunsStatementsApart(step);

    /// <summary>One sentence on how to leave the transaction; empty when there is none.</summary>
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

    /// <summary>A sentence of help, followed by the advice if there is any.</summary>
    public static string WithAdvice(Step step, string help) => $"{help} {Advice(step)}".TrimEnd();

    /// <summary>Help that recommends CONCURRENTLY, followed by all that it takes to run that with the tool.</summary>
    public static string ForConcurrently(Step step, string help) => WithToolSetting(step, WithAdvice(step, help));

    /// <summary>Help, followed by the setting without which CONCURRENTLY hangs, if the tool has one.</summary>
    public static string WithToolSetting(Step step, string help) =>
        $"{help} {step.Database.Tool.ConcurrentlyAdvice}".TrimEnd();

    /// <summary>
    /// Adds to a rewrite what it takes to run outside the transaction: the tool's marker, or COMMIT and BEGIN.
    /// It stays safe only if no other statement loses its transaction, and is only advice if it still cannot run.
    /// </summary>
    /// <returns>Null for a statement in a block or a string, where neither can be written.</returns>
    public static Rewrite? Around(Step step, Rewrite rewrite)
    {
        if (step.Frame.IsInBlock || step.Text is null)
        {
            return null;
        }

        var runsByItself = IsOn(step) || CanLeaveAsOnlyStatement(step);
        var tool = step.Database.Tool;
        var needsSetting =
            tool.ConcurrentlyAdvice is not null || (tool.RefusesMixing && step.Database.Transaction.IsMixed);
        rewrite = rewrite with
        {
            Applicability = runsByItself && !needsSetting ? rewrite.Applicability : Applicability.Unsafe,
            IsOnlyAdvice = (!runsByItself && !RunsStatementsApart(step)) || LineQueries.JoinsWithNeighbour(step),
            InCode = CodeRewrite.Of(step, rewrite),
        };

        // A BEGIN in the file hides the tool's own transaction, which must be left too.
        var transaction = step.Database.Transaction;
        if (transaction.Opener == TransactionOpener.Tool || transaction.Mode == TransactionMode.Wrapped)
        {
            rewrite = rewrite with { Marker = tool.NoTransactionMarker };
        }

        if (transaction.HasWrittenBegin && RunsStatementsApart(step))
        {
            return rewrite with { Before = ["COMMIT", .. rewrite.Before], After = [.. rewrite.After, "BEGIN"] };
        }

        return rewrite;
    }

    public static bool IsOnlyStatement(Site site)
    {
        var statement = site.Statement.Text.Span;
        return site.Script.OpaqueSteps.Count == 0
            && HoldsNoStatement(site.Script.Sql.AsSpan(0, statement.Start))
            && HoldsNoStatement(site.Script.Sql.AsSpan(statement.End));
    }

    /// <summary>Whether the migration has no other statement, and its tool can run it without a transaction.</summary>
    private static bool CanLeaveAsOnlyStatement(Step step)
    {
        var toolCanLeave = step.Database.Transaction.Mode switch
        {
            TransactionMode.Automatic => true,
            TransactionMode.Wrapped => step.Database.Tool.NoTransactionMarker is not null,
            _ => false,
        };
        return toolCanLeave && IsOnlyStatement(step.Site);
    }

    private static bool HoldsNoStatement(ReadOnlySpan<byte> sql)
    {
        var lexer = new SqlLexer(sql);
        var token = lexer.NextSignificant();
        while (lexer.IsSymbol(token, ';'))
        {
            token = lexer.NextSignificant();
        }

        return token.Kind == TokenKind.End;
    }
}
