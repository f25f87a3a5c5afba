using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>One way to fill the tables that a migration concerns.</summary>
/// <param name="Rows">Gives the rows for a table, from the table and its place among those tables.</param>
internal sealed record Variant(string Name, Func<PgTable, int, IEnumerable<RowWish>> Rows)
{
    public const string CastableName = "castable";

    /// <summary>Every column is set, with values that join across tables.</summary>
    public static Variant Set { get; } = new("set", (_, _) => [RowWish.Set(0), RowWish.Set(1)]);

    /// <summary>Every column is NULL that may be, and no rows are related unless a foreign key demands it.</summary>
    public static Variant Null { get; } = new("null", (_, place) => RowPatterns.Sparse(place));

    /// <summary>Every column is set, with values that occur nowhere else unless a foreign key demands it.</summary>
    public static Variant Unrelated { get; } = new("unrelated", (_, place) => RowPatterns.Unrelated(place));

    /// <summary>The rows are older than the NOT VALID constraints, so they need not satisfy them.</summary>
    public static Variant Unvalidated { get; } = new("unvalidated", RowPatterns.Assorted) { IsExtreme = true };

    /// <summary>The variants for every migration that reads or writes existing rows.</summary>
    public static IReadOnlyList<Variant> All { get; } =
    [
        Set,
        Null,
        Unrelated,
        new("strangers", (_, place) => [RowPatterns.Stranger(place)]),
        new("mixed", (table, _) => RowPatterns.Mixed(table)),
        new("labels", (table, _) => RowPatterns.Labels(table, RowPatterns.LabelCount(table))),
        new("repeated", (table, _) => DuplicateRows.Repeated(table)),
        new("high", (_, _) => [RowWish.Set(SampleValues.High)]) { IsExtreme = true },
        new("low", (table, _) => [RowWish.Set(SampleValues.Low), .. RowPatterns.Uneven(table)]) { IsExtreme = true },
        Unvalidated,
    ];

    /// <summary>Pairs of rows are alike in many ways, so that some outlast the failure of an earlier key.</summary>
    public static Variant Pairs { get; } = new("pairs", (table, _) => DuplicateRows.Pairs(table));

    /// <summary>The tables whose rows are made from the migration's own values. It need not lock them all.</summary>
    public IReadOnlyList<PgTable> MoreTables { get; init; } = [];

    /// <summary>Whether its keys may be the largest or smallest integers.</summary>
    public bool IsExtreme { get; private init; }

    /// <summary>The rows get through a cast that other rows fail, and so reach the statements after it.</summary>
    /// <param name="text">The value for text columns that are not keys.</param>
    public static Variant Castable(string text) => new(CastableName, (table, _) => RowPatterns.Castable(table, text));
}
