using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>Gives each column of a row an ordinal of <see cref="SampleValues"/>, and says whether it should be NULL if it may.</summary>
internal sealed record RowWish(Func<PgColumn, int> Ordinal, Func<PgColumn, bool> IsNull)
{
    /// <summary>Takes the place of the ordinal's value, where it gives one.</summary>
    public Func<PgColumn, string?> Value { get; init; } = _ => null;

    /// <summary>What the row must satisfy beside its table's checks.</summary>
    public RowCheck? Condition { get; init; }

    /// <summary>The text columns to put in upper case, whichever value their checks have led to.</summary>
    public Func<PgColumn, bool> IsUpperCase { get; init; } = _ => false;

    public static RowWish Set(int ordinal) => new(_ => ordinal, _ => false);

    public static RowWish Sparse(int ordinal) => new(_ => ordinal, _ => true);
}

/// <summary>One way to fill the tables that a migration concerns.</summary>
/// <param name="Rows">The rows for a table, given its place among those tables.</param>
internal sealed record Variant(string Name, Func<PgTable, int, IEnumerable<RowWish>> Rows)
{
    public const string CastableName = "castable";
    private const int MostTwins = 12;

    // Primes, so that a twin differs from its row in a boolean or an enum too.
    private static readonly int[] TwinOffsets =
    [
        1009,
        1103,
        1201,
        1301,
        1409,
        1511,
        1601,
        1709,
        1801,
        1901,
        2003,
        2111,
    ];

    /// <summary>Every column set, with values that join across tables.</summary>
    public static Variant Set { get; } = new("set", (_, _) => [RowWish.Set(0), RowWish.Set(1)]);

    /// <summary>NULL wherever allowed, and related to no other row unless a foreign key demands it.</summary>
    public static Variant Null { get; } =
        new("null", (_, place) => [RowWish.Sparse(Own(place)), RowWish.Sparse(Own(place) + 1)]);

    /// <summary>Every column set, with values that occur nowhere else unless a foreign key demands it.</summary>
    public static Variant Unrelated { get; } =
        new("unrelated", (_, place) => [RowWish.Set(Own(place)), Stranger(place)]);

    /// <summary>Rows from before a NOT VALID constraint was added, which need not satisfy it.</summary>
    public static Variant Unvalidated { get; } =
        new("unvalidated", (table, place) =>
            [Stranger(place), .. Mixed(table), RowWish.Set(SampleValues.High), RowWish.Set(SampleValues.Low)]
        )
        {
            IsExtreme = true,
        };

    public static IReadOnlyList<Variant> All { get; } =
    [
        Set,
        Null,
        Unrelated,
        new("strangers", (_, place) => [Stranger(place)]),
        new("mixed", (table, _) => Mixed(table)),
        new("labels", (table, _) => Labels(table, LabelCount(table))),
        new("repeated", (table, _) => Repeated(table)),
        new("high", (_, _) => [RowWish.Set(SampleValues.High)]) { IsExtreme = true },
        new("low", (table, _) => [RowWish.Set(SampleValues.Low), .. Uneven(table)]) { IsExtreme = true },
        Unvalidated,
    ];

    /// <summary>Pairs of rows that are alike in many different ways, so that some outlast the failure of an earlier unique key.</summary>
    public static Variant Pairs { get; } =
        new("pairs", (table, _) =>
            table.Columns.Index().SelectMany(column => PairsAbout(table, column.Item, 4000 + (8 * column.Index)))
        );

    /// <summary>Its keys may be the largest or smallest integers.</summary>
    public bool IsExtreme { get; private init; }

    /// <summary>Small numbers, UUIDs in text keys, and this text in other columns. Such rows get through a cast that the others fail.</summary>
    public static Variant Castable(string text) => new(CastableName, (table, _) => Mixed(table)
                .Select(row =>
                    row with
                    {
                        Value = column =>
                            (column.Type.Category, IsKey(table, column)) switch
                            {
                                ('N', false) => "1",
                                ('S', var isKey)
                                    when (isKey ? SampleValues.Uuid(row.Ordinal(column)) : text) is var value
                                        && (
                                            column.Modifier < 0
                                            || column.Modifier - SampleValues.HeaderSize >= value.Length
                                        ) => value,
                                _ => null,
                            },
                    }
                ));

    private static bool IsKey(PgTable table, PgColumn column) =>
        table.Constraints.Exists(key => key.Kind is 'p' or 'u' or 'f' && key.Columns.Contains(column.Number));

    private static int Own(int place) => 300 + (2 * place);

    private static RowWish Stranger(int place) =>
        new(column => 10_000 + (place % 100 * 101) + (column.Number % 101), _ => false);

    // Splits the columns in two by each bit of their position: any two columns fall on different sides at least once, each way round.
    private static IEnumerable<Func<PgColumn, bool>> Halves(List<PgColumn> columns) =>
        from bit in Enumerable.Range(0, columns.Count < 2 ? 0 : int.Log2(columns.Count - 1) + 1)
        from side in Enumerable.Range(0, 2)
        select (Func<PgColumn, bool>)(column => ((columns.IndexOf(column) >> bit) & 1) == side);

    private static IEnumerable<RowWish> Mixed(PgTable table) =>
        Halves(table.Columns.FindAll(column => column.AllowsNull))
            .Prepend(_ => false)
            .Prepend(_ => true)
            .Select((isNull, ordinal) => new RowWish(SharingParents(table, ordinal), isNull));

    // Of any two columns, each is once the greater.
    private static IEnumerable<RowWish> Uneven(PgTable table) =>
        Halves(table.Columns)
            .Select((isGreater, row) => new RowWish(column => (2 * row) + (isGreater(column) ? 41 : 0), _ => false));

    private static IEnumerable<RowWish> Labels(PgTable table, int count) =>
        Enumerable
            .Range(0, 2 * count)
            .Select(ordinal => new RowWish(SharingParents(table, ordinal), column =>
                ordinal >= count && !HasLabels(column)
            ));

    private static bool HasLabels(PgColumn column) => (column.Type.Element ?? column.Type).Category is 'E' or 'B';

    private static int LabelCount(PgTable table) =>
        table
            .Columns.Select(column => (column.Type.Element ?? column.Type).Labels.Count)
            .Concat(table.Constraints.Select(constraint => CheckSolver.Constants(constraint.Check ?? "").Count))
            .Append(2)
            .Max();

    private static Func<PgColumn, int> SharingParents(PgTable table, int ordinal) =>
        column =>
            table.Constraints.Exists(key => key.Kind == 'f' && key.Columns.Contains(column.Number))
            && !table.Indexes.Exists(index => index.IsUnique && index.Columns.Contains(column.Number))
                ? 0
                : ordinal;

    // A twin repeats a row in every column but one of each unique key. Each choice of those columns gives another twin.
    private static IEnumerable<RowWish> Repeated(PgTable table)
    {
        var keys = UniqueKeys(table);
        var choices = Choices(keys.FindAll(key => key.IsPlain))
            .Take(MostTwins / 2)
            .Concat(Choices(keys))
            .DistinctBy(choice => string.Join(',', choice.Order()))
            .Take(MostTwins)
            .ToList();
        var originals = Labels(table, Math.Min(LabelCount(table), 16))
            .Concat(Mixed(table).Select((row, i) => row with { Ordinal = SharingParents(table, 40 + i) }));
        return originals
            .SelectMany(
                (row, i) =>
                    choices
                        .Take(i < 2 ? MostTwins : 2)
                        .Select(
                            (varied, twin) =>
                                row with
                                {
                                    Ordinal = column =>
                                        row.Ordinal(column) + (varied.Contains(column.Number) ? TwinOffsets[twin] : 0),
                                }
                        )
                        .Prepend(row)
            )
            .Append(
                new RowWish(
                    column => keys.Exists(key => key.Columns.Contains(column.Number)) ? SampleValues.OtherCase : 0,
                    _ => false
                )
            );
    }

    // Equal in this column only; in all but it; in all but its letter case; and in all, with it NULL. The present keys must still tell the two apart.
    private static IEnumerable<RowWish> PairsAbout(PgTable table, PgColumn about, int ordinal)
    {
        var keys = UniqueKeys(table);
        var varied = Choices(keys.FindAll(key => !key.Columns.Contains(about.Number))).First();
        RowWish Row(int first, Func<PgColumn, bool> differs) =>
            new(column => first + (differs(column) ? 1 : 0), _ => false);
        RowWish WithText(RowWish row, int text) =>
            row with
            {
                Ordinal = column => column == about ? text : row.Ordinal(column),
            };
        bool IsVaried(PgColumn column) => varied.Contains(column.Number);
        return
        [
            RowWish.Set(ordinal),
            Row(ordinal, column => column != about),
            RowWish.Set(ordinal + 2),
            Row(ordinal + 2, column => column == about || IsVaried(column)),
            .. about.Type.Category == 'S'
                ? [WithText(RowWish.Set(ordinal + 4), 0), WithText(Row(ordinal + 4, IsVaried), SampleValues.OtherCase)]
                : Array.Empty<RowWish>(),
            .. (
                about.AllowsNull ? [RowWish.Set(ordinal + 6), Row(ordinal + 6, IsVaried)] : Array.Empty<RowWish>()
            ).Select(row => row with { IsNull = column => column == about }),
        ];
    }

    private static List<PgIndex> UniqueKeys(PgTable table) =>
        table.Indexes.FindAll(index => index.IsUnique && index.Columns.Length > 0);

    private static IEnumerable<HashSet<int>> Choices(List<PgIndex> keys) =>
        keys.OrderBy(key => key.Columns.Length)
            .Aggregate(Enumerable.Repeat(new HashSet<int>(), 1), (choices, key) =>
                choices.SelectMany(chosen =>
                    chosen.Overlaps(key.Columns)
                        ? [chosen]
                        : key.Columns.Select(column => new HashSet<int>(chosen) { column })
                )
            );
}
