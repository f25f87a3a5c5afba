using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>The values that PostgreSQL writes without being given them: those of defaults and triggers.</summary>
internal static class ImplicitValues
{
    /// <summary>A value that is not NULL, and is different in each row.</summary>
    public static Term NextFromSequence() => Terms.Counter();

    /// <summary>The value that a column gets when a statement gives none, in a row that is otherwise unknown.</summary>
    public static Term DefaultOf(IReadOnlyRowFacts rows, Column column) =>
        DefaultOf(rows, column, new RowGroup(static _ => Terms.Guess()));

    /// <summary>The value that a column gets in these rows when a statement gives none.</summary>
    public static Term DefaultOf(IReadOnlyRowFacts rows, Column column, RowGroup group)
    {
        if (column.IsIdentity)
        {
            return NextFromSequence();
        }

        if ((column.Generated ?? column.EffectiveDefault) is { } expression)
        {
            return Evaluator.Stored(rows, expression, group);
        }

        return column.IsAssumed ? Terms.Guess() : Constant.Null;
    }

    /// <summary>A value after the table's BEFORE triggers, each of whose assignments may or may not run.</summary>
    public static Term AfterTriggers(IReadOnlyRowFacts rows, Column column, Writes write, Term value)
    {
        if (column.Table.Attachments.Count == 0)
        {
            return value;
        }

        foreach (var assigned in Triggers.Assignments(column.Table, write, column))
        {
            var assignmentRuns = Terms.Maybe();
            var evaluator = new Evaluator(rows, TriggerScope(column, value));
            value = Terms.If(assignmentRuns, evaluator.Evaluate(assigned), value);
        }

        return value;
    }

    /// <summary>What a trigger sees: a record <c>new</c>, of which only this column's value is known.</summary>
    private static Scope TriggerScope(Column column, Term value)
    {
        var field = Field.Of(column.Name, column.Type, () => value);
        return Scope.Over(new Source("new", FieldList.Of([field]), IsOpen: true));
    }
}
