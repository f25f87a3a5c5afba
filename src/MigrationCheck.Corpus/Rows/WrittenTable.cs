using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>An existing table that a migration inserts into, updates or deletes from.</summary>
internal sealed record WrittenTable(PgTable Table)
{
    /// <summary>The rows that the migration inserts whatever the database holds, without their drawn ids.</summary>
    public List<Row> Seeds { get; init; } = [];

    /// <summary>By column number, the constants that the writes assign to a column or compare it with.</summary>
    public Dictionary<int, List<string>> Named { get; init; } = [];

    /// <summary>The columns that an UPDATE sets.</summary>
    public List<PgColumn> Assigned { get; init; } = [];

    public bool LosesRows { get; init; }

    public List<PgIndex> Keys => Table.Indexes.FindAll(index => index.IsUnique);
}
