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

    // The columns that the statement or a trigger assigns to.
    private readonly List<Column> _writtenColumns = [];

    private RowUpdate(WritableStep step, Table table, Update update)
    {
        _step = step;
        _table = table;
        _update = update;
        _triggersMaySkipRows = Triggers.MaySkipRows(table, Writes.Update);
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

        if (!Rows.Activity.IsEmpty(_table))
        {
            NoteWrittenColumns();
        }

        Rows.Change(_table, group => RecomputeGeneratedColumns(WriteColumns(group)));

        // Generated columns count as changed by any UPDATE.
        var generatedColumns = _table.Columns.Where(column => column.Generated is not null);
        foreach (var column in generatedColumns.Union(_writtenColumns))
        {
            Rows.NoteChange(column);
        }

        foreach (var column in assignedColumns)
        {
            Rows.LoseValues(column);
            ForeignKeyActions.AfterUpdate(Rows, _table, column);
        }
    }

    /// <summary>Lists the columns that get a value, and marks them as backfilled.</summary>
    private void NoteWrittenColumns()
    {
        var assignedByTriggers = Triggers.AssignedColumns(_table, Writes.Update);
        foreach (var column in _table.Columns)
        {
            if (ExpressionAssignedTo(column) is not null || assignedByTriggers.Contains(column))
            {
                column.LastBackfill = _step.Catalog.Now;
                _writtenColumns.Add(column);
            }
        }
    }

    /// <summary>Gives each column that the statement or a trigger writes its new value in the picked rows.</summary>
    private RowGroup WriteColumns(RowGroup before)
    {
        var row = new TargetRow(Rows, _update, _table, before, _step.Frame.Scope);
        var isPicked = _triggersMaySkipRows ? Terms.And(row.IsPicked, Terms.Maybe()) : row.IsPicked;
        var after = before;
        foreach (var column in _writtenColumns)
        {
            var assigned = ExpressionAssignedTo(column) is { } expression ? row.Assigned(column, expression) : null;

            var written = ImplicitValues.AfterTriggers(Rows, column, Writes.Update, assigned ?? before[column]);
            var isSurelyPicked = _triggersMaySkipRows ? Constant.False : row.IsSurelyPicked;
            var stored = NotNullChanges.OnceRequired(column, written);
            after = after.With(column, Terms.IfFound(isPicked, isSurelyPicked, stored, before[column]));
        }

        return after;
    }

    private Expr? ExpressionAssignedTo(Column column) =>
        _update.Assignments.FirstOrDefault(assignment => assignment.Column == column.Name)?.Value;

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
