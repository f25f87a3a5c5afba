using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Drops;

internal sealed class DropIndexInUseRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DropIndexInUse;

    public bool LooksAt(Operation operation) => operation is DropObjects or DropConstraint;

    public void Check(Step step, IOutcomes outcomes)
    {
        var violation = step.Operation switch
        {
            _ when step.Frame.IsGuarded => null,
            DropObjects { Objects: [{ Kind: ObjectKind.Index }, ..] } drop => DropIndexes(step, drop),
            DropConstraint { Cascade: false } drop
                when step.Table?.FindConstraint(drop.Constraint) is { Index: not null } key => Dependents.InUse(
                step,
                [key]
            ),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? DropIndexes(Step step, DropObjects drop)
    {
        var indexes = drop.Objects.Select(step.Catalog.Find).OfType<TableIndex>().ToList();
        if (
            indexes.Find(index => index.Constraint is { } owner && step.Catalog.IsCertain(owner))
            is not { Constraint: { } constraint } owned
        )
        {
            return drop.Cascade ? null : Dependents.InUse(step, indexes);
        }

        var fix =
            step.Text is { } text && drop.Objects.Count == 1 && new DropPlan([constraint]).Blockers.Count == 0
                ? Rewrite.Replacing(text, Rewrite.DropConstraint(constraint))
                : null;
        return new Violation(
            Targets.Of(owned),
            $"Index {owned.DisplayName} cannot be dropped on its own: it implements {constraint.Description}."
        )
        {
            Remedy = () =>
                new Remedy(
                    "Drop the constraint, after any foreign key that references it; its index goes with it.",
                    fix
                ),
        };
    }
}
