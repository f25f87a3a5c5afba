using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.Constraints;

/// <summary>Writes the SQL that deletes the rows that share a key.</summary>
internal static class DuplicateFixes
{
    /// <summary>Deletes all but one of the rows that share the key.</summary>
    public static Rewrite? DeleteDuplicates(Step step, UniqueKey key)
    {
        if (step.Text is null || !CanDeleteDuplicates(step, key))
        {
            return null;
        }

        var table = key.Table.SqlName;
        var keys = string.Join(", ", KeyQuestions.KeyExpressions(key.Shape));
        var position = $"row_number() OVER (PARTITION BY {keys})";
        var numbered = $"SELECT ctid, {position} AS n FROM {table}{KeyQuestions.WhereClause(key.Shape)}";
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
}
