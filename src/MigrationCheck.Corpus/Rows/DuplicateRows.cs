using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>Rows that are as alike as the table's present unique keys allow, so that they break a new key.</summary>
internal static class DuplicateRows
{
    private const int MostTwins = 12;
    private const int FewTwins = 2;
    private const int RowsWithMostTwins = 2;
    private const int MostLabels = 16;
    private const int FirstMixedOrdinal = 40;
    private const int FirstPairOrdinal = 4000;
    private const int PairOrdinalsPerColumn = 8;

    // These are primes, so that a twin differs from its row in a boolean or an enum too.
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

    /// <summary>
    /// Rows and their twins. A twin repeats a row in every column but one of each unique key. With a key on (a, b),
    /// one twin differs only in a, and another only in b.
    /// </summary>
    public static IEnumerable<RowWish> Repeated(PgTable table)
    {
        var keys = UniqueKeys(table);
        var ways = WaysToVaryTwins(keys);
        foreach (var (position, original) in Originals(table).Index())
        {
            yield return original;

            var twinCount = position < RowsWithMostTwins ? MostTwins : FewTwins;
            foreach (var (twin, variedColumns) in ways.Take(twinCount).Index())
            {
                yield return Twin(original, variedColumns, TwinOffsets[twin]);
            }
        }

        // The keys of this row differ from those of the first row only in letter case.
        yield return RowWish.Set(column => keys.Exists(key => key.Includes(column)) ? SampleValues.OtherCase : 0);
    }

    /// <summary>For each column, up to four pairs of rows that are alike with respect to it.</summary>
    public static IEnumerable<RowWish> Pairs(PgTable table) =>
        table.Columns.SelectMany(
            (column, position) => PairsAbout(table, column, FirstPairOrdinal + (PairOrdinalsPerColumn * position))
        );

    private static IEnumerable<RowWish> Originals(PgTable table)
    {
        var labelled = RowPatterns.Labels(table, Math.Min(RowPatterns.LabelCount(table), MostLabels));
        var mixed = RowPatterns
            .Mixed(table)
            .Select(
                (row, position) =>
                    row with
                    {
                        Ordinal = RowPatterns.SharingParents(table, FirstMixedOrdinal + position),
                    }
            );
        return labelled.Concat(mixed);
    }

    private static RowWish Twin(RowWish row, HashSet<int> variedColumns, int offset) =>
        row with
        {
            Ordinal = column => row.Ordinal(column) + (variedColumns.Contains(column.Number) ? offset : 0),
        };

    // A partial or expression index may not cover the rows, so up to half of the twins respect only the plain keys.
    private static List<HashSet<int>> WaysToVaryTwins(List<PgIndex> keys)
    {
        var forPlainKeys = WaysToDiffer(keys.FindAll(key => key.IsPlain)).Take(MostTwins / 2);
        var ways = forPlainKeys.Concat(WaysToDiffer(keys)).DistinctBy(columns => string.Join(',', columns.Order()));
        return [.. ways.Take(MostTwins)];
    }

    private static IEnumerable<RowWish> PairsAbout(PgTable table, PgColumn subject, int firstOrdinal)
    {
        // The present keys must still tell the two rows of a pair apart.
        var otherKeys = UniqueKeys(table).FindAll(key => !key.Includes(subject));
        var mustDiffer = WaysToDiffer(otherKeys).First();
        bool MustDiffer(PgColumn column) => mustDiffer.Contains(column.Number);

        // These two are equal in this column alone.
        yield return RowWish.Set(firstOrdinal);
        yield return Partner(firstOrdinal, differs: column => column != subject);

        // These two are equal in all but this column.
        yield return RowWish.Set(firstOrdinal + 2);
        yield return Partner(firstOrdinal + 2, differs: column => column == subject || MustDiffer(column));

        if (subject.Type.IsText)
        {
            // These two are equal in all but this column's letter case.
            yield return WithOrdinal(RowWish.Set(firstOrdinal + 4), subject, 0);
            yield return WithOrdinal(Partner(firstOrdinal + 4, MustDiffer), subject, SampleValues.OtherCase);
        }

        if (subject.AllowsNull)
        {
            // These two are equal, and have NULL in this column.
            yield return RowWish.Set(firstOrdinal + 6) with
            {
                IsNull = column => column == subject,
            };
            yield return Partner(firstOrdinal + 6, MustDiffer) with
            {
                IsNull = column => column == subject,
            };
        }
    }

    /// <summary>A row that equals the row of this ordinal, except in the columns that are to differ.</summary>
    private static RowWish Partner(int ordinal, Func<PgColumn, bool> differs) =>
        RowWish.Set(column => differs(column) ? ordinal + 1 : ordinal);

    private static RowWish WithOrdinal(RowWish row, PgColumn changed, int ordinal) =>
        row with
        {
            Ordinal = column => column == changed ? ordinal : row.Ordinal(column),
        };

    private static List<PgIndex> UniqueKeys(PgTable table) =>
        table.Indexes.FindAll(index => index.IsUnique && index.Columns.Length > 0);

    /// <summary>
    /// Sets of columns that have a column of every key. For keys on (id) and (a, b), those are {id, a} and {id, b}.
    /// There may be very many, so they are produced lazily.
    /// </summary>
    private static IEnumerable<HashSet<int>> WaysToDiffer(List<PgIndex> keys)
    {
        IEnumerable<HashSet<int>> ways =
        [
            [],
        ];
        foreach (var key in keys.OrderBy(key => key.Columns.Length))
        {
            ways = ways.SelectMany(chosen => ExtendToKey(chosen, key));
        }

        return ways;
    }

    private static IEnumerable<HashSet<int>> ExtendToKey(HashSet<int> chosen, PgIndex key) =>
        chosen.Overlaps(key.Columns) ? [chosen] : key.Columns.Select(column => new HashSet<int>(chosen) { column });
}
