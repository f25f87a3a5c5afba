namespace MigrationCheck.Replay.Objects;

/// <summary>A schema with the relations, types and routines in it.</summary>
internal sealed class Schema(string name) : CatalogObject(name)
{
    public const string Public = "public";
    public const string Temporary = "pg_temp";

    private readonly Dictionary<string, Relation> _relations = [];
    private readonly Dictionary<string, UserType> _types = [];
    private readonly Dictionary<string, IReadOnlyList<Routine>> _routines = [];
    private readonly Dictionary<string, int> _constraintNames = [];
    private readonly Dictionary<string, Moment?> _freedNames = [];
    private readonly HashSet<string> _outsideNames = [];

    public IReadOnlyDictionary<string, Relation> Relations => _relations;

    public IReadOnlyDictionary<string, UserType> Types => _types;

    public IReadOnlyDictionary<string, IReadOnlyList<Routine>> Routines => _routines;

    /// <summary>How many constraints bear each name. Generated names avoid all of them, whatever their table.</summary>
    public IReadOnlyDictionary<string, int> ConstraintNames => _constraintNames;

    /// <summary>
    /// When each relation name that is now free was given up; null if that happened under a condition.
    /// </summary>
    public IReadOnlyDictionary<string, Moment?> FreedNames => _freedNames;

    /// <summary>The schema is known to hold relations that the history does not create.</summary>
    public bool HasOutsideRelations { get; set; }

    /// <summary>Whether names in it are usually written without it.</summary>
    public bool IsImplied => Name is Public or Temporary;

    public override string Description => $"schema {Name}";

    public override IEnumerable<Dependency> Dependents
    {
        get
        {
            var routines = Routines.Values.SelectMany(overloads => overloads);
            var members = Relations.Values.Concat<CatalogObject>(Types.Values).Concat(routines);
            return members.Select(member => new Dependency(member, IsAutomatic: false));
        }
    }

    public void Add(Relation relation) => _relations[relation.Name] = relation;

    /// <summary>Lists the relation unless its name is taken.</summary>
    public bool TryAdd(Relation relation) => _relations.TryAdd(relation.Name, relation);

    public void Remove(Relation relation)
    {
        // A newer relation may have taken over the name.
        if (_relations.GetValueOrDefault(relation.Name) == relation)
        {
            _relations.Remove(relation.Name);
        }
    }

    public void Add(UserType type) => _types[type.Name] = type;

    public void Remove(UserType type) => _types.Remove(type.Name);

    public void Add(Routine routine) => _routines[routine.Name] = [.. OverloadsOf(routine), routine];

    public void Remove(Routine routine) =>
        _routines[routine.Name] = [.. OverloadsOf(routine).Where(other => other != routine)];

    /// <summary>Notes a relation that a merged migration has read, though the history never created it.</summary>
    public void NoteOutsideRelation(string name) => _outsideNames.Add(name);

    public bool MayHaveFromOutside(string name) => HasOutsideRelations || _outsideNames.Contains(name);

    public void NoteFreed(string name, Moment? when) => _freedNames[name] = when;

    public void NoteTaken(string name) => _freedNames.Remove(name);

    /// <summary>Notes that a constraint took the name (a change of 1) or gave it up (a change of -1).</summary>
    public void CountConstraintName(string name, int change)
    {
        var count = _constraintNames.GetValueOrDefault(name) + change;
        if (count > 0)
        {
            _constraintNames[name] = count;
        }
        else
        {
            _constraintNames.Remove(name);
        }
    }

    /// <summary>A step that cannot be followed may have given these freed names to new relations.</summary>
    public void DoubtFreedNames(Func<string, bool> mayBeTaken)
    {
        foreach (var name in _freedNames.Keys.Where(mayBeTaken).ToList())
        {
            _freedNames[name] = null;
        }
    }

    // There is nothing to do, because the catalog ignores dropped schemas.
    protected override void Unlink() { }

    private IReadOnlyList<Routine> OverloadsOf(Routine routine) => _routines.GetValueOrDefault(routine.Name, []);
}
