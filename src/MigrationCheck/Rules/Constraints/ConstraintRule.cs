using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Constraints;

/// <summary>Reports a CHECK or foreign key that existing rows may violate.</summary>
internal sealed class ConstraintRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.ConstraintFails;

    public bool LooksAt(Operation operation) =>
        operation is AddConstraint { Index: null } or ValidateConstraint or AlterType or AddDomainCheck;

    public void Check(Step step, IOutcomes outcomes)
    {
        foreach (var violation in Rechecks.Of(step))
        {
            outcomes.Report(violation);
        }

        if (step.Table is not { } table || !step.Rows.MayHoldRows(table))
        {
            return;
        }

        if (step.Operation is ValidateConstraint validate && IsUnseen(step, table, validate))
        {
            outcomes.Report(UnseenConstraint(table, validate.Constraint));
            return;
        }

        if (ValidatedConstraint(step, table) is not { } constraint || Rechecks.IsCaught(step, constraint))
        {
            return;
        }

        if (!MayBeViolated(step, table, constraint))
        {
            var reason = $"every row of {table.DisplayName} already satisfies {constraint.Name}.";
            outcomes.Prove(
                Targets.Of(constraint),
                MayRestOnSeeds(step, constraint) ? Assumptions.SeededRows.Qualify(reason) : reason
            );
            return;
        }

        var preparation = Preparation.Of(step, SubjectsOf(constraint));
        outcomes.Report(Violated(step, constraint).After(preparation, "make every row satisfy it"));
    }

    /// <summary>The constraint that the step checks existing rows with. A new one is not in the catalog yet.</summary>
    private static Constraint? ValidatedConstraint(Step step, Table table)
    {
        if (step.Operation is AddConstraint { SkipsValidation: false } add && IsAboutSingleRows(add.Kind))
        {
            return new Constraint(table, add.NameOf(table), add.Kind, add.ColumnsOf(table))
            {
                Check = add.Check?.Bind(table),
                References = add.References?.Bind(step.Catalog),
                NoInherit = add.NoInherit,
            };
        }

        if (step.Operation is ValidateConstraint validate)
        {
            var existing = table.FindConstraint(validate.Constraint);
            return existing is { IsValid: false } && IsAboutSingleRows(existing.Kind) ? existing : null;
        }

        return null;
    }

    /// <summary>The history does not show the constraint, but it may have been made elsewhere.</summary>
    private static bool IsUnseen(Step step, Table table, ValidateConstraint validate) =>
        table.FindConstraint(validate.Constraint) is null
        && !step.Catalog.KnowsAllParts(table)
        && !step.Frame.Swallows(SqlStates.IntegrityConstraintViolation);

    // Only its name can tell which kind it is, and so which error it would raise.
    private static Violation UnseenConstraint(Table table, string name)
    {
        var isForeignKey = name.Contains("fk", StringComparison.OrdinalIgnoreCase);
        var message =
            $"Validating {name}, which the history does not show, fails if a row of {table.DisplayName} violates it.";
        return new Violation(Targets.Of(table, columns: [], name), message)
        {
            IsWarning = true,
            SqlState = isForeignKey ? SqlStates.ForeignKeyViolation : SqlStates.CheckViolation,
            Remedy = () => new Remedy("Repair the rows that violate it first."),
        };
    }

    /// <summary>Whether the deploy wrote values into a foreign key whose deployed target has seeded rows.</summary>
    private static bool MayRestOnSeeds(Step step, Constraint constraint)
    {
        if (constraint.References?.Table is not { } parent || step.Catalog.IsNew(parent))
        {
            return false;
        }

        var written = step.Rows.Of(constraint.Table).SelectMany(group => group.WrittenColumns);
        return step.Rows.Seeds.Of(parent).Count > 0
            && written.Intersect(constraint.Columns).Any(step.Rows.MayHoldValue);
    }

    private static bool IsAboutSingleRows(ConstraintKind kind) =>
        kind is ConstraintKind.Check or ConstraintKind.ForeignKey;

    private static bool MayBeViolated(Step step, Table table, Constraint constraint)
    {
        // Children inherit a CHECK, but only partitions inherit a foreign key.
        var ownRowsOnly = constraint.NoInherit || (constraint.Check is null && !table.IsPartitioned);
        return step.Rows.IsPossible(table, ownRowsOnly, (holder, group) =>
            Terms.IsNotTrue(step.Rows.Accepts(AsInheritedBy(holder, constraint), group))
        );
    }

    /// <summary>The same constraint on the columns of a child table.</summary>
    private static Constraint AsInheritedBy(Table holder, Constraint constraint)
    {
        if (holder == constraint.Table)
        {
            return constraint;
        }

        var columns = constraint.Columns.Select(column => Step.ColumnOf(holder, column.Name));
        return new Constraint(holder, constraint.Name, constraint.Kind, [.. columns])
        {
            Check = constraint.Check?.For(holder),
            References = constraint.References,
        };
    }

    /// <summary>The tables and columns by whose change a deploy can make the rows satisfy the constraint.</summary>
    private static List<CatalogObject> SubjectsOf(Constraint constraint)
    {
        List<CatalogObject> subjects = [constraint.Table, .. constraint.Columns];
        if (constraint.References is { } parent)
        {
            subjects.AddRange([parent.Table, .. parent.Columns]);
        }

        return subjects;
    }

    private static Violation Violated(Step step, Constraint constraint)
    {
        var fix = step.Operation is AddConstraint add
            ? LateValidation.Of(step, add, constraint.Name, validatesLater: true)
            : null;
        var help = fix is null
            ? "Repair the rows that violate it first."
            : "Add it NOT VALID, so that it holds for new rows only; repair the old ones, then validate it.";
        return new Violation(Targets.Of(constraint), Message(constraint))
        {
            SqlState = constraint.References is null ? SqlStates.CheckViolation : SqlStates.ForeignKeyViolation,
            Columns = constraint.Columns,
            Preflight = ConstraintPreflights.HasViolatingRow(step, constraint),
            Remedy = () => new Remedy(help, fix),
        };
    }

    private static string Message(Constraint constraint)
    {
        var table = constraint.Table.DisplayName;
        if (constraint.References is not { } reference)
        {
            return $"Check constraint {constraint.Name} fails if an existing row of {table} does not satisfy it.";
        }

        var columns = string.Join(", ", constraint.Columns.Select(column => column.Name));
        return $"Foreign key {constraint.Name} fails if a row of {table} has a value in ({columns}) "
            + $"that is not in {reference.Table.DisplayName}.";
    }
}
