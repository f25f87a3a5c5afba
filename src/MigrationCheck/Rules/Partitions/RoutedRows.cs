using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Partitions;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Partitions;

/// <summary>Checks that there is a partition for each row that an INSERT or UPDATE writes.</summary>
internal static class RoutedRows
{
    public static Violation? Of(Step step, Table table, DataOperation write)
    {
        if (!table.IsPartitioned && !table.IsPartition)
        {
            return null;
        }

        var mayFail = write switch
        {
            Insert { Source: not null } insert => InsertMayFail(step, table, insert),
            Update update => UpdateMayFail(step, table, update),
            _ => false,
        };
        if (!mayFail)
        {
            return null;
        }

        var (message, help) = table.IsPartitioned
            ? (
                $"This fails if it writes a row for which {table.DisplayName} has no partition.",
                "Create the partitions for those rows first, or a default partition."
            )
            : (
                $"This fails if it writes a row outside the bounds of partition {table.DisplayName}.",
                "Write through the partitioned table, which puts each row into the partition that takes it."
            );
        return new Violation(Targets.Of(table), message) { Remedy = () => new Remedy(help) };
    }

    private static bool InsertMayFail(Step step, Table table, Insert insert) =>
        InsertedRows
            .Of(step, table, insert)
            .Any(rows => MayFindNoPlace(step, table, holder: table, rows.Group, rows.Exists));

    private static bool UpdateMayFail(Step step, Table table, Update update)
    {
        var keyNames = KeyColumns(table).Select(column => column.Name).ToHashSet();
        var assignments = update.Assignments.Where(assignment => keyNames.Contains(assignment.Column)).ToList();
        if (assignments.Count == 0)
        {
            return false;
        }

        var holders = table.WithDescendants().Where(holder => !holder.IsPartitioned);
        return holders.Any(holder => step.Rows.Of(holder).Any(group => MayFailIn(holder, group)));

        bool MayFailIn(Table holder, RowGroup before)
        {
            var row = new TargetRow(step.Rows, update, holder, before, step.Frame.Scope);
            var after = before;
            foreach (var assignment in assignments)
            {
                var column = Step.ColumnOf(holder, assignment.Column);
                after = after.With(column, row.Assigned(column, assignment.Value));
            }

            var wasInBounds = new PartitionRow(step.Rows, holder, before).BelongsIn(holder);
            return MayFindNoPlace(step, table, holder, after, Terms.And(row.IsPicked, wasInBounds));
        }
    }

    private static bool MayFindNoPlace(Step step, Table table, Table holder, RowGroup group, Term isWritten)
    {
        // NULL in a required column is a failure of its own.
        var required = KeyColumns(table).Where(column => column.RejectsNull);
        var hasRequiredValues = Terms.All(required.Select(column => Terms.IsNotNull(group.ValueIn(holder, column))));

        var row = new PartitionRow(step.Rows, holder, group);
        var findsPlace = Terms.And(row.BelongsIn(table), row.FindsPlaceIn(table));
        return row.IsPossible(Terms.All([Terms.Not(findsPlace), isWritten, hasRequiredValues]));
    }

    /// <summary>The columns by which the table, those above it and those below it are divided.</summary>
    private static IEnumerable<Column> KeyColumns(Table table) =>
        table.WithDescendants().Concat(TablesAbove(table)).SelectMany(member => member.PartitionKey?.Reads ?? []);

    private static IEnumerable<Table> TablesAbove(Table table) =>
        table.IsPartition ? TablesAbove(table.Parents[0]).Prepend(table.Parents[0]) : [];
}
