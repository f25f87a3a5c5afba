using MigrationCheck.Diagnostics;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions;

/// <summary>What PostgreSQL objects to, before it is known which object the finding names.</summary>
internal sealed record Objection(string SqlState, string Message, string Help)
{
    /// <summary>The database may differ from the history in a way that makes the statement pass.</summary>
    public bool IsDoubtful { get; init; }

    /// <summary>The objects that it is about. It only holds if they are as the catalog lists them.</summary>
    public IReadOnlyList<CatalogObject> RestsOn { get; private init; } = [];

    public Objection Given(params IEnumerable<CatalogObject?> objects) =>
        this with
        {
            RestsOn = [.. RestsOn, .. objects.OfType<CatalogObject>()],
        };

    /// <summary>
    /// Nothing when an object that it rests on may not be there, and a warning when one may have changed unseen.
    /// </summary>
    public IEnumerable<Violation> About(Target target, IReadOnlyCatalog catalog)
    {
        if (RestsOn.Any(item => item.IsDoubtful || item.IsAssumed))
        {
            yield break;
        }

        yield return new Violation(target, Message)
        {
            SqlState = SqlState,
            IsWarning = IsDoubtful || !RestsOn.All(catalog.IsCertain),
            Remedy = () => new Remedy(Help),
        };
    }
}
