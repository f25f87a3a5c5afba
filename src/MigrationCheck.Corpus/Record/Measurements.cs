using MigrationCheck.Corpus.Sources;

namespace MigrationCheck.Corpus.Record;

/// <summary>The recorded projects of one pool.</summary>
/// <param name="Pinned">How many projects the pool has, recorded or not.</param>
internal sealed record PoolResults(Pool Pool, Results Results, int Pinned);

/// <summary>Everything that is recorded, pool by pool, in the order in which the pools are quoted.</summary>
internal sealed record Measurements(IReadOnlyList<PoolResults> Pools)
{
    /// <summary>The first pool that we develop against. Its verdicts decide the default severities.</summary>
    public PoolResults Main =>
        Pools.FirstOrDefault(pool => !pool.Pool.HeldOut)
        ?? throw new InputException("Only held-out projects are recorded. Run scripts/corpus --record first.");

    /// <summary>Leaves out the projects and pools that have no record yet.</summary>
    public static Measurements Recorded(CorpusFolder corpus)
    {
        var pins = corpus.Pins;
        var recorded = pins.Where(pin => corpus.HasRecord(pin.Name)).ToList();
        if (recorded.Count == 0)
        {
            throw new InputException("corpus/results holds no record. Run scripts/corpus --record first.");
        }

        var all = new Results([.. recorded.Select(pin => (pin, corpus.ReadRecord(pin.Name)))]);
        var pools = corpus.Pools.Select(pool => new PoolResults(pool, all.Where(pool.Holds), pins.Count(pool.Holds)));
        return new Measurements([.. pools.Where(pool => pool.Results.Projects.Count > 0)]);
    }
}
