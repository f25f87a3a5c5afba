using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>What a table's triggers and rules do to the rows that a statement writes.</summary>
internal static class Triggers
{
    private const string NewRow = "new";
    private const string FieldOfNewRow = "new.";

    public static List<Trigger> FiredBy(DataOperation write, Table table) => EnabledFor(table, EventOf(write));

    /// <summary>What BEFORE triggers may assign to a column of the new row.</summary>
    public static IEnumerable<Expr> Assignments(Table table, Writes write, Column column)
    {
        if (table.Attachments.Count == 0 && !table.IsPartition)
        {
            return [];
        }

        return AssignmentsToRow(table, write).Select(assign => ValueAssignedTo(column, assign)).OfType<Expr>();
    }

    /// <summary>The columns of the new row to which BEFORE triggers may assign.</summary>
    public static List<Column> AssignedColumns(Table table, Writes write)
    {
        var assignments = AssignmentsToRow(table, write);
        return assignments.Count == 0 ? [] : [.. table.Columns.Where(IsAssigned)];

        bool IsAssigned(Column column) => assignments.Exists(assign => ValueAssignedTo(column, assign) is not null);
    }

    /// <summary>Whether a BEFORE trigger or an INSTEAD rule may leave a row as it was.</summary>
    public static bool MaySkipRows(Table table, Writes write) =>
        BeforeRow(table, write).Exists(trigger => MaySkipRows(trigger, write));

    /// <summary>Whether a trigger may give the column a value when an INSERT does not.</summary>
    public static bool MayFill(Column column) =>
        Assignments(column.Table, Writes.Insert, column).Any()
        || BeforeRow(column.Table, Writes.Insert).Exists(trigger => BodyOf(trigger) is null);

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

    private static IReadOnlyList<Operation> OperationsOf(Trigger trigger) => trigger.Function?.Operations ?? [];

    private static List<Assign> AssignmentsToRow(Table table, Writes write)
    {
        var assignments = new List<Assign>();
        foreach (var trigger in BeforeRow(table, write))
        {
            foreach (var operation in OperationsOf(trigger))
            {
                if (operation is Assign assign && IsPartOfNewRow(assign.Variable))
                {
                    assignments.Add(assign);
                }
            }
        }

        return assignments;
    }

    private static bool IsPartOfNewRow(string variable) =>
        variable == NewRow || variable.StartsWith(FieldOfNewRow, StringComparison.Ordinal);

    private static Expr? ValueAssignedTo(Column column, Assign toRow)
    {
        if (toRow.Variable == NewRow)
        {
            return OtherExpr.Unknown;
        }

        return toRow.Variable.AsSpan(FieldOfNewRow.Length).SequenceEqual(column.Name) ? toRow.Value : null;
    }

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

    private static List<Trigger> BeforeRow(Table table, Writes write) =>
        EnabledFor(table, write).FindAll(trigger => trigger.Definition.IsBeforeRow);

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
