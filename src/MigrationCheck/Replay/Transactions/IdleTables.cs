using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Transactions;

/// <summary>The commands that PostgreSQL refuses on a table with pending trigger events. It changes nothing.</summary>
/// <remarks>Renames, SET SCHEMA, REINDEX, DROP INDEX, and new triggers and policies are not among them.</remarks>
internal static class IdleTables
{
    /// <summary>The events that make the operation fail.</summary>
    public static List<PendingEvent> EventsInTheWay(Step step)
    {
        var events = step.Database.Transaction.PendingEvents;
        if (events.Count == 0)
        {
            return [];
        }

        var needed = NeededBy(step).ToHashSet();
        return [.. events.Where(pending => needed.Contains(pending.Table))];
    }

    private static IEnumerable<Table> NeededBy(Step step)
    {
        if (step.Operation is DropObjects drop)
        {
            return new DropPlan(drop.Objects.Select(step.Catalog.Find).OfType<CatalogObject>()).All.OfType<Table>();
        }

        if (step.Table is not { } table)
        {
            return [];
        }

        var operation = step.Operation is UseTable { InPlaceOf: { } skipped } ? skipped : step.Operation;
        return operation switch
        {
            Truncate truncate => DataChanges.Truncated(table, truncate),
            CreateIndex => table.WithDescendants(only: step.Only || !table.IsPartitioned),
            RewriteTable => [table],
            _ when !IsPartOfAlterTable(operation) => [],
            DropConstraint dropped => table.WithDescendants(step.Only).Concat(TableReferencedBy(table, dropped)),
            AddColumn or ColumnOperation or AddConstraint or ConstraintOperation => table.WithDescendants(step.Only),
            _ => [table],
        };
    }

    // Only subcommands, and the constraints in CREATE TABLE, have a text of their own.
    private static bool IsPartOfAlterTable(Operation operation) =>
        operation.Text is not null && operation is not AddConstraint { DeclaredIn: CreateTable };

    private static Table[] TableReferencedBy(Table table, DropConstraint drop) =>
        table.FindConstraint(drop.Constraint)?.References is { } reference ? [reference.Table] : [];
}
