using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Transactions;

internal sealed class TransactionRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.NotInTransaction;

    public bool LooksAt(Operation operation) =>
        operation is NeedsAutocommit or TableOperation or CreateTable or CreateView or TransactionControl;

    public void Check(Step step, IOutcomes outcomes)
    {
        // Under a mere condition, such a command still fails whenever it runs.
        if (
            step.Frame.IsGuarded
            && (
                step.Operation is not (NeedsAutocommit or TransactionControl)
                || !step.Frame.IsInBlock
                || step.Frame.Catches.Count > 0
            )
        )
        {
            return;
        }

        if (step.Operation is NeedsAutocommit command && !Autocommit.IsOn(step))
        {
            var fix = Autocommit.Around(step, new Rewrite())
                is ({ Marker: not null } or { Before.Count: > 0 })
                    and var freed
                ? freed
                : null;
            var help = Autocommit.Advice(step);
            outcomes.Report(
                new Violation(TargetOf(step), $"{command.Command} cannot run inside a transaction, and {Reason(step)}.")
                {
                    Remedy = () => new Remedy(help, fix),
                }
            );
        }
        else if (
            step is
            {
                Operation: NeedsAutocommit mixed,
                Database: { Tool.RefusesMixing: true, Transaction: { IsMixed: true, MayMix: false } }
            }
        )
        {
            var message =
                $"{mixed.Command} cannot run inside a transaction, and {step.Database.Tool.Name} refuses a migration that has other statements too, unless mixed is set.";
            outcomes.Report(
                new Violation(TargetOf(step), message)
                {
                    IsWarning = true,
                    Remedy = () => new Remedy("Put it in a migration of its own."),
                }
            );
        }
        else if (
            step is
            {
                Operation: TransactionControl,
                Frame.IsInBlock: true,
                Database.Transaction.Opener: not TransactionOpener.None
            }
        )
        {
            var help = Autocommit.AdviceOutsideBlock(step);
            outcomes.Report(
                new Violation(
                    Target.None,
                    $"A DO block cannot end a transaction that it did not open, and {Reason(step)}."
                )
                {
                    IsWarning = step.Frame.IsGuarded,
                    Remedy = () => new Remedy(help),
                }
            );
        }
        else if (step.Database.Transaction.NewLabels.Count > 0 && UncommittedLabel(step) is var (type, label))
        {
            var fix =
                step.Text is null || step.Frame.IsInBlock
                    ? null
                    : step.Database.Transaction.Opener switch
                    {
                        TransactionOpener.Written => new Rewrite { Before = ["COMMIT", "BEGIN"] },
                        TransactionOpener.Query => new Rewrite { Before = ["COMMIT"] },
                        _ => step.Database.Tool.NoTransactionMarker is not null && Autocommit.RunsStatementsApart(step)
                            ? Autocommit.Around(step, new Rewrite())
                            : null,
                    };
            var target = step.Table is { } table
                ? Targets.Of(table) with
                {
                    Column = step.Column?.Name ?? (step.Operation as AddColumn)?.Definition.Name,
                }
                : Targets.Of(type);
            outcomes.Report(
                new Violation(
                    target,
                    $"The value '{label}' of type {type.DisplayName} cannot be used in the transaction that adds it, and {Reason(step)}."
                )
                {
                    Remedy = () =>
                        new Remedy("Add the value in a migration that is committed before the one that uses it.", fix),
                }
            );
        }
    }

    private static string Reason(Step step) =>
        step.Database.Transaction.Opener switch
        {
            TransactionOpener.Written => "this statement follows BEGIN",
            TransactionOpener.Tool => $"{step.Database.Tool.Name} runs this migration in one",
            TransactionOpener.Query =>
                $"{step.Database.Tool.Name} sends this migration as one query, which PostgreSQL runs as a transaction",
            _ => "a DO block is one",
        };

    private static Target TargetOf(Step step) =>
        step.Site.Statement.Operations.OfType<TableOperation>().FirstOrDefault() is { } change
            ? step.Catalog.FindRelation(change.Table.Name) is { } table
                ? Targets.Of(table)
                : Targets.Of(step.Catalog, change.Table.Name)
            : Target.None;

    // Since version 17, values added to a type that is itself new in the transaction can be used at once.
    private static (EnumType Type, string Label)? UncommittedLabel(Step step) =>
        EnumLiterals
            .In(step)
            .Where(use =>
                step.Database.Transaction.NewLabels.Contains(use)
                && !(step.Database.PostgresVersion >= 17 && step.Catalog.Uncommitted.Contains(use.Type))
            )
            .Cast<(EnumType, string)?>()
            .FirstOrDefault();
}
