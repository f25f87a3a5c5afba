using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.NotNull;

/// <summary>Finds the required columns into which an INSERT or UPDATE visibly may write NULL. Values about which nothing is known are trusted.</summary>
internal static class NullWrites
{
    /// <summary>Each column, and whether the statement gives it nothing but NULL.</summary>
    public static IEnumerable<(Column Column, bool IsAlways)> Of(Step step, Table table, DataOperation write)
    {
        var required = table
            .Columns.Where(column => column is { IsAssumed: false, Generated: null, IsNeverNull: true })
            .ToList();
        return write switch
        {
            // An unknown step may have added a trigger or default that fills what the statement leaves out.
            Insert insert when step.Catalog.IsCertain(table) && !Triggers.MaySkipRows(table, Writes.Insert) => Inserted(
                step,
                table,
                insert,
                required.FindAll(column => !Triggers.MayFill(column))
            ),
            Update update => Updated(step, table, update, required),
            _ => [],
        };
    }

    private static IEnumerable<(Column, bool)> Inserted(Step step, Table table, Insert insert, List<Column> required)
    {
        foreach (var rows in InsertedRows.Of(step, table, insert))
        {
            var group = rows.Group;

            // A lookup in a list of values finds what earlier migrations put there, which the replay no longer knows.
            foreach (
                var column in required.FindAll(column =>
                    (group[column] == Constant.Null || (!group.IsSingleRow && group[column].MayBeNull))
                    && Solver.IsPossible(Terms.IsNull(group[column]), [rows.Exists], trustGuesses: true)
                )
            )
            {
                required.Remove(column);
                yield return (column, group[column] == Constant.Null);
            }
        }
    }

    private static IEnumerable<(Column, bool)> Updated(Step step, Table table, Update update, List<Column> required) =>
        from assignment in update.Assignments
        let column = required.Find(candidate => candidate.Name == assignment.Column)
        where
            column is not null
            && !(assignment.Value is Literal && Triggers.Assignments(table, Writes.Update, column).Any())
            && step.Rows.IsPossible(
                table,
                step.Only,
                (holder, rows) =>
                    WritesNull(new TargetRow(step.Rows, update, holder, rows, step.Frame.Scope), column, assignment),
                trustGuesses: true
            )
        select (column, assignment.Value.WithoutCasts == Literal.Null);

    private static Term WritesNull(TargetRow row, Column column, Assignment assignment) =>
        Terms.IsNull(row.Assigned(column, assignment.Value)) is var isNull && isNull == Constant.False
            ? isNull
            : Terms.And(isNull, row.IsPicked);
}
