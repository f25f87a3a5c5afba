using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Follows the ON COMMIT clause of a temporary table.</summary>
internal static class OnCommit
{
    /// <summary>Call this once the table is created.</summary>
    public static void Arrange(WritableStep step, CreateTable create)
    {
        if (step.Catalog.FindTable(create.Name) is not { IsTemporary: true } table)
        {
            return;
        }

        step.Catalog.DroppedOnCommit.Remove(table.Name);
        if (create.DropsOnCommit)
        {
            // This runs just before the drop that TableCreation has arranged.
            step.Database.Transaction.AtEnd(() => NoteDrop(step, table));
        }

        if (create.EmptiesOnCommit)
        {
            step.Database.Transaction.AtEveryEnd(table, () => DeleteRows(step, table));
        }
    }

    private static void NoteDrop(WritableStep step, Table table)
    {
        if (!table.IsDropped)
        {
            step.Catalog.DroppedOnCommit[table.Name] = step.Catalog.Now;
        }
    }

    private static void DeleteRows(WritableStep step, Table table)
    {
        step.Rows.Empty(table);
        step.Rows.LoseValues(table);
    }
}
