using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay.Changes;

/// <summary>Fills in the deploy's <see cref="Intentions"/>.</summary>
internal static class Intent
{
    public static void NoteChange(WritableStep step, Table table, DataOperation write)
    {
        // Only what a DELETE notes of its columns outlasts the deploy.
        if (write is Update && !step.Database.Deploy.IsChecked)
        {
            return;
        }

        var reads = new HashSet<CatalogObject>();
        TargetRow.ReadNames(new QueryEvaluator(step.Rows, reads), write, table, step.Frame.Scope);
        if (write is Update update)
        {
            NoteUpdate(step, table, update, reads);
        }
        else
        {
            NoteDelete(step, table, write, reads);
        }
    }

    public static void NoteInsert(WritableStep step, Table table) =>
        step.Database.Deploy.Intentions.Note("INSERT", step.Site, [table]);

    public static void NoteFilling(WritableStep step, Table table) =>
        step.Database.Deploy.Intentions.Note("CREATE TABLE AS", step.Site, [table]);

    /// <summary>Notes a query by which a DO block decides whether to change rows or to raise an error.</summary>
    public static void NoteOwnCheck(Database database, Site site, Expr test, Scope? variables)
    {
        if (!test.Flatten().Exists(part => part is Subquery))
        {
            return;
        }

        var reads = new HashSet<CatalogObject>();
        new QueryEvaluator(database.Rows, reads).Read([test], new Scope(variables));
        database.Deploy.Intentions.Note("test", site, reads.OfType<Column>());
    }

    private static void NoteUpdate(WritableStep step, Table table, Update update, HashSet<CatalogObject> reads)
    {
        var noted = step.Database.Deploy.Intentions;
        foreach (var assignment in update.Assignments)
        {
            if (table.FindColumn(assignment.Column) is not { } column)
            {
                continue;
            }

            var backfill = new Backfill(update, assignment, step.Site.Statement.Text, reads, step.Frame.IsInBlock);
            noted.Backfills.TryAdd(column, []);
            noted.Backfills[column].Add(backfill);
            noted.Note("UPDATE", step.Site, [column]);
        }
    }

    private static void NoteDelete(WritableStep step, Table table, DataOperation delete, HashSet<CatalogObject> reads)
    {
        var testedColumns = reads.OfType<Column>().Where(column => column.Table == table).ToList();
        step.Database.Deploy.Intentions.Note("DELETE", step.Site, [table, .. testedColumns]);
        foreach (var column in testedColumns.Where(column => TestsForNull(delete, column)))
        {
            column.LastBackfill = step.Catalog.Now;
        }
    }

    private static bool TestsForNull(DataOperation write, Column column)
    {
        bool Tests(Expr? condition) =>
            condition
                ?.Flatten()
                .Exists(part =>
                    (part is NullTest { Value: ColumnRef tested } && tested.Name == column.Name)
                    || (part is Subquery inner && Tests(inner.Query.Where))
                ) == true;
        return Tests(write.Where) || write.With.Any(table => Tests(table.Query?.Where));
    }
}
