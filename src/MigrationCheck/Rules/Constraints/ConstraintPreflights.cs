using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Projections;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.Constraints;

/// <summary>Writes the preflight queries that look for rows that violate a key, CHECK or domain.</summary>
internal static class ConstraintPreflights
{
    public static PreflightQuery? HasDuplicates(Step step, UniqueKey key)
    {
        if (key.Columns.Count == 0 || !KeyQuestions.CanAsk(step, key.Shape))
        {
            return null;
        }

        var rows = Preflights.RowsOf(step, key.Table);
        var query = Preflights.Ask(step, KeyQuestions.HasDuplicates(rows, key.Table, key.Shape));

        // After a change of type, the values are compared as the new type has them, which the query only imitates.
        var isImitated = step.Operation is AlterType || (step.Only && key.Table.IsPartitioned);
        return isImitated ? Preflights.OnlyShown(query) : query;
    }

    public static PreflightQuery? HasViolatingRow(Step step, Constraint constraint)
    {
        if (constraint.References is { } reference)
        {
            var isEmpty = step.Catalog.IsNew(reference.Table) && !step.Rows.MayHoldRows(reference.Table);
            var parents = isEmpty ? null : Preflights.RowsOf(step, reference.Table);
            var children = Preflights.RowsOf(step, constraint.Table);
            return Preflights.Ask(step, KeyQuestions.HasOrphan(children, parents, constraint, reference));
        }

        if (!Preflights.CanRun(step, constraint.Check))
        {
            return null;
        }

        var rows = Preflights.RowsOf(step, constraint.Table);
        var query = Preflights.Ask(step, Preflights.AnyFailing(rows, constraint.Table, constraint));
        return constraint.NoInherit && constraint.Table.Children.Count > 0 ? Preflights.OnlyClearing(query) : query;
    }

    /// <summary>Asks whether a value of the column fails one of a domain's checks.</summary>
    public static PreflightQuery? HasValueOutsideDomain(Step step, Column column, List<WrittenExpr> checks)
    {
        var rows = Preflights.RowsOf(step, column.Table);
        if (step.Operation is AlterType && ColumnProjections.Of(step, column.Table) is { } change)
        {
            var values = new Dictionary<string, SqlPiece> { [change.Column] = change.Value };
            rows = new ComputedRows(rows, new RowScope(column.Table.Name), values);
        }

        return IsOutsideDomain(step, rows, column, checks) is { } question ? Preflights.Ask(step, question) : null;
    }

    /// <summary>Whether one of some rows has a value in the column that fails one of a domain's checks.</summary>
    public static Question? IsOutsideDomain(Step step, RowSet rows, Column column, List<WrittenExpr> checks)
    {
        if (!checks.TrueForAll(check => Preflights.CanRun(step, new BoundExpr(check, []))))
        {
            return null;
        }

        var failsCheck = string.Join(" OR ", checks.Select(check => $"NOT ({check.Text})"));
        return draft =>
        {
            // A domain's check refers to VALUE, so the column gets that name.
            var values = $"SELECT {column.SqlName} AS value FROM {draft.From(rows, [column.Name], column.Table.Name)}";
            return Preflights.Exists($"SELECT 1 FROM ({values}) AS deployed WHERE {failsCheck}");
        };
    }
}
