using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Procedures;

/// <summary>
/// A FOR loop over a query. <c>FOR t IN SELECT id FROM teams LOOP UPDATE desks SET ... WHERE team_id = t.id</c> reaches
/// the same desks as <c>UPDATE desks SET ... FROM (SELECT id FROM teams) t WHERE team_id = t.id</c>.
/// </summary>
/// <remarks>
/// The rows that are reached are worked out before the loop, when its query runs. The values that they get are worked
/// out after one arbitrary round, which has given the variables theirs.
/// </remarks>
internal sealed class RowLoop
{
    private readonly RowFacts _rows;
    private readonly LoopRows _loopRows;
    private readonly LoopBody _body;
    private readonly List<Backfill> _backfills;

    private RowLoop(RowFacts rows, LoopRows loopRows, LoopBody body, Frame frame, Source row)
    {
        _rows = rows;
        _loopRows = loopRows;
        _body = body;
        _backfills =
        [
            .. body.SureUpdates().Select(sure => Plan(sure.Update, sure.Table, frame, row)).OfType<Backfill>(),
        ];
        BodyFrame = WithRow(frame, row);
    }

    /// <summary>The frame for the body, in which the loop's variables hold one arbitrary row of the query.</summary>
    public Frame BodyFrame { get; }

    /// <param name="frame">The frame of the body, in which the variables that it assigns are unknown.</param>
    /// <returns>Null for a loop of which nothing more can be said than that its body may run.</returns>
    public static RowLoop? Start(Loop loop, RowFacts rows, Frame frame)
    {
        if (loop.Rows is not { } loopRows || frame is not { Variables: not null, Calls.Count: 0 })
        {
            return null;
        }

        var body = new LoopBody(loop.Body, rows);
        if (!body.IsTame(loopRows))
        {
            return null;
        }

        var row = new QueryEvaluator(rows).Describe(loopRows.Query, frame.Scope).AsSource();
        return row.IsOpen ? null : new RowLoop(rows, loopRows, body, frame, row);
    }

    /// <summary>Call this when the body has run once as a branch, and before its variables are forgotten.</summary>
    public void Finish()
    {
        foreach (var backfill in _backfills)
        {
            var variables = VariablesAt(backfill);
            _rows.Set(backfill.Table, [.. backfill.Groups.Select(group => Filled(backfill, group, variables))]);
        }
    }

    private Frame WithRow(Frame frame, Source row)
    {
        // The values are those from before the loop, so they are worked out now.
        List<Field> fields = [.. row.Fields.Select(Settled)];
        if (_loopRows.IsRecord)
        {
            var record = new Source(_loopRows.Targets[0], FieldList.Of(fields), IsOpen: false) { IsRecord = true };
            return frame with { Records = [.. frame.Records.Where(outer => outer.Name != record.Name), record] };
        }

        foreach (var (name, field) in _loopRows.Targets.Zip(fields))
        {
            frame.Variables?[name] = Variable.Unknown() with { Value = field.Value };
        }

        return frame;

        static Field Settled(Field field) =>
            new(field.Name, field.Type, LazyTerm.Of(Uniqueness.SameInEveryRow(field.Value.Value)));
    }

    private Backfill? Plan(Update update, Table table, Frame frame, Source row)
    {
        if (Triggers.MaySkipRows(table, Writes.Update) || AliasFor(update, row) is not { } alias)
        {
            return null;
        }

        var joined = update with { From = [new FromQuery(_loopRows.Query, alias)] };
        return new Backfill(update, table, [.. _rows.Of(table).Select(Reach)]);

        ReachedRows Reach(RowGroup group)
        {
            var target = new TargetRow(_rows, joined, table, group, frame.Scope);
            return new ReachedRows(group, Terms.Or(target.IsPicked, target.IsSurelyPicked));
        }
    }

    /// <summary>The alias under which the query's fields mean to WHERE what the loop's variables do, if any.</summary>
    private Alias? AliasFor(Update update, Source row)
    {
        if (!_loopRows.IsRecord)
        {
            return row.Fields.Count == _loopRows.Targets.Count ? new Alias("the loop", _loopRows.Targets) : null;
        }

        // A lone name never means a field of the record, but in a join it would, unless the table has it.
        var table = _rows.Catalog.FindTable(update.Table.Name);
        var loneNames = (update.Where?.Flatten() ?? []).OfType<ColumnRef>().Where(name => name.Qualifier is null);
        var isMisread = loneNames.Any(name => table?.FindColumn(name.Name) is null && row.Find(name.Name) is not null);
        return isMisread ? null : new Alias(_loopRows.Targets[0], Columns: []);
    }

    private Scope? VariablesAt(Backfill backfill)
    {
        var variables = new Dictionary<string, Variable>();
        var reassigned = _body.AssignedAfter(backfill.Update).ToHashSet();
        var picksOneRow = PicksOneRow(backfill);
        foreach (var (name, variable) in BodyFrame.Variables ?? [])
        {
            // A UUID that is made in each round is still shared by the rows that one round updates.
            var value = picksOneRow ? variable.Value.Value : Uniqueness.SameInEveryRow(variable.Value.Value);
            variables[name] = reassigned.Contains(name)
                ? Variable.Unknown()
                : variable with
                {
                    Value = LazyTerm.Of(value),
                };
        }

        return (BodyFrame with { Variables = variables }).Scope;
    }

    /// <summary>Whether WHERE equates the table's primary key with a field of the loop's record.</summary>
    private bool PicksOneRow(Backfill backfill)
    {
        if (!_loopRows.IsRecord || backfill.Table.PrimaryKey is not { Holds: true, Columns: [var key] })
        {
            return false;
        }

        var conditions = backfill.Update.Where?.Terms(LogicKind.And) ?? [];
        return conditions.Any(condition =>
            condition is Operator { Symbol: "=", Operands: [ColumnRef own, ColumnRef field] }
            && own.Name == key.Name
            && own.Qualifier != _loopRows.Targets[0]
            && field.Qualifier == _loopRows.Targets[0]
        );
    }

    private RowGroup Filled(Backfill backfill, ReachedRows reached, Scope? variables)
    {
        var (update, table, _) = backfill;
        var before = reached.Before;
        var changedColumns = table.Columns.Where(column => IsChanged(update, column)).ToList();

        // Several rounds may reach one row, and each reads what the last has left.
        var midway = changedColumns.Aggregate(before, (group, column) =>
            group.With(column, Terms.If(Terms.Maybe(), before[column], Terms.Guess()))
        );
        var target = new TargetRow(_rows, update, table, midway, variables);
        var after = before with { IsSure = false };
        foreach (var column in changedColumns)
        {
            var assignment = update.Assignments.FirstOrDefault(assignment => assignment.Column == column.Name);
            var assigned = assignment is null ? midway[column] : target.Assigned(column, assignment.Value);
            var written = ImplicitValues.AfterTriggers(_rows, column, Writes.Update, assigned);
            var stored = NotNullChanges.OnceRequired(column, column.Generated is null ? written : Terms.Guess());
            after = after.With(column, Terms.If(reached.IsReached, stored, before[column]));
        }

        return after;
    }

    private static bool IsChanged(Update update, Column column) =>
        column.Generated is not null
        || update.Assignments.Any(assignment => assignment.Column == column.Name)
        || Triggers.Assignments(column.Table, Writes.Update, column).Any();

    /// <summary>An UPDATE that runs in every round, with the rows that its table had before the loop.</summary>
    private sealed record Backfill(Update Update, Table Table, List<ReachedRows> Groups);

    /// <param name="IsReached">True in the rows that some round updates.</param>
    private sealed record ReachedRows(RowGroup Before, Term IsReached);
}
