using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.NotNull;

/// <summary>A required column into which a statement may write NULL.</summary>
/// <param name="IsAlwaysNull">The statement gives it nothing but NULL.</param>
internal readonly record struct NullWrite(Column Column, bool IsAlwaysNull);

/// <summary>Finds where an INSERT or UPDATE visibly may write NULL. Values that are not known are trusted.</summary>
internal static class NullWrites
{
    public static IEnumerable<NullWrite> Of(Step step, Table table, DataOperation write)
    {
        var required = table
            .Columns.Where(column => column is { IsAssumed: false, Generated: null, IsNeverNull: true })
            .ToList();
        return write switch
        {
            Insert insert => Inserted(step, table, insert, required),
            Update update => Updated(step, table, update, required),
            _ => [],
        };
    }

    private static IEnumerable<NullWrite> Inserted(Step step, Table table, Insert insert, List<Column> required)
    {
        // An unknown step may have added a trigger or default that fills what the statement leaves out.
        if (!step.Catalog.IsCertain(table) || Triggers.MaySkipRows(table, Writes.Insert))
        {
            yield break;
        }

        var unreported = required.FindAll(column => !Triggers.MayFill(column));
        foreach (var rows in InsertedRows.Of(step, table, insert))
        {
            foreach (var column in unreported.FindAll(column => MayInsertNull(rows, column)))
            {
                unreported.Remove(column);
                yield return new NullWrite(column, IsAlwaysNull: rows.Group[column] == Constant.Null);
            }
        }
    }

    private static bool MayInsertNull(NewRows rows, Column column)
    {
        // In a single row only a plain NULL counts. A lookup such as VALUES ((SELECT id FROM roles WHERE name = 'a'))
        // finds what earlier migrations put there, which the replay no longer knows.
        var value = rows.Group[column];
        var isSuspect = value == Constant.Null || (!rows.Group.IsSingleRow && value.MayBeNull);
        return isSuspect && Solver.IsPossible(Terms.IsNull(value), [rows.Exists], trustGuesses: true);
    }

    private static IEnumerable<NullWrite> Updated(Step step, Table table, Update update, List<Column> required)
    {
        foreach (var assignment in update.Assignments)
        {
            var column = required.Find(candidate => candidate.Name == assignment.Column);
            if (column is null || IsLeftToTrigger(table, column, assignment.Value))
            {
                continue;
            }

            if (MayAssignNull(step, table, update, column, assignment.Value))
            {
                yield return new NullWrite(column, IsAlwaysNull: assignment.Value.WithoutCasts == Literal.Null);
            }
        }
    }

    // SET slug = NULL is a common way to make a trigger compute the column again.
    private static bool IsLeftToTrigger(Table table, Column column, Expr value) =>
        value is Literal && Triggers.Assignments(table, Writes.Update, column).Any();

    private static bool MayAssignNull(Step step, Table table, Update update, Column column, Expr value)
    {
        Term GetsNull(Table holder, RowGroup group)
        {
            var row = new TargetRow(step.Rows, update, holder, group, step.Frame.Scope);
            var isNull = Terms.IsNull(row.Assigned(column, value));

            // Which rows the statement picks only matters if the value can be NULL at all.
            return isNull == Constant.False ? isNull : Terms.And(isNull, row.IsPicked);
        }

        return step.Rows.IsPossible(table, step.Only, GetsNull, trustGuesses: true);
    }
}
