using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay;

/// <summary>An UPDATE that writes to a column.</summary>
/// <param name="Reads">Everything it uses.</param>
internal sealed record Backfill(
    Update Update,
    Assignment Assignment,
    SqlText Text,
    IReadOnlySet<CatalogObject> Reads,
    bool IsInBlock
);

/// <summary>What a statement's queries use, and how they group rows.</summary>
internal sealed record Lookup(IReadOnlySet<CatalogObject> Reads, IReadOnlyList<Grouping> Groupings)
{
    /// <summary>For an UPDATE, the columns that it sets.</summary>
    public IReadOnlyList<Column>? OnlyWrites { get; init; }
}

/// <summary>
/// What the statements of one deploy were written to do to the rows, whether or not that can be proved.
/// </summary>
internal sealed class Intentions
{
    public Dictionary<Column, List<Backfill>> Backfills { get; } = [];

    /// <summary>
    /// The statements that compared a table's rows with each other, to change or delete some or to raise an error.
    /// </summary>
    public List<Lookup> Deduplications { get; } = [];

    /// <summary>What the statements use that changed or deleted rows for which a query found no partner.</summary>
    public List<(Table Table, IReadOnlySet<CatalogObject> Reads)> OrphanCleanups { get; } = [];

    /// <summary>The queries from which new tables were filled.</summary>
    public List<(Table Table, Query Source)> Fillings { get; } = [];

    /// <summary>
    /// The columns whose values a write has tested or computed with a function or pattern, or touched under a
    /// condition.
    /// </summary>
    public HashSet<Column> PerhapsCleaned { get; } = [];
}
