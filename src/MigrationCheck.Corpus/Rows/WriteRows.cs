using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>Makes rows on which a migration's writes break the keys and constraints that already exist.</summary>
internal sealed class WriteRows(Catalog catalog, IReadOnlyList<WrittenTable> written)
{
    private const int MostKeysSeededAlone = 3;
    private const int MostNamedRows = 12;
    private const int MostReferencedTwins = 6;
    private const int DeepestChild = 2;
    private const int FirstSeedOrdinal = 6000;
    private const int FirstNamedOrdinal = 6500;
    private const int FirstChildOrdinal = 6600;

    public IEnumerable<Variant> Variants() => [.. Seeded(), .. Named(), .. Referenced()];

    /// <summary>A row with the seed's values, in all columns or only in those of one key.</summary>
    private static RowWish LikeSeed(Row seed, int position, PgIndex? key)
    {
        bool IsCopied(PgColumn column) => seed.ContainsKey(column.Number) && (key is null || key.Includes(column));
        return RowWish.Set(FirstSeedOrdinal + position) with
        {
            IsNull = column => IsCopied(column) && seed[column.Number] is null,
            Value = column => IsCopied(column) ? seed[column.Number] : null,
        };
    }

    private static IEnumerable<RowWish> SeedsByKey(WrittenTable table, int keyIndex) =>
        table.Keys.ElementAtOrDefault(keyIndex) is { } key
            ? table.Seeds.Select((seed, position) => LikeSeed(seed, position, key))
            : [];

    /// <summary>
    /// For <c>SET name = 'b' WHERE name = 'a'</c>, one row named b and one named a. They are equal in the other
    /// columns of each key that has the name, so that the UPDATE makes them collide.
    /// </summary>
    private static IEnumerable<RowWish> NamedRows(WrittenTable table)
    {
        var namedColumns = table.Table.Columns.FindAll(column => table.Named[column.Number].Count > 0);
        var varied = namedColumns.FindAll(column =>
            table.Named[column.Number].Count > 1 || table.Assigned.Contains(column)
        );
        var sharedKeys = table.Keys.FindAll(key => varied.Exists(key.Includes));
        bool IsShared(PgColumn column) => !varied.Contains(column) && sharedKeys.Exists(key => key.Includes(column));

        // One more row than there are constants leaves a row for an UPDATE to give the only constant to.
        var longest = namedColumns.Select(column => table.Named[column.Number].Count + 1).DefaultIfEmpty(0).Max();
        return Enumerable
            .Range(0, Math.Min(longest, MostNamedRows))
            .Select(row =>
                RowWish.Set(column => FirstNamedOrdinal + (IsShared(column) ? 0 : row)) with
                {
                    Value = column => NamedValue(table, column, row),
                }
            );
    }

    private static string? NamedValue(WrittenTable table, PgColumn column, int row)
    {
        var constants = table.Named[column.Number];
        var isWholeKey = table.Keys.Exists(key => key.Columns.Length == 1 && key.Includes(column));
        if (constants.Count == 1 && !table.Assigned.Contains(column) && !isWholeKey)
        {
            return constants[0];
        }

        // A filter on a key picks one row. That should be the row which does not yet hold the assigned constant.
        var isFilterOnKey = isWholeKey && !table.Assigned.Contains(column) && table.Assigned.Count > 0;
        return constants.ElementAtOrDefault(isFilterOnKey ? row - 1 : row);
    }

    private static bool MayBreak(WrittenTable table, PgConstraint foreignKey) =>
        table.LosesRows || table.Assigned.Exists(column => foreignKey.ReferencedColumns.Contains(column.Number));

    /// <summary>A row that references this one by the foreign key, and is NULL wherever else it may be.</summary>
    private static RowWish ChildOf(RowWish parentRow, PgTable parent, PgConstraint foreignKey, int ordinal)
    {
        PgColumn Referenced(PgColumn column) =>
            parent.Column(foreignKey.ReferencedColumns[Array.IndexOf(foreignKey.Columns, column.Number)]);
        return new RowWish(
            Ordinal: column => foreignKey.Includes(column) ? parentRow.Ordinal(Referenced(column)) : ordinal,
            IsNull: column => !foreignKey.Includes(column)
        )
        {
            Value = column => foreignKey.Includes(column) ? parentRow.Value(Referenced(column)) : null,
        };
    }

    private IEnumerable<Variant> Seeded()
    {
        var seeded = written.Where(table => table.Seeds.Count > 0 && table.Keys.Count > 0).ToList();
        if (seeded.Count == 0)
        {
            yield break;
        }

        yield return Of("seeded", seeded, table => table.Seeds.Select((seed, at) => LikeSeed(seed, at, key: null)));

        // ON CONFLICT or NOT EXISTS may guard one key and leave another open.
        var keyCount = Math.Min(seeded.Max(table => table.Keys.Count), MostKeysSeededAlone);
        foreach (var keyIndex in Enumerable.Range(0, keyCount))
        {
            yield return Of("seeded in one key", seeded, table => SeedsByKey(table, keyIndex));
        }
    }

    private IEnumerable<Variant> Named()
    {
        var named = written.Where(table => table.Named.Values.Any(constants => constants.Count > 0)).ToList();
        return named.Count == 0 ? [] : [Of("named", named, NamedRows)];
    }

    /// <summary>Gives children to the rows that a DELETE, or an UPDATE of a key, is likely to reach.</summary>
    private IEnumerable<Variant> Referenced()
    {
        var rows = new List<(PgTable Table, RowWish Wish)>();
        foreach (var table in written)
        {
            var foreignKeys = ForeignKeysTo(table.Table).Where(reference => MayBreak(table, reference.Key)).ToList();
            if (foreignKeys.Count == 0)
            {
                continue;
            }

            List<RowWish> parents =
            [
                .. NamedRows(table),
                .. DuplicateRows.Repeated(table.Table).Take(MostReferencedTwins),
                .. RowPatterns.Sparse(place: 0),
            ];
            rows.AddRange(parents.Select(wish => (table.Table, wish)));
            AddChildren(rows, table.Table, parents, foreignKeys, depth: 1);
        }

        return rows.Count == 0 ? [] : [Of("referenced", rows)];
    }

    // A child that is deleted by CASCADE may itself be referenced.
    private void AddChildren(
        List<(PgTable Table, RowWish Wish)> rows,
        PgTable parent,
        List<RowWish> parentRows,
        IEnumerable<(PgTable Child, PgConstraint Key)> foreignKeys,
        int depth
    )
    {
        foreach (var (child, key) in foreignKeys)
        {
            var firstOrdinal = FirstChildOrdinal + rows.Count(row => row.Table == child);
            var children = parentRows.Select((row, at) => ChildOf(row, parent, key, firstOrdinal + at)).ToList();
            rows.AddRange(children.Select(wish => (child, wish)));
            if (key.DeleteCascades && depth < DeepestChild)
            {
                var blocking = ForeignKeysTo(child).Where(reference => !reference.Key.DeleteCascades);
                AddChildren(rows, child, children, blocking, depth + 1);
            }
        }
    }

    private IEnumerable<(PgTable Child, PgConstraint Key)> ForeignKeysTo(PgTable parent) =>
        catalog
            .Tables.Where(child => !child.IsPartition)
            .SelectMany(child => child.ForeignKeys.Select(key => (Child: child, Key: key)))
            .Where(reference => reference.Key.ReferencedTable == parent.Oid);

    private static Variant Of(string name, List<WrittenTable> tables, Func<WrittenTable, IEnumerable<RowWish>> rows) =>
        Of(name, [.. tables.SelectMany(table => rows(table).Select(wish => (table.Table, wish)))]);

    /// <summary>The tables that have no rows of their own here get those of the set variant.</summary>
    private static Variant Of(string name, List<(PgTable Table, RowWish Wish)> rows)
    {
        var rowsByTable = rows.ToLookup(row => row.Table.Oid, row => row.Wish);
        return new Variant(name, (table, place) =>
            rowsByTable.Contains(table.Oid) ? rowsByTable[table.Oid] : Variant.Set.Rows(table, place)
        )
        {
            MoreTables = [.. rows.Select(row => row.Table).Distinct()],
        };
    }
}
