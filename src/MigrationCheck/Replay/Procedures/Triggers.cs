using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>What a table's triggers and rules do to the rows that a statement writes.</summary>
internal static class Triggers
{
    public static List<Trigger> FiredBy(DataOperation write, Table table) => EnabledFor(table, EventOf(write));

    /// <summary>What BEFORE triggers may assign to a column of the new row.</summary>
    public static IEnumerable<Expr> Assignments(Table table, Writes write, Column column) =>
        BeforeRow(table, write)
            .SelectMany(OperationsOf)
            .Select(operation => ValueAssignedTo(column, operation))
            .OfType<Expr>();

    /// <summary>Whether a BEFORE trigger or an INSTEAD rule may leave a row as it was.</summary>
    public static bool MaySkipRows(Table table, Writes write) =>
        BeforeRow(table, write).Any(trigger => MaySkipRows(trigger, write));

    /// <summary>Whether a trigger may give the column a value when an INSERT does not.</summary>
    public static bool MayFill(Column column) =>
        Assignments(column.Table, Writes.Insert, column).Any()
        || BeforeRow(column.Table, Writes.Insert).Any(trigger => BodyOf(trigger) is null);

    public static Writes EventOf(DataOperation write) =>
        write switch
        {
            Insert => Writes.Insert,
            Update => Writes.Update,
            Delete => Writes.Delete,
            _ => Writes.Truncate,
        };

    /// <returns>Null for a rule, and for a function whose body is not known.</returns>
    private static IReadOnlyList<Statement>? BodyOf(Trigger trigger) => trigger.Function?.Definition.Body.Value;

    private static IEnumerable<Operation> OperationsOf(Trigger trigger) => BodyOf(trigger)?.AllOperations() ?? [];

    private static Expr? ValueAssignedTo(Column column, Operation operation) =>
        operation switch
        {
            Assign assign when assign.Variable == $"new.{column.Name}" => assign.Value,
            Assign { Variable: "new" } => OtherExpr.Unknown,
            _ => null,
        };

    private static bool MaySkipRows(Trigger trigger, Writes write) =>
        trigger.IsRule || OperationsOf(trigger).Any(operation => SkipsRow(operation, write));

    // RETURN NULL cancels the write, and RETURN OLD makes an UPDATE write back what was there.
    private static bool SkipsRow(Operation operation, Writes write)
    {
        if (operation is not Leave { Value: { } returned })
        {
            return false;
        }

        var restoresOldRow = write == Writes.Update && returned is ColumnRef { Name: "old" };
        return returned == Literal.Null || restoresOldRow;
    }

    private static IEnumerable<Trigger> BeforeRow(Table table, Writes write) =>
        EnabledFor(table, write).Where(trigger => trigger.Definition.IsBeforeRow);

    /// <summary>The table's own triggers for an event, and for a partition also those of its parents.</summary>
    private static List<Trigger> EnabledFor(Table table, Writes write)
    {
        var triggers = new List<Trigger>();
        for (var i = 0; i < table.Attachments.Count; i++)
        {
            if (table.Attachments[i] is Trigger { IsEnabled: true } trigger && trigger.Definition.Events.HasFlag(write))
            {
                triggers.Add(trigger);
            }
        }

        if (table.IsPartition)
        {
            triggers.AddRange(EnabledFor(table.Parents[0], write));
        }

        return triggers;
    }
}
