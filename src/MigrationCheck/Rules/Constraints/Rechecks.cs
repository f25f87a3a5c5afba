using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Constraints;

/// <summary>The checks that PostgreSQL runs on existing rows when a column's type or its domain changes.</summary>
internal static class Rechecks
{
    public static IEnumerable<Violation> Of(Step step)
    {
        if (step is { Operation: AlterType change, Column: { } column })
        {
            return OfNewType(step, column, change) is { } violation ? [violation] : [];
        }

        return step.Operation is AddDomainCheck add ? OfNewDomainCheck(step, add) : [];
    }

    /// <summary>Whether an exception handler around the step swallows a violation of the constraint.</summary>
    public static bool IsCaught(Step step, Constraint constraint)
    {
        var isForeignKey = constraint.References is not null;
        return step.Frame.Swallows(isForeignKey ? SqlStates.ForeignKeyViolation : SqlStates.CheckViolation);
    }

    private static Violation? OfNewType(Step step, Column column, AlterType change)
    {
        RowGroup Convert(RowGroup group) => group.With(column, change.ConvertedValue(step.Rows, column.Table, group));

        if (change.Converts && BrokenConstraint(step, column, Convert) is { } broken)
        {
            return ViolatedByUsing(column, broken);
        }

        var type = step.Catalog.Resolve(change.Type);
        var checks = DomainChecks.Of(type).ToList();
        if (!MayFailDomainChecks(step, column, checks, Convert))
        {
            return null;
        }

        var message = $"{column.DisplayName} changes to domain {type}, which fails if a value does not pass its check.";

        var preflight = ConstraintPreflights.HasValueOutsideDomain(step, column, checks);
        return OutsideDomain(step, column, message, preflight);
    }

    private static Constraint? BrokenConstraint(Step step, Column column, Func<RowGroup, RowGroup> convert)
    {
        var rechecked = column.Constraints.Where(constraint =>
            constraint is { IsValid: true, Kind: ConstraintKind.Check or ConstraintKind.ForeignKey }
            && !IsCaught(step, constraint)
        );
        return rechecked.FirstOrDefault(constraint =>
            step.Rows.IsPossible(column.Table, only: true, (_, group) =>
                Terms.IsNotTrue(step.Rows.Accepts(constraint, convert(group)))
            )
        );
    }

    private static Violation ViolatedByUsing(Column column, Constraint constraint)
    {
        const string Help =
            "Make USING give values that satisfy it, or drop the constraint first and add the one that should hold.";
        var message =
            $"Changing the type of {column.DisplayName} checks {constraint.Name} again, "
            + "which fails if USING gives a value that violates it.";
        var sqlState = constraint.References is null ? SqlStates.CheckViolation : SqlStates.ForeignKeyViolation;
        return new Violation(Targets.Of(column), message) { SqlState = sqlState, Remedy = () => new Remedy(Help) };
    }

    private static IEnumerable<Violation> OfNewDomainCheck(Step step, AddDomainCheck add)
    {
        if (add.Constraint is not { SkipsValidation: false, Check: { } check })
        {
            yield break;
        }

        if (step.Catalog.FindType(add.Domain) is not { } domain)
        {
            yield break;
        }

        var failingColumns = domain
            .ScalarColumns.Where(column => !column.Table.IsPartition)
            .Where(column => MayFailDomainChecks(step, column, [check], convert: group => group))
            .ToList();
        foreach (var column in failingColumns)
        {
            var message =
                $"The new check of domain {domain.DisplayName} fails "
                + $"if a value of {column.DisplayName} does not pass it.";
            yield return OutsideDomain(
                step,
                column,
                message,
                ConstraintPreflights.HasValueOutsideDomain(step, column, [check])
            );
        }
    }

    /// <summary>Whether a value that passes the checks of the column's present type may fail the new ones.</summary>
    private static bool MayFailDomainChecks(
        Step step,
        Column column,
        List<WrittenExpr> newChecks,
        Func<RowGroup, RowGroup> convert
    )
    {
        if (newChecks.Count == 0 || step.Frame.Swallows(SqlStates.CheckViolation))
        {
            return false;
        }

        return step.Rows.IsPossible(column.Table, only: true, (_, group) =>
        {
            var passesOld = DomainChecks.Accept(step.Rows, DomainChecks.Of(column.Type), column, group);
            var passesNew = DomainChecks.Accept(step.Rows, newChecks, column, convert(group));
            return Terms.And(passesOld, Terms.Not(passesNew));
        });
    }

    private static Violation OutsideDomain(Step step, Column column, string message, PreflightQuery? preflight)
    {
        var violation = new Violation(Targets.Of(column), message)
        {
            Preflight = preflight,
            Remedy = () => new Remedy("Repair the rows that violate it first."),
        };
        return violation.After(Preparation.Of(step, [column]), "leave only values that pass");
    }
}
