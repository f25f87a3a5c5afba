using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>
/// Records what stays true after a DROP. Until the deploy ends or the rows change, for example,
/// they still satisfy a constraint that was just dropped.
/// </summary>
internal static class LastingFacts
{
    public static void KeepBeforeDrop(WritableStep step, IReadOnlyList<CatalogObject> dropped)
    {
        var droppedTables = dropped.OfType<Table>().ToHashSet();
        foreach (var item in dropped)
        {
            switch (item)
            {
                case Table table:
                    step.Database.Deploy.NoteLeaving(table);
                    break;
                case Column column when !droppedTables.Contains(column.Table):
                    step.Database.Deploy.RememberWhetherRequired(column);
                    break;
                case Constraint { Index: null } constraint when !droppedTables.Contains(constraint.Table):
                    KeepConstraint(step, constraint);
                    break;
                case TableIndex { Table: { } table } index when !droppedTables.Contains(table):
                    KeepUniqueness(step.Rows, table, index);
                    break;
            }
        }
    }

    private static void KeepConstraint(WritableStep step, Constraint constraint)
    {
        foreach (var column in constraint.Columns)
        {
            step.Database.Deploy.RememberWhetherRequired(column);
        }

        // The table will allow more than these rows hold, so they no longer stand for any row that it allows.
        step.Rows.Note(constraint.Table, group =>
            Satisfying(step.Rows, constraint, group) with
            {
                IsArbitrary = false,
            }
        );
    }

    private static RowGroup Satisfying(RowFacts rows, Constraint constraint, RowGroup group)
    {
        if (!constraint.Holds)
        {
            return group;
        }

        var accepts = ConstraintTerms.Guarantees(rows, constraint, group);
        return accepts is Constant ? group : group.Assuming(accepts);
    }

    private static void KeepUniqueness(RowFacts rows, Table table, TableIndex index)
    {
        if (!index.Shape.IsUnique || index.IsDoubtful)
        {
            return;
        }

        rows.Note(table, group =>
        {
            var key = Uniqueness.KeyOf(rows, index.Shape, group);
            return group with { Keys = [.. group.Keys, key] };
        });
    }
}
