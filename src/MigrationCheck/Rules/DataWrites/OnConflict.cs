using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Finds the indexes whose conflicts an ON CONFLICT clause takes care of.</summary>
internal static class OnConflict
{
    public static bool Handles(Insert insert, TableIndex index)
    {
        if (!insert.MaySkipRows)
        {
            return false;
        }

        if (insert.ConflictConstraint is { } name)
        {
            return index.Name == name;
        }

        if (insert.ConflictColumns.Count == 0)
        {
            return true;
        }

        var shape = index.Shape;
        var namesPredicate = shape.Where is null || insert.ConflictWhere is not null;
        var namedColumns = insert.ConflictColumns.Where(column => column != "").ToHashSet();
        var keyColumns = shape.Keys.Select(key => key.Column?.Name).OfType<string>();
        return shape.IsUnique
            && namesPredicate
            && namedColumns.SetEquals(keyColumns)
            && insert.ConflictExpressions.Count == shape.Keys.Count(key => key.Column is null)
            && NamesRead(insert.ConflictExpressions).SetEquals(ColumnsInExpressions(shape));
    }

    private static HashSet<string> NamesRead(IEnumerable<Expr> expressions) =>
        [.. expressions.SelectMany(value => value.Flatten()).OfType<ColumnRef>().Select(name => name.Name)];

    private static IEnumerable<string> ColumnsInExpressions(IndexShape shape) =>
        shape.Keys.Where(key => key.Column is null).SelectMany(key => key.Reads).Select(column => column.Name);
}
