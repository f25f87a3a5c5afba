using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Works out what an UPDATE leaves in the rows of one table.</summary>
internal sealed class RowUpdate
{
    private readonly WritableStep _step;
    private readonly Table _table;
    private readonly Update _update;
    private readonly bool _triggersMaySkipRows;

    // Generated columns count as changed by any UPDATE. The others are added as they are written.
    private readonly HashSet<Column> _changedColumns;

    private RowUpdate(WritableStep step, Table table, Update update)
    {
        _step = step;
        _table = table;
        _update = update;
        _triggersMaySkipRows = Triggers.MaySkipRows(table, Writes.Update);
        _changedColumns = [.. table.Columns.Where(column => column.Generated is not null)];
    }

    private RowFacts Rows => _step.Rows;

    /// <summary>Updates the rows of a table and its children.</summary>
    public static void Apply(WritableStep step, Table table, Update update)
    {
        foreach (var member in table.WithDescendants(step.Only))
        {
            new RowUpdate(step, member, update).Run();
        }
    }

    private void Run()
    {
        var assignedColumns = Binding.ColumnsNamed(_table, _update.Assignments.Select(assignment => assignment.Column));
        StandIns.ListColumns(_table, assignedColumns.Where(column => column.IsAssumed));

        Rows.Change(_table, group => RecomputeGeneratedColumns(WriteColumns(group)));

        foreach (var column in _changedColumns)
        {
            Rows.NoteChange(column);
        }

        foreach (var column in assignedColumns)
        {
            Rows.LoseValues(column);
            ForeignKeyActions.AfterUpdate(Rows, _table, column);
        }
    }

    /// <summary>Gives each column that the statement or a trigger writes its new value in the picked rows.</summary>
    private RowGroup WriteColumns(RowGroup before)
    {
        var row = new TargetRow(Rows, _update, _table, before, _step.Frame.Scope);
        var isPicked = _triggersMaySkipRows ? Terms.And(row.IsPicked, Terms.Maybe()) : row.IsPicked;
        var after = before;
        foreach (var column in _table.Columns)
        {
            var assigned = ExpressionAssignedTo(column) is { } expression ? row.Assigned(column, expression) : null;
            if (assigned is null && !IsWrittenByTrigger(column))
            {
                continue;
            }

            column.LastBackfill = _step.Catalog.Now;
            _changedColumns.Add(column);

            var written = ImplicitValues.AfterTriggers(Rows, column, Writes.Update, assigned ?? before[column]);
            var isSurelyPicked = _triggersMaySkipRows ? Constant.False : row.IsSurelyPicked;
            var stored = NotNullChanges.OnceRequired(column, written);
            after = after.With(column, Terms.IfFound(isPicked, isSurelyPicked, stored, before[column]));
        }

        return after;
    }

    private Expr? ExpressionAssignedTo(Column column) =>
        _update.Assignments.FirstOrDefault(assignment => assignment.Column == column.Name)?.Value;

    private bool IsWrittenByTrigger(Column column) =>
        _table.Attachments.Count > 0 && Triggers.Assignments(_table, Writes.Update, column).Any();

    private RowGroup RecomputeGeneratedColumns(RowGroup group)
    {
        foreach (var column in _table.Columns)
        {
            if (column.Generated is { } expression)
            {
                group = group.With(column, Evaluator.Stored(Rows, expression, group));
            }
        }

        return group;
    }
}
