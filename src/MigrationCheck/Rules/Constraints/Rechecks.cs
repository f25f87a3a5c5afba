using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.Constraints;

/// <summary>The checks that PostgreSQL runs on existing rows when a column's type changes, or its domain does.</summary>
internal static class Rechecks
{
    public static bool IsCaught(Step step, Constraint constraint) =>
        step.Frame.Swallows(
            constraint.References is null ? ErrorConditions.CheckViolation : ErrorConditions.ForeignKeyViolation
        );

    public static Violation? OfType(Step step, Column column, AlterType change)
    {
        if (Preparation.ForConversion(change))
        {
            return null;
        }

        RowGroup Converted(RowGroup group) => group.With(column, change.ConvertedValue(step.Rows, column.Table, group));
        var broken = column.Constraints.FirstOrDefault(constraint =>
            change.Converts
            && constraint is { Holds: true, Kind: ConstraintKind.Check or ConstraintKind.ForeignKey }
            && step.Catalog.IsCertain(constraint)
            && !IsCaught(step, constraint)
            && step.Rows.IsPossible(column.Table, only: true, (_, group) =>
                Terms.IsNotTrue(step.Rows.Accepts(constraint, Converted(group)))
            )
        );
        if (broken is not null)
        {
            return new Violation(
                Targets.Of(column),
                $"Changing the type of {column.DisplayName} checks {broken.Name} again, which fails if USING gives a value that violates it."
            )
            {
                Remedy = () =>
                    new Remedy(
                        "Make USING give values that satisfy it, or drop the constraint first and add the one that should hold."
                    ),
            };
        }

        var type = step.Catalog.Resolve(change.Type);
        return Refuses(step, column, [.. DomainChecks.Of(type)], Converted)
            ? OutsideDomain(
                step,
                column,
                $"{column.DisplayName} changes to domain {type}, which fails if a value does not pass its check.",
                change.Using is null ? [.. DomainChecks.Of(type)] : []
            )
            : null;
    }

    public static IEnumerable<Violation> OfDomain(Step step, AddDomainCheck add) =>
        add.Constraint is { SkipsValidation: false, Check: { } check }
        && step.Catalog.FindType(add.Domain) is { } domain
            ? domain
                .ScalarColumns.Where(column =>
                    !column.Table.IsPartition && Refuses(step, column, [check], group => group)
                )
                .ToList()
                .Select(column =>
                    OutsideDomain(
                        step,
                        column,
                        $"The new check of domain {domain.DisplayName} fails if a value of {column.DisplayName} does not pass it.",
                        [check]
                    )
                )
            : [];

    private static bool Refuses(
        Step step,
        Column column,
        List<WrittenExpr> checks,
        Func<RowGroup, RowGroup> converted
    ) =>
        checks.Count > 0
        && !step.Frame.Swallows(ErrorConditions.CheckViolation)
        && !step.Database.Deploy.Intentions.PerhapsCleaned.Contains(column)
        && step.Rows.IsPossible(column.Table, only: true, (_, group) =>
            Terms.And(
                DomainChecks.Accept(step.Rows, DomainChecks.Of(column.Type), column, group),
                Terms.Not(DomainChecks.Accept(step.Rows, checks, column, converted(group)))
            )
        );

    /// <param name="checks">Those that a query can try on the deployed values.</param>
    private static Violation OutsideDomain(Step step, Column column, string message, List<WrittenExpr> checks) =>
        new(Targets.Of(column), message)
        {
            Preflight =
                checks.Count > 0
                && checks.TrueForAll(check => Preflights.CanRun(step, new BoundExpr(check, [])))
                && Preflights.Untouched(step, column.Table, [column]) is { } source
                    ? Preflights.Exists(
                        $"SELECT 1 FROM (SELECT {column.SqlName} AS value FROM {source}) AS deployed WHERE {string.Join(" OR ", checks.Select(check => $"NOT ({check.Text})"))}"
                    )
                    : null,
            Remedy = () => new Remedy("Repair the rows that violate it first."),
        };
}
