using System.Text.Json.Serialization;

namespace MigrationCheck.Corpus.Record;

/// <summary>A migration that PostgreSQL refused in our copy of the history, with its first error.</summary>
internal sealed record SkippedMigration(string File, int Line, [property: JsonPropertyName("sqlstate")] string SqlState)
{
    [JsonIgnore]
    public string? Detail { get; init; }
}

/// <summary>A way in which the replay and <c>pg_catalog</c> differ, at the first migration that shows it.</summary>
internal sealed record CatalogDifference(string File, string Kind, string Target)
{
    [JsonIgnore]
    public string? Detail { get; init; }
}

/// <summary>How many things were compared with <c>pg_catalog</c>, and how many of them were equal.</summary>
internal sealed record Agreement(long Compared, long Equal)
{
    public static Agreement None { get; } = new(Compared: 0, Equal: 0);

    public static Agreement operator +(Agreement left, Agreement right) =>
        new(left.Compared + right.Compared, left.Equal + right.Equal);

    public static Agreement AllDifferent(long count) => new(Compared: count, Equal: 0);

    /// <summary>This agreement with one more comparison.</summary>
    public Agreement Plus(bool isEqual) => new(Compared + 1, Equal + (isEqual ? 1 : 0));
}

/// <summary>The agreement of the replay with <c>pg_catalog</c>, summed over every applied migration.</summary>
/// <param name="ColumnsInUnnamedTables">
/// The part of <paramref name="Columns"/> in tables whose name is computed at run time and stands in no migration.
/// </param>
internal sealed record CatalogTotals(
    Agreement Tables,
    Agreement Columns,
    Agreement ColumnsInUnnamedTables,
    Agreement Constraints,
    Agreement Indexes
)
{
    public static CatalogTotals None { get; } =
        new(Agreement.None, Agreement.None, Agreement.None, Agreement.None, Agreement.None);

    public static CatalogTotals operator +(CatalogTotals left, CatalogTotals right) =>
        new(
            left.Tables + right.Tables,
            left.Columns + right.Columns,
            left.ColumnsInUnnamedTables + right.ColumnsInUnnamedTables,
            left.Constraints + right.Constraints,
            left.Indexes + right.Indexes
        );
}

/// <summary>The result of judging one project.</summary>
internal sealed record ProjectRecord(string Project)
{
    public const int CurrentFormat = 1;

    [JsonPropertyOrder(-1)]
    public int Format { get; init; } = CurrentFormat;

    /// <summary>The version of the server that judged it.</summary>
    public string Postgres { get; init; } = "";

    /// <summary>The number of forward SQL migrations, not counting repeatable ones.</summary>
    public int Migrations { get; set; }

    public int Mutants { get; set; }

    /// <summary>How many of the mutants ran without an error.</summary>
    public int MutantsAccepted { get; set; }

    public CatalogTotals Catalog { get; set; } = CatalogTotals.None;

    public List<SkippedMigration> NotApplied { get; init; } = [];

    /// <summary>How many applied migrations concern a table that no variant could fill.</summary>
    public int PartlyFilled { get; set; }

    public SortedSet<string> UnfilledTables { get; init; } = new(StringComparer.Ordinal);

    public List<CatalogDifference> Differences { get; init; } = [];

    [JsonIgnore]
    public List<Verdict> Verdicts { get; init; } = [];

    [JsonIgnore]
    public int Applied => Migrations - NotApplied.Count;
}
