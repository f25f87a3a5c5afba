using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>What ON DELETE and ON UPDATE may do to the rows that reference a table.</summary>
internal static class ForeignKeyActions
{
    /// <summary>Rows of the table may be gone, so the rows that referenced them may be deleted or changed.</summary>
    public static void AfterDelete(RowFacts rows, Table table) => FollowDelete(rows, table, visited: []);

    /// <summary>Values of the column may have changed, and with them the keys that reference it.</summary>
    public static void AfterUpdate(RowFacts rows, Table table, Column column)
    {
        foreach (var key in table.ReferencingKeys)
        {
            if (key.References is { Options.ChangesRows: true } reference && reference.Columns.Contains(column))
            {
                NoteThatKeyMayBeCleared(rows, key);
            }
        }
    }

    private static void FollowDelete(RowFacts rows, Table table, HashSet<Table> visited)
    {
        var isFirstVisit = visited.Add(table);
        if (!isFirstVisit)
        {
            return;
        }

        rows.LoseValues(table);
        foreach (var key in table.ReferencingKeys)
        {
            var cascades = key.References is { Options.DeleteCascades: true };

            // The cascade may tell something of the other table too, as when this one has been emptied.
            if (cascades && rows.Activity.WasWorkedOn(table))
            {
                rows.Activity.NoteWork(key.Table);
            }

            if (key.References is { Options.ChangesRows: true })
            {
                NoteThatKeyMayBeCleared(rows, key);
            }
            else if (cascades && key.Holds && !rows.MayHoldRows(table))
            {
                KeepRowsThatReferenceNothing(rows, key);
            }

            if (cascades)
            {
                NoteThatRowsMayBeGone(rows, key.Table);
                FollowDelete(rows, key.Table, visited);
            }
        }
    }

    private static void NoteThatKeyMayBeCleared(RowFacts rows, Constraint key)
    {
        foreach (var column in key.Columns)
        {
            rows.NoteChange(column);
        }

        foreach (var column in key.Columns)
        {
            if (!column.RejectsNull && rows.KnowsAbout(key.Table))
            {
                rows.Change(key.Table, group => group.With(column, PerhapsNull(group, column)));
            }
        }
    }

    private static Term PerhapsNull(RowGroup group, Column column) =>
        Terms.If(Terms.Maybe(), Constant.Null, group[column]);

    private static void KeepRowsThatReferenceNothing(RowFacts rows, Constraint key)
    {
        rows.Change(key.Table, group =>
        {
            var hasNullInKey = Terms.Any(key.Columns.Select(column => Terms.IsNull(group[column])));
            return group.Assuming(hasNullInKey);
        });
    }

    private static void NoteThatRowsMayBeGone(RowFacts rows, Table table)
    {
        if (rows.KnowsAbout(table))
        {
            rows.Change(table, group => group.IsSure ? group with { IsSure = false } : group);
        }
    }
}
