using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Transactions;

/// <summary>
/// What a statement, or a foreign key's action that it sets off, does to the rows of one table. The questions that
/// need a search are answered only when they are asked, which is only where something is deferred.
/// </summary>
internal abstract class RowChange(Step step, Table table, Writes kind)
{
    public Table Table { get; } = table;

    public Writes Kind { get; } = kind;

    protected Step Step { get; } = step;

    public static RowChange Of(Step step, Table table, DataOperation write) => new ByStatement(step, table, write);

    /// <summary>What this change does to the table that has the foreign key.</summary>
    public RowChange PassedOn(Constraint key, ReferentialAction action) => new ByAction(this, key, action);

    public abstract bool MayTouchRows();

    /// <summary>Whether an UPDATE names one of the columns in its SET clause.</summary>
    public abstract bool Assigns(IEnumerable<Column> columns);

    /// <summary>Whether an UPDATE may give one of the columns another value.</summary>
    public abstract bool MayChange(IEnumerable<Column> columns);

    /// <summary>Whether an UPDATE may leave a row in which none of the columns is NULL.</summary>
    public abstract bool MayLeaveValuesIn(IReadOnlyList<Column> columns);

    private sealed class ByStatement(Step step, Table table, DataOperation write)
        : RowChange(step, table, KindOf(write))
    {
        public override bool MayTouchRows()
        {
            if (write is not Insert insert)
            {
                return MayLeaveValuesIn([]);
            }

            var named = Step.Table ?? Table;
            return InsertedRows
                .Of(Step, named, insert)
                .Any(rows => Step.Rows.IsPossible(named, rows.Group, rows.Exists));
        }

        public override bool Assigns(IEnumerable<Column> columns) =>
            columns.Any(column => ValueFor(column) is not null);

        public override bool MayChange(IEnumerable<Column> columns) =>
            columns.Any(column =>
                IsWrittenUnseen(column) || (ValueFor(column) is { } value && !IsItself(column, value))
            );

        public override bool MayLeaveValuesIn(IReadOnlyList<Column> columns) =>
            Step.Rows.IsPossible(Table, only: true, (holder, group) =>
            {
                var row = new TargetRow(Step.Rows, write, holder, group, Step.Frame.Scope);
                var hasValues = columns.Select(column => Terms.IsNotNull(NewValue(row, group, column)));
                return Terms.And(row.IsPicked, Terms.All(hasValues));
            });

        private static Writes KindOf(DataOperation write) =>
            write switch
            {
                Insert => Writes.Insert,
                Update => Writes.Update,
                _ => Writes.Delete,
            };

        private Term NewValue(TargetRow row, RowGroup group, Column column)
        {
            if (IsWrittenUnseen(column))
            {
                return Terms.Guess();
            }

            return ValueFor(column) is { } value ? row.Assigned(column, value) : group[column];
        }

        private Expr? ValueFor(Column column) =>
            (write as Update)?.Assignments.FirstOrDefault(assignment => assignment.Column == column.Name)?.Value;

        private bool IsItself(Column column, Expr value) =>
            value is ColumnRef name && name.Name == column.Name && write is Update { From: [], ProposedBy: null };

        private static bool IsWrittenUnseen(Column column) =>
            column.Generated is not null || Triggers.Assignments(column.Table, Writes.Update, column).Any();
    }

    private sealed class ByAction(RowChange cause, Constraint key, ReferentialAction action)
        : RowChange(cause.Step, key.Table, KindOf(cause, action))
    {
        public override bool MayTouchRows() => key.Columns.All(Step.Rows.MayHoldValue) && cause.MayTouchRows();

        public override bool Assigns(IEnumerable<Column> columns) => columns.Any(key.Columns.Contains);

        public override bool MayChange(IEnumerable<Column> columns) => Assigns(columns);

        public override bool MayLeaveValuesIn(IReadOnlyList<Column> columns)
        {
            var clearsOne = action == ReferentialAction.SetNull && Assigns(columns);
            return !clearsOne && MayTouchRows();
        }

        private static Writes KindOf(RowChange cause, ReferentialAction action) =>
            action == ReferentialAction.Cascade ? cause.Kind : Writes.Update;
    }
}
