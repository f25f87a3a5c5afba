using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Preflight;

/// <summary>Writes the FROM items of preflight queries, which run while everything still has its old name.</summary>
internal static class DeployedTables
{
    /// <summary>The table's name before the deploy, as SQL.</summary>
    public static string Name(Step step, Table table) => Identifier.Quote(step.Database.Deploy.DeployedName(table));

    /// <summary>The column's name before the deploy, as SQL.</summary>
    public static string Name(Step step, Column column) => Identifier.Quote(step.Database.Deploy.DeployedName(column));

    /// <summary>Like <see cref="FromItem"/>, but null when the deploy has updated one of the columns.</summary>
    public static string? Untouched(Step step, Table table, IReadOnlyList<Column> columns, string? alias = null)
    {
        var isUpdated = columns.Any(step.Database.Deploy.Intentions.Backfills.ContainsKey);
        return isUpdated ? null : FromItem(step, table, columns, alias);
    }

    /// <summary>
    /// The deployed table under the names that the step uses. After <c>RENAME mail TO email</c>, for example, it is
    /// <c>(SELECT mail AS email FROM users) AS users</c>.
    /// </summary>
    /// <returns>Null when the table is new, or the values of a column cannot be selected from it.</returns>
    public static string? FromItem(Step step, Table table, IReadOnlyList<Column> columns, string? alias)
    {
        var deploy = step.Database.Deploy;
        if (step.Catalog.IsNew(table) || columns.Any(deploy.Retyped.Contains))
        {
            return null;
        }

        var deployedName = Name(step, table);
        var shownAs = Identifier.Quote(alias ?? table.Name);
        if (!columns.Any(column => IsNewOrRenamed(step, column)))
        {
            var needsAlias = alias is not null || deploy.WasRenamed(table);
            return needsAlias ? $"{deployedName} AS {shownAs}" : deployedName;
        }

        var outputs = columns.Select(column => Output(step, column)).ToList();
        return outputs.Contains(null)
            ? null
            : $"(SELECT {string.Join(", ", outputs)} FROM {deployedName}) AS {shownAs}";
    }

    public static bool IsNewOrRenamed(Step step, CatalogObject item) =>
        step.Catalog.IsNew(item) || step.Database.Deploy.WasRenamed(item);

    /// <summary>The item of a select list that gives the column's value under its present name.</summary>
    private static string? Output(Step step, Column column)
    {
        var value = step.Catalog.IsNew(column) ? InitialValue(step, column) : Name(step, column);
        if (value is null)
        {
            return null;
        }

        return value == column.SqlName ? value : $"{value} AS {column.SqlName}";
    }

    /// <summary>The constant that a new column holds in the existing rows, if a query can spell it.</summary>
    private static string? InitialValue(Step step, Column column)
    {
        if (column.Type is not { } type)
        {
            return null;
        }

        if (type.Definition is { } definition && step.Catalog.IsNew(definition))
        {
            return null;
        }

        if (!column.FillsItself)
        {
            return column.RejectsNull ? null : $"NULL::{type}";
        }

        return column.Default?.Value is { Tree.WithoutCasts: Literal } constant ? $"({constant})::{type}" : null;
    }
}
