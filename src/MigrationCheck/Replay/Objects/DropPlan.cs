namespace MigrationCheck.Replay.Objects;

/// <summary>An object that makes a DROP fail without CASCADE.</summary>
/// <param name="Dependent">What still needs <paramref name="Needed"/>.</param>
internal readonly record struct Blocker(CatalogObject Dependent, CatalogObject Needed);

/// <summary>What dropping some objects takes along, as PostgreSQL works it out from <c>pg_depend</c>.</summary>
internal sealed class DropPlan
{
    private readonly HashSet<CatalogObject> _seen = [];
    private readonly List<CatalogObject> _all = [];

    public DropPlan(IEnumerable<CatalogObject> objects)
    {
        Include(objects);
        var candidates = IncludeAutomaticDependents();
        Blockers =
        [
            .. candidates.Where(blocker => !GoesAnyway(blocker.Dependent)).DistinctBy(blocker => blocker.Dependent),
        ];
        Cascaded = IncludeCascade();
    }

    /// <summary>The objects that make the DROP fail without CASCADE.</summary>
    public IReadOnlyList<Blocker> Blockers { get; }

    /// <summary>The objects that go only with CASCADE.</summary>
    public IReadOnlyList<CatalogObject> Cascaded { get; }

    /// <summary>Everything that goes with CASCADE, starting with the objects that the DROP names.</summary>
    public IReadOnlyList<CatalogObject> All => _all;

    /// <summary>Marks as doubtful everything that the drop removes without CASCADE.</summary>
    public void MarkDoubtful()
    {
        foreach (var item in _all.Take(_all.Count - Cascaded.Count))
        {
            item.IsDoubtful = true;
        }
    }

    private void Include(CatalogObject item)
    {
        if (_seen.Add(item))
        {
            _all.Add(item);
        }
    }

    private void Include(IEnumerable<CatalogObject> items)
    {
        foreach (var item in items)
        {
            Include(item);
        }
    }

    /// <summary>
    /// Adds what goes silently, such as a table's indexes, and returns the other dependents that it met.
    /// </summary>
    private List<Blocker> IncludeAutomaticDependents()
    {
        var others = new List<Blocker>();

        // The list grows while it is walked, so that dependents of dependents are reached.
        for (var next = 0; next < _all.Count; next++)
        {
            var item = _all[next];
            foreach (var (dependent, isAutomatic) in item.Dependents)
            {
                if (isAutomatic)
                {
                    Include(dependent);
                }
                else
                {
                    others.Add(new Blocker(dependent, Needed: item));
                }
            }
        }

        return others;
    }

    // A dropped column's own default is a part of the column, not an object in its way.
    private bool GoesAnyway(CatalogObject item) =>
        _seen.Contains(item) || _all.Exists(dropped => dropped is Column column && column.Default == item);

    /// <summary>Adds the blockers and everything that depends on them, and returns what it added.</summary>
    private List<CatalogObject> IncludeCascade()
    {
        var start = _all.Count;
        Include(Blockers.Select(blocker => blocker.Dependent));
        for (var next = start; next < _all.Count; next++)
        {
            Include(_all[next].Dependents.Select(dependency => dependency.Dependent));
        }

        return _all[start..];
    }
}
