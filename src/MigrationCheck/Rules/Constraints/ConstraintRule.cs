using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.Constraints;

internal sealed class ConstraintRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.ConstraintFails;

    public bool LooksAt(Operation operation) =>
        operation is AddConstraint { Index: null } or ValidateConstraint or AlterType or AddDomainCheck;

    public void Check(Step step, IOutcomes outcomes)
    {
        var rechecked = step.Operation switch
        {
            AlterType change when step.Column is { } column && Rechecks.OfType(step, column, change) is { } violation =>
                [violation],
            AddDomainCheck add => Rechecks.OfDomain(step, add),
            _ => [],
        };
        foreach (var violation in rechecked)
        {
            outcomes.Report(violation);
        }

        if (
            step.Table is not { } table
            || !step.Rows.MayHoldRows(table)
            || Validated(step, table) is not { } constraint
            || Rechecks.IsCaught(step, constraint)
        )
        {
            return;
        }

        var ownRowsOnly = constraint.NoInherit || (constraint.Check is null && !table.IsPartitioned);
        if (
            !step.Rows.IsPossible(table, ownRowsOnly, (holder, group) =>
                Terms.IsNotTrue(step.Rows.Accepts(On(holder, constraint), group))
            )
        )
        {
            outcomes.Prove(
                Targets.Of(constraint),
                $"every row of {table.DisplayName} already satisfies {constraint.Name}."
            );
        }
        else if (
            !(
                constraint.References is { } parent
                    ? ForeignKeyPreparation.IsSeen(step, constraint, parent)
                    : Preparation.ForCheck(step, constraint)
            )
        )
        {
            outcomes.Report(Report(step, constraint));
        }
    }

    /// <summary>The constraint against which the step checks existing rows; a new one is not in the catalog yet.</summary>
    private static Constraint? Validated(Step step, Table table) =>
        step.Operation switch
        {
            AddConstraint { Kind: ConstraintKind.Check or ConstraintKind.ForeignKey, SkipsValidation: false } add =>
                new Constraint(table, add.NameOf(table), add.Kind, add.ColumnsOf(table))
                {
                    Check = add.Check?.Bind(table),
                    References = add.References?.Bind(step.Catalog),
                    NoInherit = add.NoInherit,
                },
            ValidateConstraint validate
                when table.FindConstraint(validate.Constraint)
                    is { IsValid: false, Kind: ConstraintKind.Check or ConstraintKind.ForeignKey } existing => existing,
            _ => null,
        };

    private static Constraint On(Table holder, Constraint constraint) =>
        holder == constraint.Table
            ? constraint
            : new Constraint(
                holder,
                constraint.Name,
                constraint.Kind,
                [.. constraint.Columns.Select(column => Step.ColumnOf(holder, column.Name))]
            )
            {
                Check = constraint.Check?.For(holder),
                References = constraint.References,
            };

    private static Violation Report(Step step, Constraint constraint)
    {
        var table = constraint.Table;
        var columns = string.Join(", ", constraint.Columns.Select(column => column.Name));
        var message = constraint.References is { } reference
            ? $"Foreign key {constraint.Name} fails if a row of {table.DisplayName} has a value in ({columns}) that is not in {reference.Table.DisplayName}."
            : $"Check constraint {constraint.Name} fails if an existing row of {table.DisplayName} does not satisfy it.";
        var fix = step.Operation is AddConstraint add
            ? LateValidation.Of(step, add, constraint.Name, validatesLater: true)
            : null;
        return new Violation(Targets.Of(constraint), message)
        {
            Columns = constraint.Columns,
            Preflight = constraint.References is null
                ? Preflights.CanRun(step, constraint.Check)
                    ? Preflights.AnyRow(step, table, constraint.Columns, $"NOT ({constraint.Check})")
                    : null
                : Orphans(step, constraint, constraint.References),
            Remedy = () =>
                new Remedy(
                    fix is null
                        ? "Repair the rows that violate it first."
                        : "Add it NOT VALID, so that it holds for new rows only; repair the old ones, then validate it.",
                    fix
                ),
        };
    }

    private static string? Orphans(Step step, Constraint key, Reference reference)
    {
        var names = key.Columns.Select(column => $"child.{column.SqlName}").ToList();
        var hasValue = string.Join(
            reference.Options.MatchFull ? " OR " : " AND ",
            names.Select(name => $"{name} IS NOT NULL")
        );
        if (Preflights.Untouched(step, key.Table, key.Columns, "child") is not { } child)
        {
            return null;
        }

        if (!step.Rows.MayHoldRows(reference.Table))
        {
            return Preflights.Exists($"SELECT 1 FROM {child} WHERE {hasValue}");
        }

        var matches = string.Join(
            " AND ",
            reference.Columns.Zip(names, (column, name) => $"parent.{column.SqlName} = {name}")
        );
        return
            reference.Columns.Count == names.Count
            && reference.Columns.All(column => step.Rows.ContentOf(column).Version == 0)
            && Preflights.Untouched(step, reference.Table, reference.Columns, "parent") is { } parent
            ? Preflights.Exists(
                $"SELECT 1 FROM {child} WHERE ({hasValue}) AND NOT EXISTS (SELECT 1 FROM {parent} WHERE {matches})"
            )
            : null;
    }
}
