using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>What a table's triggers and rules do to the rows that a statement writes.</summary>
internal static class Triggers
{
    public static List<Trigger> FiredBy(DataOperation write, Table table) =>
        On(
            table,
            write switch
            {
                Insert => Writes.Insert,
                Update => Writes.Update,
                Delete => Writes.Delete,
                _ => Writes.Truncate,
            }
        );

    /// <summary>What BEFORE triggers may assign to a column of the new row.</summary>
    public static IEnumerable<Expr> Assignments(Table table, Writes write, Column column) =>
        BeforeRow(table, write)
            .SelectMany(trigger => trigger.Function?.Definition.Body.Value?.AllOperations() ?? [])
            .Select(operation =>
                operation switch
                {
                    Assign assign when assign.Variable == $"new.{column.Name}" => assign.Value,
                    Assign { Variable: "new" } => OtherExpr.Unknown,
                    _ => null,
                }
            )
            .OfType<Expr>();

    /// <summary>Whether a BEFORE trigger or an INSTEAD rule may leave a row as it was.</summary>
    public static bool MaySkipRows(Table table, Writes write) =>
        BeforeRow(table, write)
            .Any(trigger =>
                trigger.IsRule
                || trigger
                    .Function?.Definition.Body.Value?.AllOperations()
                    .Any(operation =>
                        operation is Leave { Value: { } returned }
                        && (
                            returned == Literal.Null
                            || (write == Writes.Update && returned is ColumnRef { Name: "old" })
                        )
                    ) == true
            );

    /// <summary>Whether a trigger may give the column a value when an INSERT does not.</summary>
    public static bool MayFill(Column column) =>
        Assignments(column.Table, Writes.Insert, column).Any()
        || BeforeRow(column.Table, Writes.Insert).Any(trigger => trigger.Function?.Definition.Body.Value is null);

    private static IEnumerable<Trigger> BeforeRow(Table table, Writes write) =>
        On(table, write).Where(trigger => trigger.Definition.IsBeforeRow);

    private static List<Trigger> On(Table table, Writes write) =>
        table.Attachments.Count == 0 && !table.IsPartition
            ? []
            :
            [
                .. table
                    .Attachments.OfType<Trigger>()
                    .Where(trigger => trigger.IsEnabled && trigger.Definition.Events.HasFlag(write)),
                .. table.IsPartition ? On(table.Parents[0], write) : [],
            ];
}
