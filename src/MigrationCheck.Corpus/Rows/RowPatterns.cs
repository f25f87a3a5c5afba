using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>
/// The rows that the variants wish for. Equal ordinals give equal values, so rows that must not join or collide take
/// their ordinals from separate ranges.
/// </summary>
internal static class RowPatterns
{
    private const int FirstOwnOrdinal = 300;
    private const int FirstStrangerOrdinal = 10_000;
    private const int StrangerTables = 100;
    private const int StrangerColumns = 101;
    private const int LeadOfGreaterColumn = 41;
    private const int BooleanValues = 2;

    /// <summary>Two rows with NULL wherever it is allowed, whose other values occur in no other table.</summary>
    public static IEnumerable<RowWish> Sparse(int place) =>
        [RowWish.Sparse(OwnOrdinal(place)), RowWish.Sparse(OwnOrdinal(place) + 1)];

    /// <summary>Two rows whose values occur in no other table.</summary>
    public static IEnumerable<RowWish> Unrelated(int place) => [RowWish.Set(OwnOrdinal(place)), Stranger(place)];

    /// <summary>A row in which each column has a value that no other column has, in any table.</summary>
    public static RowWish Stranger(int place)
    {
        var firstOrdinal = FirstStrangerOrdinal + (place % StrangerTables * StrangerColumns);
        return RowWish.Set(column => firstOrdinal + (column.Number % StrangerColumns));
    }

    /// <summary>Rows of many kinds, so that a constraint which does not bind them is likely to be broken.</summary>
    public static IEnumerable<RowWish> Assorted(PgTable table, int place) =>
        [Stranger(place), .. Mixed(table), RowWish.Set(SampleValues.High), RowWish.Set(SampleValues.Low)];

    /// <summary>For any two nullable columns, some row has NULL in the first and a value in the second.</summary>
    public static IEnumerable<RowWish> Mixed(PgTable table)
    {
        var nullable = table.Columns.FindAll(column => column.AllowsNull);
        Func<PgColumn, bool>[] nullPatterns = [_ => true, _ => false, .. Halves(nullable)];
        return nullPatterns.Select((isNull, ordinal) => new RowWish(SharingParents(table, ordinal), isNull));
    }

    /// <summary>For any two columns, some row has the greater value in the first.</summary>
    public static IEnumerable<RowWish> Uneven(PgTable table)
    {
        foreach (var (row, isGreater) in Halves(table.Columns).Index())
        {
            var ordinal = 2 * row;
            yield return RowWish.Set(column => isGreater(column) ? ordinal + LeadOfGreaterColumn : ordinal);
        }
    }

    /// <summary>Goes through the labels twice: with the other columns set, and then with them NULL.</summary>
    public static IEnumerable<RowWish> Labels(PgTable table, int labelCount)
    {
        foreach (var ordinal in Enumerable.Range(0, 2 * labelCount))
        {
            var isSparse = ordinal >= labelCount;
            yield return new RowWish(SharingParents(table, ordinal), IsNull: column => isSparse && !HasLabels(column));
        }
    }

    /// <summary>How many rows it takes to reach every enum label, boolean and constant of a CHECK.</summary>
    public static int LabelCount(PgTable table)
    {
        var enumSizes = table.Columns.Select(column => column.Type.ElementOrSelf().Labels.Count);
        var checkSizes = table.Constraints.Select(constraint =>
            CandidateValues.Constants(constraint.Check ?? "").Count
        );
        return enumSizes.Concat(checkSizes).Append(BooleanValues).Max();
    }

    /// <summary>Rows with small numbers, with UUIDs in text keys, and with this text in other text columns.</summary>
    public static IEnumerable<RowWish> Castable(PgTable table, string text) =>
        Mixed(table).Select(row => row with { Value = column => CastableValue(table, column, row, text) });

    /// <summary>Gives every column this ordinal, except that all rows reference one parent where they may.</summary>
    public static Func<PgColumn, int> SharingParents(PgTable table, int ordinal) =>
        column => MayShareParent(table, column) ? 0 : ordinal;

    private static bool MayShareParent(PgTable table, PgColumn column) =>
        table.ForeignKeys.Any(key => key.Includes(column))
        && !table.Indexes.Exists(index => index.IsUnique && index.Includes(column));

    private static int OwnOrdinal(int place) => FirstOwnOrdinal + (2 * place);

    private static bool HasLabels(PgColumn column) =>
        column.Type.ElementOrSelf() is { IsEnum: true } or { IsBoolean: true };

    private static string? CastableValue(PgTable table, PgColumn column, RowWish row, string text)
    {
        var isKey = table.Constraints.Exists(key =>
            (key.IsPrimaryOrUnique || key.IsForeignKey) && key.Includes(column)
        );
        if (column.Type.IsNumber && !isKey)
        {
            return "1";
        }

        if (!column.Type.IsText)
        {
            return null;
        }

        var value = isKey ? SampleValues.Uuid(row.Ordinal(column)) : text;
        var fits = column.Modifier < 0 || value.Length <= column.Modifier - SampleValues.HeaderSize;
        return fits ? value : null;
    }

    /// <summary>
    /// Splits the columns in two by each bit of their position, and gives a test for each half. For any two columns,
    /// some half has the first and not the second. The halves of a, b, c, d are ac, bd, ab and cd.
    /// </summary>
    private static IEnumerable<Func<PgColumn, bool>> Halves(List<PgColumn> columns)
    {
        var bits = columns.Count < 2 ? 0 : int.Log2(columns.Count - 1) + 1;
        foreach (var bit in Enumerable.Range(0, bits))
        {
            var mask = 1 << bit;
            yield return column => (columns.IndexOf(column) & mask) == 0;
            yield return column => (columns.IndexOf(column) & mask) != 0;
        }
    }
}
