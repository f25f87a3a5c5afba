using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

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

/// <summary>A statement that changed or tested rows.</summary>
/// <param name="Kind">What a message calls it, such as "UPDATE".</param>
/// <param name="Order">It is greater for later statements.</param>
internal sealed record SeenStatement(string Kind, Site Site, int Order)
{
    public override string ToString() => $"the {Kind} at {Site.Migration.Path}:{Site.Line}";
}

/// <summary>
/// What the statements of one deploy visibly did to the rows. It words findings and preflight queries, and never
/// shows that a statement is safe.
/// </summary>
internal sealed class Intentions
{
    private readonly Dictionary<CatalogObject, SeenStatement> _latest = [];
    private int _count;

    public Dictionary<Column, List<Backfill>> Backfills { get; } = [];

    /// <summary>The latest statement that worked on one of these tables or columns.</summary>
    public SeenStatement? LatestOn(IEnumerable<CatalogObject> subjects) =>
        subjects.Select(_latest.GetValueOrDefault).OfType<SeenStatement>().MaxBy(seen => seen.Order);

    public void Note(string kind, Site site, IEnumerable<CatalogObject> subjects)
    {
        _count++;
        var seen = new SeenStatement(kind, site, _count);
        foreach (var subject in subjects)
        {
            _latest[subject] = seen;
        }
    }
}
