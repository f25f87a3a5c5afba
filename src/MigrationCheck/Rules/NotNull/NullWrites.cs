using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.NotNull;

/// <summary>A required column into which a statement may write NULL.</summary>
/// <param name="IsAlwaysNull">The statement gives it nothing but NULL.</param>
internal readonly record struct NullWrite(Column Column, bool IsAlwaysNull);

/// <summary>Finds where an INSERT or UPDATE may write NULL. A value that is not known may be NULL.</summary>
internal static class NullWrites
{
    public static IEnumerable<NullWrite> Of(Step step, Table table, DataOperation write)
    {
        var required = table.Columns.Where(column => column is { Generated: null, RejectsNull: true }).ToList();
        return write switch
        {
            Insert insert => Inserted(step, table, insert, required),
            Update update => Updated(step, table, update, required),
            _ => [],
        };
    }

    private static IEnumerable<NullWrite> Inserted(Step step, Table table, Insert insert, List<Column> required)
    {
        // The rows of COPY are not read. A trigger that skips rows is covered by Assumptions.Triggers.
        var hasUnseenValues = insert.Source is null || (insert.Columns.Count == 0 && table.HasUnknownParts);
        if (hasUnseenValues || Triggers.MaySkipRows(table, Writes.Insert))
        {
            yield break;
        }

        // An unknown step may have added a trigger or default that fills what the statement leaves out.
        var checkedColumns = step.Catalog.KnowsAllParts(table)
            ? required
            : required.Intersect(InsertedRows.TargetColumns(table, insert));
        var unreported = checkedColumns.Where(column => !Triggers.MayFill(column)).ToList();
        foreach (var rows in InsertedRows.Of(step, table, insert))
        {
            var suspects = unreported.FindAll(column => MayInsertNull(rows, column));
            unreported.RemoveAll(suspects.Contains);

            // A source of which nothing is known is one cause, however many columns it fills.
            var furtherUnknowns = suspects.Where(column => rows.Group[column] is Unknown { IsGuess: true }).Skip(1);
            foreach (var column in suspects.Except(furtherUnknowns))
            {
                yield return new NullWrite(column, IsAlwaysNull: rows.Group[column] == Constant.Null);
            }
        }
    }

    private static bool MayInsertNull(NewRows rows, Column column)
    {
        var value = rows.Group[column];
        return value.MayBeNull && Solver.IsPossible(Terms.IsNull(value), [rows.Exists]);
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

    /// <summary>In ON CONFLICT, the proposed row has already passed the table's NOT NULL constraints.</summary>
    private static Scope? OuterScope(Step step, Table table, Update update)
    {
        if (update.ProposedBy is not { } insert)
        {
            return step.Frame.Scope;
        }

        var proposed = InsertedRows.Of(step, table, insert).Select(rows => rows.Group).ToList();
        var excluded = new RowGroup(column =>
        {
            var mayBeNull = !column.RejectsNull && proposed.Exists(row => row[column].MayBeNull);
            return step.Rows.AnyValue(column, mayBeNull);
        });
        return Scope.Over(Source.Of(table, excluded, "excluded"), step.Frame.Scope);
    }

    // SET slug = NULL is a common way to make a trigger compute the column again.
    private static bool IsLeftToTrigger(Table table, Column column, Expr value) =>
        value is Literal && Triggers.Assignments(table, Writes.Update, column).Any();

    private static bool MayAssignNull(Step step, Table table, Update update, Column column, Expr value)
    {
        Term GetsNull(Table holder, RowGroup group)
        {
            var row = new TargetRow(step.Rows, update, holder, group, OuterScope(step, table, update));
            var isNull = Terms.IsNull(row.Assigned(column, value));

            // Which rows the statement picks only matters if the value can be NULL at all.
            return isNull == Constant.False ? isNull : Terms.And(isNull, row.IsPicked);
        }

        return step.Rows.IsPossible(table, step.Only, GetsNull);
    }
}
