using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>
/// Drops a column or CHECK of a parent table. A child's copy stays if the child declares it too, if another parent
/// still gives it, or if the statement says ONLY.
/// </summary>
internal static class InheritedDrops
{
    /// <summary>A column and the inherited copies that go with it.</summary>
    public static List<Column> ColumnsDropped(Column column, bool only) =>
        only ? [column] : WithOrphans(column, CopiesOf, copy => copy.IsLocal ? null : copy.Originals);

    public static void DropColumn(WritableStep step, Column column)
    {
        var dropped = ColumnsDropped(column, step.Only);
        foreach (var kept in dropped.SelectMany(CopiesOf).Except(dropped))
        {
            kept.IsLocal |= step.Only;

            // The parent's CHECKs go with its column, but their copies stay with the column that is kept.
            foreach (var check in kept.Constraints)
            {
                check.Release(used => used is Constraint original && original.Columns.Any(dropped.Contains));
            }
        }

        ObjectChanges.Remove(step, dropped);
    }

    public static void DropCheck(WritableStep step, Constraint check)
    {
        var dropped = step.Only
            ? [check]
            : WithOrphans(check, original => original.Inherited, copy => copy.IsLocal ? null : copy.Originals);
        foreach (var kept in dropped.SelectMany(original => original.Inherited).Except(dropped).ToList())
        {
            kept.IsLocal |= step.Only;
            kept.Release(dropped.Contains);
        }

        ObjectChanges.Remove(step, dropped);
    }

    private static IEnumerable<Column> CopiesOf(Column column) =>
        column.Table.Children.Select(child => child.FindColumn(column.Name)).OfType<Column>();

    /// <summary>An object, and the copies at any depth that nothing keeps once it is gone.</summary>
    /// <param name="keptBy">The originals that keep a copy in being; null if it needs none.</param>
    private static List<T> WithOrphans<T>(T root, Func<T, IEnumerable<T>> copiesOf, Func<T, IEnumerable<T>?> keptBy)
    {
        List<T> dropped = [root];
        HashSet<T> seen = [root];

        // The list grows while it is walked, so that copies of copies are reached.
        for (var next = 0; next < dropped.Count; next++)
        {
            foreach (var copy in copiesOf(dropped[next]))
            {
                if (keptBy(copy) is { } originals && originals.All(seen.Contains) && seen.Add(copy))
                {
                    dropped.Add(copy);
                }
            }
        }

        return dropped;
    }
}
