using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.Constraints;

/// <summary>Writes the preflight queries that look for rows that violate a CHECK, foreign key or domain.</summary>
internal static class ConstraintPreflights
{
    public static string? HasViolatingRow(Step step, Constraint constraint)
    {
        if (constraint.References is { } reference)
        {
            return HasOrphan(step, constraint, reference);
        }

        if (!Preflights.CanRun(step, constraint.Check))
        {
            return null;
        }

        return Preflights.AnyRow(step, constraint.Table, constraint.Columns, $"NOT ({constraint.Check})");
    }

    /// <summary>Asks whether a value of the column fails one of a domain's checks.</summary>
    public static string? HasValueOutsideDomain(Step step, Column column, List<WrittenExpr> checks)
    {
        if (!checks.TrueForAll(check => Preflights.CanRun(step, new BoundExpr(check, []))))
        {
            return null;
        }

        if (DeployedTables.Untouched(step, column.Table, [column]) is not { } source)
        {
            return null;
        }

        // A domain's check refers to VALUE, so the column gets that name.
        var values = $"SELECT {column.SqlName} AS value FROM {source}";
        var failsCheck = string.Join(" OR ", checks.Select(check => $"NOT ({check.Text})"));
        return Preflights.Exists($"SELECT 1 FROM ({values}) AS deployed WHERE {failsCheck}");
    }

    private static string? HasOrphan(Step step, Constraint key, Reference reference)
    {
        if (DeployedTables.Untouched(step, key.Table, key.Columns, alias: "child") is not { } child)
        {
            return null;
        }

        // A key with a NULL in it is not checked. With MATCH FULL, that is only so when all of it is NULL.
        var childColumns = key.Columns.Select(column => $"child.{column.SqlName}").ToList();
        var connective = reference.Options.MatchFull ? " OR " : " AND ";
        var isChecked = string.Join(connective, childColumns.Select(name => $"{name} IS NOT NULL"));
        if (!step.Rows.MayHoldRows(reference.Table))
        {
            return Preflights.Exists($"SELECT 1 FROM {child} WHERE {isChecked}");
        }

        if (reference.Columns.Count != childColumns.Count || !HoldOriginalValues(step, reference.Columns))
        {
            return null;
        }

        if (DeployedTables.Untouched(step, reference.Table, reference.Columns, alias: "parent") is not { } parent)
        {
            return null;
        }

        var equalities = reference.Columns.Zip(childColumns, (column, name) => $"parent.{column.SqlName} = {name}");
        var matchingParents = $"SELECT 1 FROM {parent} WHERE {string.Join(" AND ", equalities)}";
        return Preflights.Exists($"SELECT 1 FROM {child} WHERE ({isChecked}) AND NOT EXISTS ({matchingParents})");
    }

    private static bool HoldOriginalValues(Step step, IReadOnlyList<Column> columns) =>
        columns.All(column => step.Rows.ContentOf(column).Version == 0);
}
