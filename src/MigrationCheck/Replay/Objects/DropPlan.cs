namespace MigrationCheck.Replay.Objects;

/// <param name="Dependent">What still needs <paramref name="Needed"/>.</param>
internal readonly record struct Blocker(CatalogObject Dependent, CatalogObject Needed);

/// <summary>What dropping some objects takes along, as PostgreSQL works it out from <c>pg_depend</c>.</summary>
internal sealed class DropPlan
{
    private readonly HashSet<CatalogObject> _seen = [];
    private readonly List<CatalogObject> _all = [];

    public DropPlan(IEnumerable<CatalogObject> objects)
    {
        _all.AddRange(objects.Where(_seen.Add));
        var blockers = new List<Blocker>();
        for (var next = 0; next < _all.Count; next++)
        {
            foreach (var (dependent, isAutomatic) in _all[next].Dependents)
            {
                if (!isAutomatic)
                {
                    blockers.Add(new Blocker(dependent, _all[next]));
                }
                else if (_seen.Add(dependent))
                {
                    _all.Add(dependent);
                }
            }
        }

        // A column's own default and NOT NULL are parts of it, not objects in its way.
        blockers.RemoveAll(blocker =>
            _seen.Contains(blocker.Dependent)
            || _all.Exists(gone => gone is Column column && column.Default == blocker.Dependent)
        );
        Blockers = [.. blockers.DistinctBy(blocker => blocker.Dependent)];
        var cascadeStart = _all.Count;
        _all.AddRange(Blockers.Select(blocker => blocker.Dependent).Where(_seen.Add));
        for (var next = cascadeStart; next < _all.Count; next++)
        {
            _all.AddRange(_all[next].Dependents.Select(dependency => dependency.Dependent).Where(_seen.Add));
        }

        Cascaded = _all[cascadeStart..];
    }

    /// <summary>The objects that make the DROP fail without CASCADE.</summary>
    public IReadOnlyList<Blocker> Blockers { get; }

    /// <summary>The objects that go only with CASCADE.</summary>
    public IReadOnlyList<CatalogObject> Cascaded { get; }

    public IReadOnlyList<CatalogObject> All => _all;

    /// <summary>Doubts what the drop removes without CASCADE.</summary>
    public void MayHaveRun()
    {
        foreach (var item in _all.Take(_all.Count - Cascaded.Count))
        {
            item.IsDoubtful = true;
        }
    }
}
