using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Checks changes to constraints that a table shares with its parents or children.</summary>
internal sealed class InheritedConstraintCheck : FamilyCheck
{
    private const int FirstVersionWithNotValidPartitionedKeys = 18;

    public override bool LooksAt(Operation operation) => operation is AddConstraint or ConstraintOperation;

    protected override IEnumerable<Objection> Objections(Step step)
    {
        if (step.Table is not { } table)
        {
            return [];
        }

        var objection = step.Operation switch
        {
            AddConstraint { Kind: ConstraintKind.Check } add => OfNewCheck(step, table, add),
            AddConstraint { Kind: ConstraintKind.ForeignKey } add when table.IsPartitioned => OfNewForeignKey(
                step,
                table,
                add
            ),
            ConstraintOperation change when table.FindConstraint(change.Constraint) is { } constraint => OfChange(
                step,
                constraint
            )
                ?.Given(constraint),
            _ => null,
        };
        return objection is null ? [] : [objection.Given(table)];
    }

    private static Objection? OfNewCheck(Step step, Table table, AddConstraint add)
    {
        if (!add.NoInherit)
        {
            return OnlyParent.Refusal(step, $"a new CHECK on {table.DisplayName}");
        }

        var message = $"a CHECK on {table.DisplayName} cannot be NO INHERIT, because the table is partitioned";
        return table.IsPartitioned ? Objection.BadTable(message, "Leave out NO INHERIT.") : null;
    }

    private static Objection? OfNewForeignKey(Step step, Table table, AddConstraint add)
    {
        var subject = $"a foreign key on the partitioned {table.Description}";
        if (step.Only)
        {
            return Objection.WrongKind($"{subject} cannot be added with ONLY", "Leave out ONLY.");
        }

        if (add.SkipsValidation && step.Database.PostgresVersion < FirstVersionWithNotValidPartitionedKeys)
        {
            return Objection.WrongKind(
                $"{subject} cannot be NOT VALID before PostgreSQL 18",
                "Add and validate the key on each partition, and then add it to this table."
            );
        }

        return null;
    }

    private static Objection? OfChange(Step step, Constraint constraint)
    {
        var isInheritableCheck = constraint is { Kind: ConstraintKind.Check, NoInherit: false };
        return step.Operation switch
        {
            DropConstraint => Inherited(constraint, "dropped"),
            RenameConstraint when isInheritableCheck => OnlyParent.Refusal(step, $"renaming {constraint.Name}")
                ?? Inherited(constraint, "renamed"),
            ValidateConstraint when isInheritableCheck && !constraint.IsValid => OnlyParent.Refusal(
                step,
                $"validating {constraint.Name}"
            ),
            _ => null,
        };
    }

    private static Objection? Inherited(Constraint constraint, string change)
    {
        if (OriginalOf(constraint) is not { } original)
        {
            return null;
        }

        var parent = original.Table.DisplayName;
        var message = $"{constraint.Description} is inherited from {parent}, so it cannot be {change} on its own";
        return Objection.BadTable(message, $"Make the change to {original.Name} on {parent}.").Given(original);
    }

    private static Constraint? OriginalOf(Constraint constraint)
    {
        if (constraint.Kind == ConstraintKind.NotNull)
        {
            var ofParents = constraint.Columns[0].Originals.Select(column => column.NotNull);
            return ofParents.FirstOrDefault(notNull => notNull is { NoInherit: false });
        }

        var wholeIndex = constraint.Index?.Uses.OfType<TableIndex>().FirstOrDefault();
        return wholeIndex?.Constraint ?? constraint.Originals.FirstOrDefault();
    }
}
