using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Bodies;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.TypeMismatches;

namespace MigrationCheck.Rules.Transactions;

/// <summary>Reports a statement that cannot run in the transaction that it is in.</summary>
internal sealed class TransactionRule : IRule
{
    // From this version on, values that are added to a type that is itself new in the transaction can be used at once.
    private const int FirstVersionWithUsableNewLabels = 17;

    public RuleDescriptor Descriptor => RuleCatalog.NotInTransaction;

    public bool LooksAt(Operation operation) =>
        operation is NeedsAutocommit or TransactionControl || StepTyping.HasExpressions(operation);

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded && !FailsDespiteGuard(step))
        {
            return;
        }

        var violation = step.Operation switch
        {
            NeedsAutocommit command when !Autocommit.IsOn(step) => InsideTransaction(step, command),
            NeedsAutocommit command when ToolRefusesMixing(step) => MixedWithOthers(step, command),
            TransactionControl when IsInBlockInTransaction(step) => EndsOuterTransaction(step),
            _ => UsesUncommittedLabel(step),
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    // An IF does not save such a command, which fails whenever it runs. Only an exception handler may.
    private static bool FailsDespiteGuard(Step step) =>
        step.Operation is NeedsAutocommit or TransactionControl
        && step.Frame.IsInBlock
        && step.Frame.Catches.Count == 0;

    private static bool ToolRefusesMixing(Step step) =>
        step.Database.Tool.RefusesMixing && step.Database.Transaction is { IsMixed: true, MayMix: false };

    private static bool IsInBlockInTransaction(Step step) =>
        step.Frame.IsInBlock && step.Database.Transaction.Opener != TransactionOpener.None;

    private static Violation InsideTransaction(Step step, NeedsAutocommit command)
    {
        var rewrite = Autocommit.Around(step, new Rewrite { Applicability = Applicability.Safe });
        var changesSomething = rewrite is { Marker: not null } or { Before.Count: > 0 } or { InCode: not null };
        var remedy = new Remedy(HelpFor(step, command, Autocommit.Advice(step)), changesSomething ? rewrite : null);
        var message = $"{command.Command} cannot run inside a transaction, and {WhyInTransaction(step)}.";
        return new Violation(TableOfStatement(step), message)
        {
            SqlState = SqlStates.ActiveTransaction,
            Remedy = () => remedy,
        };
    }

    private static Violation MixedWithOthers(Step step, NeedsAutocommit command)
    {
        var message =
            $"{command.Command} cannot run inside a transaction, and {step.Database.Tool.Name} refuses a migration "
            + "that has other statements too, unless mixed is set.";
        return new Violation(TableOfStatement(step), message)
        {
            IsWarning = true,
            Remedy = () => new Remedy(HelpFor(step, command, "Put it in a migration of its own.")),
        };
    }

    private static string HelpFor(Step step, NeedsAutocommit command, string help) =>
        command.Command.EndsWith("CONCURRENTLY", StringComparison.Ordinal)
            ? Autocommit.WithToolSetting(step, help)
            : help;

    private static Violation EndsOuterTransaction(Step step)
    {
        var remedy = new Remedy(Autocommit.AdviceOutsideBlock(step));
        var message = $"A DO block cannot end a transaction that it did not open, and {WhyInTransaction(step)}.";
        return new Violation(Target.None, message)
        {
            SqlState = SqlStates.InvalidTransactionTermination,
            IsWarning = step.Frame.IsGuarded,
            Remedy = () => remedy,
        };
    }

    private static Violation? UsesUncommittedLabel(Step step)
    {
        if (step.Database.Transaction.NewLabels.Count == 0)
        {
            return null;
        }

        foreach (var (type, label) in StepTyping.LabelsIn(step))
        {
            if (MustBeCommittedFirst(step, type, label))
            {
                return UncommittedLabel(step, type, label);
            }
        }

        return null;
    }

    private static bool MustBeCommittedFirst(Step step, EnumType type, string label)
    {
        var isUsableAtOnce =
            step.Database.PostgresVersion >= FirstVersionWithUsableNewLabels && step.Catalog.Uncommitted.Contains(type);
        return !isUsableAtOnce && step.Database.Transaction.NewLabels.Contains((type, label));
    }

    private static Violation UncommittedLabel(Step step, EnumType type, string label)
    {
        var column = step.Column?.Name ?? (step.Operation as AddColumn)?.Definition.Name;
        var target = step.Table is { } table ? Targets.Of(table) with { Column = column } : Targets.Of(type);
        var message =
            $"The value '{label}' of type {type.DisplayName} cannot be used in the transaction that adds it, "
            + $"and {WhyInTransaction(step)}.";
        const string Help = "Add the value in a migration that is committed before the one that uses it.";
        var fix = CommitFirst(step);
        return new Violation(target, message)
        {
            SqlState = SqlStates.UnsafeNewEnumValue,
            IsWarning = CheckedBody.Of(step) is { MayGoUnchecked: true },
            Remedy = () => new Remedy(Help, fix),
        };
    }

    /// <summary>The fix that commits the earlier statements before this one runs.</summary>
    private static Rewrite? CommitFirst(Step step)
    {
        if (step.Text is null || step.Frame.IsInBlock)
        {
            return null;
        }

        var markerHelps = step.Database.Tool.NoTransactionMarker is not null && Autocommit.RunsStatementsApart(step);
        return step.Database.Transaction.Opener switch
        {
            TransactionOpener.Written => new Rewrite { Before = ["COMMIT", "BEGIN"] },
            TransactionOpener.Query => new Rewrite { Before = ["COMMIT"] },
            _ => markerHelps ? Autocommit.Around(step, new Rewrite()) : null,
        };
    }

    private static string WhyInTransaction(Step step) =>
        step.Database.Transaction.Opener switch
        {
            TransactionOpener.Written => "this statement follows BEGIN",
            TransactionOpener.Tool => $"{step.Database.Tool.Name} runs this migration in one",
            TransactionOpener.Query =>
                $"{step.Database.Tool.Name} sends this migration as one query, which PostgreSQL runs as a transaction",
            _ => "a DO block is one",
        };

    private static Target TableOfStatement(Step step)
    {
        if (step.Site.Statement.Operations.OfType<TableOperation>().FirstOrDefault() is not { } operation)
        {
            return Target.None;
        }

        var name = operation.Table.Name;
        return step.Catalog.FindRelation(name) is { } table ? Targets.Of(table) : Targets.Of(step.Catalog, name);
    }
}
