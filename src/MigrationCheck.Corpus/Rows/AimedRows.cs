using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>Rows made to break each unique key, check and foreign key that a migration adds to one table, and if they can, nothing else.</summary>
/// <param name="before">The table before the migration.</param>
/// <param name="after">The table after it.</param>
/// <param name="isSparse">Leave NULL in the columns that the key or constraint does not name.</param>
internal sealed class AimedRows(PgTable before, PgTable after, bool isSparse)
{
    // Every table gets a row of this ordinal, for new foreign keys to find.
    private const int Shared = 5000;
    private const int Stranger = 20_000;

    private readonly List<PgIndex> _keys = after.Indexes.FindAll(index =>
        index.IsUnique && !before.Indexes.Exists(old => old.Oid == index.Oid)
    );

    private readonly List<PgConstraint> _constraints = after.Constraints.FindAll(constraint =>
        constraint is { Kind: 'c' or 'f', IsValid: true }
        && !before.Constraints.Exists(old => old.Oid == constraint.Oid)
    );

    private int _nextOrdinal = Shared + 1;

    /// <summary>One variant with the columns that do not matter set, and one with them NULL; none when there is nothing to aim at.</summary>
    public static IEnumerable<Variant> For(IReadOnlyList<PgTable> tables, Catalog after) =>
        new[] { Of(tables, after, isSparse: false), Of(tables, after, isSparse: true) }.OfType<Variant>();

    private static Variant? Of(IReadOnlyList<PgTable> tables, Catalog after, bool isSparse)
    {
        var aimed = tables.ToDictionary(
            table => table.Oid,
            table => after.Find(table.Oid) is { } later ? new AimedRows(table, later, isSparse).Wishes() : []
        );
        return aimed.Values.Any(rows => rows.Count > 0)
            ? new Variant(isSparse ? "aimed and sparse" : "aimed", (table, _) =>
                [isSparse ? RowWish.Sparse(Shared) : RowWish.Set(Shared), .. aimed[table.Oid]]
            )
            : null;
    }

    private List<RowWish> Wishes() =>
        [
            .. _keys.Where(key => HasOldColumn(key.Columns)).SelectMany(Pairs),
            .. _constraints
                .Where(constraint => HasOldColumn(constraint.Columns))
                .Select(constraint => constraint.Check is { } check ? Violator(check) : Orphan(constraint)),
        ];

    private bool HasOldColumn(int[] numbers) => before.Columns.Exists(column => numbers.Contains(column.Number));

    // Two rows that the index covers, equal in its key alone: with values, with NULL in all or one of its columns, and in all but letter case.
    private IEnumerable<RowWish> Pairs(PgIndex key)
    {
        bool IsKey(PgColumn column) => key.Columns.Contains(column.Number);
        RowWish[] Pair(Func<PgColumn, bool> isNull, bool differsInCase = false)
        {
            var first = Next() with
            {
                IsNull = column => IsKey(column) ? isNull(column) : isSparse,
                Condition = key.Covers is null ? null : OnOldColumns($"({key.Covers}) IS TRUE"),
            };
            var other = Next();
            return
            [
                first,
                first with
                {
                    Ordinal = column => (IsKey(column) ? first : other).Ordinal(column),
                    IsUpperCase = column => differsInCase && IsKey(column),
                },
            ];
        }

        return
        [
            .. Pair(_ => false),
            .. Pair(_ => false, differsInCase: true),
            .. Pair(_ => true),
            .. before
                .Columns.Where(column => IsKey(column) && column.AllowsNull)
                .SelectMany(only => Pair(column => column == only)),
        ];
    }

    private RowWish Violator(string check) =>
        Next() with
        {
            IsNull = _ => isSparse,
            Condition = OnOldColumns($"({check}) IS FALSE"),
        };

    private RowWish Orphan(PgConstraint key)
    {
        var row = Next();
        var stranger = Stranger + _nextOrdinal;
        return new RowWish(
            column =>
                key.Columns.Contains(column.Number) ? stranger
                : IsInNewForeignKey(column) ? Shared
                : row.Ordinal(column),
            column => isSparse && !key.Columns.Contains(column.Number)
        );
    }

    private bool IsInNewForeignKey(PgColumn column) =>
        _constraints.Exists(key => key.Kind == 'f' && key.Columns.Contains(column.Number));

    private RowWish Next() => RowWish.Set(_nextOrdinal++);

    /// <summary>A condition on the later table, put in terms of the earlier: under the old names, and with a new column's default.</summary>
    private RowCheck OnOldColumns(string condition)
    {
        var read = after
            .Columns.Where(column => Names.OccursIn(condition, column.Name))
            .Select(column => (Later: column, Earlier: before.Columns.Find(old => old.Number == column.Number)))
            .ToList();
        var values = read.Select(column =>
            $"{(column.Earlier is { } old ? Sql.Name(old.Name) : $"({column.Later.Default ?? "NULL"})::{column.Later.TypeName}")} AS {Sql.Name(column.Later.Name)}"
        );
        return new RowCheck(
            $"SELECT {condition} FROM (SELECT {Sql.List(values)}) AS later",
            [.. read.Select(column => column.Earlier).OfType<PgColumn>()]
        );
    }
}
