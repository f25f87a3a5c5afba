using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.Constraints;

/// <summary>Writes the SQL that finds the rows that share a key, and the SQL that deletes them.</summary>
internal static class UniquePreflightAndFix
{
    /// <summary>Asks whether two deployed rows share the key.</summary>
    public static string? HasDuplicates(Step step, UniqueKey key)
    {
        var expressions = key.Shape.Keys.Select(part => part.Expression).Append(key.Shape.Where);
        if (key.Columns.Count == 0 || !expressions.All(expression => Preflights.CanRun(step, expression)))
        {
            return null;
        }

        if (DeployedTables.Untouched(step, key.Table, [.. key.Shape.Reads.Distinct()]) is not { } source)
        {
            return null;
        }

        return Preflights.Exists(
            $"SELECT 1 FROM {source}{WhereClause(key)} GROUP BY {KeyList(key)} HAVING count(*) > 1"
        );
    }

    /// <summary>Deletes all but one of the rows that share the key.</summary>
    public static Rewrite? DeleteDuplicates(Step step, UniqueKey key)
    {
        if (step.Text is null || !CanDeleteDuplicates(step, key))
        {
            return null;
        }

        var table = key.Table.SqlName;
        var position = $"row_number() OVER (PARTITION BY {KeyList(key)})";
        var numbered = $"SELECT ctid, {position} AS n FROM {table}{WhereClause(key)}";
        var repeats = $"SELECT ctid FROM ({numbered}) AS repeated WHERE n > 1";
        return new Rewrite { Before = [$"DELETE FROM {table} WHERE ctid IN (\n  {repeats})"] };
    }

    /// <summary>Whether a foreign key points at the table's rows, which then cannot simply go.</summary>
    public static bool IsReferenced(Table table) =>
        table.ReferencingKeys.Any() || (table.IsPartition && IsReferenced(table.Parents[0]));

    private static bool CanDeleteDuplicates(Step step, UniqueKey key)
    {
        // A ctid is not unique across partitions or child tables.
        if (key.Columns.Count == 0 || key.Table.IsPartitioned || key.Table.Children.Count > 0)
        {
            return false;
        }

        // A table that the history never creates may be referenced by others that it does not show.
        if (key.Table.IsAssumed || IsReferenced(key.Table))
        {
            return false;
        }

        // Duplicates that the deploy made itself are no reason to delete rows.
        return !key.Columns.Exists(step.Catalog.IsNew) && !key.Columns.Exists(step.Database.Deploy.Retyped.Contains);
    }

    private static IEnumerable<string> KeyExpressions(UniqueKey key) =>
        key.Shape.Keys.Select(part => part.Column?.SqlName ?? part.ToString());

    private static string KeyList(UniqueKey key) => string.Join(", ", KeyExpressions(key));

    /// <summary>Picks the rows that can collide, with a leading space; empty when all of them can.</summary>
    private static string WhereClause(UniqueKey key)
    {
        var conditions = new List<string>();
        if (!key.Shape.NullsNotDistinct)
        {
            conditions.AddRange(KeyExpressions(key).Select(expression => $"{expression} IS NOT NULL"));
        }

        if (key.Shape.Where is { } predicate)
        {
            conditions.Add($"({predicate})");
        }

        return conditions.Count == 0 ? "" : $" WHERE {string.Join(" AND ", conditions)}";
    }
}
