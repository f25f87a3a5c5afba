using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>
/// Makes rows that break each unique key, check, foreign key and partition bound that a migration adds to one table.
/// Where it can, a row breaks nothing else.
/// </summary>
/// <param name="before">The table before the migration.</param>
/// <param name="after">The table after it.</param>
/// <param name="isSparse">Whether to leave NULL in the columns that the key or constraint does not name.</param>
internal sealed class AimedRows(PgTable before, PgTable after, bool isSparse)
{
    // Every table gets a row of this ordinal, for new foreign keys to find.
    private const int SharedOrdinal = 5000;

    // No table has a row of an ordinal this high.
    private const int OrphanOffset = 20_000;

    private readonly List<PgIndex> _newKeys = after.Indexes.FindAll(index =>
        index.IsUnique && !before.Indexes.Exists(old => old.Oid == index.Oid)
    );

    private readonly List<PgConstraint> _newConstraints = after.Constraints.FindAll(constraint =>
        (constraint.IsCheck || constraint.IsForeignKey)
        && constraint.IsValid
        && !before.Constraints.Exists(old => old.Oid == constraint.Oid)
    );

    private int _nextOrdinal = SharedOrdinal + 1;

    /// <summary>
    /// One variant with the other columns set, and one with them NULL. There are none when there is nothing to aim at.
    /// </summary>
    public static IEnumerable<Variant> For(IReadOnlyList<PgTable> tables, Catalog after)
    {
        Variant?[] variants = [VariantFor(tables, after, isSparse: false), VariantFor(tables, after, isSparse: true)];
        return variants.OfType<Variant>();
    }

    private static Variant? VariantFor(IReadOnlyList<PgTable> tables, Catalog after, bool isSparse)
    {
        var rowsByTable = tables.ToDictionary(
            table => table.Oid,
            table => after.Find(table.Oid) is { } later ? new AimedRows(table, later, isSparse).Wishes(after) : []
        );
        if (rowsByTable.Values.All(rows => rows.Count == 0))
        {
            return null;
        }

        var name = isSparse ? "aimed and sparse" : "aimed";
        var sharedRow = isSparse ? RowWish.Sparse(SharedOrdinal) : RowWish.Set(SharedOrdinal);
        return new Variant(name, (table, _) => [sharedRow, .. rowsByTable[table.Oid]]);
    }

    private List<RowWish> Wishes(Catalog catalog)
    {
        // The rows go in before the migration, so they can aim only at columns that exist by then.
        var wishes = new List<RowWish>();
        foreach (var key in _newKeys.Where(key => before.Columns.Exists(key.Includes)))
        {
            wishes.AddRange(CollidingPairs(key));
        }

        foreach (var constraint in _newConstraints.Where(constraint => before.Columns.Exists(constraint.Includes)))
        {
            wishes.Add(constraint.Check is { } check ? RowThatFails(check) : Orphan(constraint));
        }

        wishes.AddRange(RowsInWrongPartition(catalog));
        return wishes;
    }

    /// <summary>A row outside the table's new bounds, and one in its default partition for each new one.</summary>
    private IEnumerable<RowWish> RowsInWrongPartition(Catalog catalog)
    {
        if (!before.IsPartition && after is { IsPartition: true, PartitionCheck: { } ownBounds })
        {
            yield return RowThatFails(ownBounds);
        }

        var allBounds = catalog
            .Tables.Where(partition => partition.Parent == before.Oid)
            .Select(partition => partition.PartitionCheck)
            .OfType<string>();

        // The check of a partitioned table is made of the bounds of the partitions that it has.
        var oldBounds = (before.PartitionCheck ?? "").Split(" OR ");
        foreach (var bounds in allBounds.Except(oldBounds))
        {
            yield return NextRow() with
            {
                Condition = OnOldColumns($"({bounds}) IS TRUE"),
            };
        }
    }

    /// <summary>Pairs that collide by their values, by all but letter case, and by NULL in all or one column.</summary>
    private List<RowWish> CollidingPairs(PgIndex key)
    {
        List<RowWish> rows =
        [
            .. CollidingPair(key, isNull: _ => false),
            .. CollidingPair(key, isNull: _ => false, differsInCase: true),
            .. CollidingPair(key, isNull: _ => true),
            .. Triplets(key),
        ];
        foreach (var nullable in before.Columns.Where(column => key.Includes(column) && column.AllowsNull))
        {
            rows.AddRange(CollidingPair(key, isNull: column => column == nullable));
        }

        return rows;
    }

    /// <summary>Two rows that the index covers, and that are equal in its key alone.</summary>
    /// <param name="isNull">Says which columns of the key are NULL.</param>
    private RowWish[] CollidingPair(PgIndex key, Func<PgColumn, bool> isNull, bool differsInCase = false)
    {
        var first = NextRow() with
        {
            IsNull = column => key.Includes(column) ? isNull(column) : isSparse,
            Condition = key.Covers is null ? null : OnOldColumns($"({key.Covers}) IS TRUE"),
        };
        var unrelated = NextRow();
        var second = first with
        {
            Ordinal = column => key.Includes(column) ? first.Ordinal(column) : unrelated.Ordinal(column),
            IsUpperCase = column => differsInCase && key.Includes(column),
        };
        return [first, second];
    }

    /// <summary>
    /// Three rows that differ only where the old keys demand it. A clean-up spares some of them if it removes one row
    /// of each group, or if it keeps the newest and these tie.
    /// </summary>
    private IEnumerable<RowWish> Triplets(PgIndex key)
    {
        var first = CollidingPair(key, isNull: _ => false)[0];
        bool MustDiffer(PgColumn column) =>
            !key.Includes(column) && before.Indexes.Exists(old => old.IsUnique && old.Includes(column));
        RowWish LikeFirst(RowWish other) =>
            first with
            {
                Ordinal = column => MustDiffer(column) ? other.Ordinal(column) : first.Ordinal(column),
            };
        return [first, LikeFirst(NextRow()), LikeFirst(NextRow())];
    }

    private RowWish RowThatFails(string check) =>
        NextRow() with
        {
            IsNull = _ => isSparse,
            Condition = OnOldColumns($"({check}) IS FALSE"),
        };

    /// <summary>A row that has no parent by this foreign key, and has one by each other new foreign key.</summary>
    private RowWish Orphan(PgConstraint foreignKey)
    {
        var row = NextRow();
        var missingParent = OrphanOffset + _nextOrdinal;

        int OrdinalOf(PgColumn column)
        {
            if (foreignKey.Includes(column))
            {
                return missingParent;
            }

            return IsInNewForeignKey(column) ? SharedOrdinal : row.Ordinal(column);
        }

        return new RowWish(OrdinalOf, IsNull: column => isSparse && !foreignKey.Includes(column));
    }

    private bool IsInNewForeignKey(PgColumn column) =>
        _newConstraints.Exists(key => key.IsForeignKey && key.Includes(column));

    private RowWish NextRow() => RowWish.Set(_nextOrdinal++);

    /// <summary>
    /// Restates a condition on the later table for the earlier one. If the migration renames cost to price,
    /// <c>price > 0</c> becomes <c>SELECT price > 0 FROM (SELECT cost AS price) AS later</c>.
    /// </summary>
    private RowCheck OnOldColumns(string condition)
    {
        var values = new List<string>();
        var oldColumns = new List<PgColumn>();
        foreach (var column in after.Columns.Where(column => Names.OccursIn(condition, column.Name)))
        {
            if (before.FindColumn(column.Number) is { } old)
            {
                oldColumns.Add(old);
                values.Add($"{old.QuotedName} AS {column.QuotedName}");
            }
            else
            {
                // In the old rows, a new column holds its default.
                values.Add($"({column.Default ?? "NULL"})::{column.TypeName} AS {column.QuotedName}");
            }
        }

        return new RowCheck($"SELECT {condition} FROM (SELECT {Sql.List(values)}) AS later", oldColumns);
    }
}
