using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;

namespace MigrationCheck.Rules.Preflight;

/// <summary>Writes the read-only queries that ask the database, before the deploy, if a statement would fail.</summary>
/// <remarks>Every writer of such a query returns null when the deployed rows cannot answer the question.</remarks>
internal static class Preflights
{
    public const string AlwaysFails = "SELECT true AS would_fail;";

    public static string Exists(string query) => $"SELECT EXISTS ({query}) AS would_fail;";

    /// <summary>Asks whether the table has a row or, for a new table, whether the one that fills it does.</summary>
    public static string? HasRows(Step step, Table table)
    {
        var groups = step.Rows.Of(table);
        var source = step.Catalog.IsNew(table) ? DeployedSourceOfRows(step, table, groups) : table;
        if (source is not null)
        {
            return Exists($"SELECT 1 FROM {DeployedTables.Name(step, source)}");
        }

        var deployInsertsRow = groups.Any(group => group.IsSingleRow);
        return deployInsertsRow ? AlwaysFails : null;
    }

    /// <summary>Asks whether a row meets a condition on columns that the deploy has not written to.</summary>
    public static string? AnyRow(Step step, Table table, IReadOnlyList<Column> columns, string condition)
    {
        var source = DeployedTables.Untouched(step, table, columns);
        return source is null ? null : Exists($"SELECT 1 FROM {source} WHERE {condition}");
    }

    /// <summary>Whether an expression can be run before the deploy, because all that it uses exists then.</summary>
    public static bool CanRun(Step step, BoundExpr? expression)
    {
        if (expression is null)
        {
            return true;
        }

        if (expression.Needs(step.Catalog).Any(needed => step.Catalog.IsNew(needed) || HasNewLabel(step, needed)))
        {
            return false;
        }

        return expression.Columns.All(read => read.Name == read.Column.Name && !HasNewEnumType(step, read.Column));
    }

    /// <summary>The deployed table that a new one is copied from, or that has become its child.</summary>
    private static Table? DeployedSourceOfRows(Step step, Table table, IReadOnlyList<RowGroup> groups)
    {
        var copied = groups.Select(group => group.CopiedFrom);
        var descendants = table.WithDescendants().Skip(1);
        return copied.Concat(descendants).FirstOrDefault(other => other is not null && !step.Catalog.IsNew(other));
    }

    private static bool HasNewLabel(Step step, CatalogObject type) =>
        step.Database.Transaction.NewLabels.Any(label => label.Type == type);

    private static bool HasNewEnumType(Step step, Column column) =>
        column.Type?.Enum is { } type && step.Catalog.IsNew(type);
}
