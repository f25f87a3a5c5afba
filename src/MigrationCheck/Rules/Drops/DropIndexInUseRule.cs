using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Names;

namespace MigrationCheck.Rules.Drops;

/// <summary>Reports the drop of an index or key that a constraint still needs.</summary>
internal sealed class DropIndexInUseRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DropIndexInUse;

    public bool LooksAt(Operation operation) => operation is DropObjects or DropConstraint;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded)
        {
            return;
        }

        var violation = step.Operation switch
        {
            DropObjects { Objects: [{ Kind: ObjectKind.Index }, ..] } drop => CheckIndexes(step, drop),
            DropConstraint { Cascade: false } drop => CheckKey(step, drop),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? CheckKey(Step step, DropConstraint drop)
    {
        var constraint = step.Table?.FindConstraint(drop.Constraint);
        return constraint is { Index: not null } ? Dependents.InUse(step, [constraint]) : null;
    }

    private static Violation? CheckIndexes(Step step, DropObjects drop)
    {
        var indexes = drop.Objects.Select(step.Catalog.Find).OfType<TableIndex>().ToList();

        // Not even CASCADE drops an index that belongs to a constraint.
        foreach (var index in indexes)
        {
            if (index.Constraint is { } owner && step.SeemsThere(owner))
            {
                return OwnedByConstraint(step, drop, index, owner).WarningUnless(step.Catalog.IsCertain(owner));
            }
        }

        return drop.Cascade ? null : Dependents.InUse(step, indexes);
    }

    private static Violation OwnedByConstraint(Step step, DropObjects drop, TableIndex index, Constraint owner)
    {
        const string Help = "Drop the constraint, after any foreign key that references it; its index goes with it.";
        var message = $"Index {index.DisplayName} cannot be dropped on its own: it implements {owner.Description}.";
        var fix = DropFixes.DropConstraintInstead(step, drop, owner);
        return new Violation(Targets.Of(index), message) { Remedy = () => new Remedy(Help, fix) };
    }
}
