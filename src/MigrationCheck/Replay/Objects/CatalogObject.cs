using System.Runtime.InteropServices;

namespace MigrationCheck.Replay.Objects;

/// <summary>A point in the replay.</summary>
/// <param name="Epoch">Advances at each step that may have changed the schema unseen.</param>
internal readonly record struct Moment(int Deploy, int Migration, int Epoch);

/// <summary>An object that needs another, as a view needs the tables that it reads.</summary>
/// <param name="IsAutomatic">
/// The dependent goes silently with what it depends on; otherwise it blocks a DROP without CASCADE.
/// </param>
internal readonly record struct Dependency(CatalogObject Dependent, bool IsAutomatic);

/// <summary>Anything that can be created and dropped. It keeps its identity through renames.</summary>
internal abstract class CatalogObject(string name)
{
    private List<Dependency>? _dependents;
    private List<CatalogObject>? _uses;

    public string Name { get; set; } = name;

    /// <summary>When the object was created.</summary>
    public Moment CreatedAt { get; set; }

    /// <summary>It was made or renamed under a condition, so it may not be there.</summary>
    public bool IsDoubtful { get; set; }

    /// <summary>The history uses it but never creates it, so only what the history did to it is known.</summary>
    public bool IsAssumed { get; init; }

    public bool IsDropped { get; private set; }

    /// <summary>How a message names the object, such as "view active_users".</summary>
    public abstract string Description { get; }

    /// <summary>The objects that depend on this one.</summary>
    public virtual IEnumerable<Dependency> Dependents => _dependents ?? [];

    /// <summary>The objects of one kind that called <c>DependOn</c> for this one.</summary>
    public List<T> DependentsOfKind<T>(bool onlyAutomatic = false)
        where T : CatalogObject
    {
        var found = new List<T>();
        foreach (var dependency in CollectionsMarshal.AsSpan(_dependents))
        {
            if (dependency.Dependent is T dependent && (dependency.IsAutomatic || !onlyAutomatic))
            {
                found.Add(dependent);
            }
        }

        return found;
    }

    /// <summary>The objects that this one depends on.</summary>
    public IReadOnlyList<CatalogObject> Uses => _uses ?? [];

    public void DependOn(CatalogObject other, bool automatically = false)
    {
        other._dependents ??= [];
        other._dependents.Add(new Dependency(this, automatically));
        _uses ??= [];
        _uses.Add(other);
    }

    public void DependOn(IEnumerable<CatalogObject> others, bool automatically = false)
    {
        foreach (var other in others)
        {
            DependOn(other, automatically);
        }
    }

    /// <summary>Stops depending on the objects that the predicate picks.</summary>
    public void Release(Func<CatalogObject, bool> isReleased)
    {
        if (_uses is null)
        {
            return;
        }

        Predicate<Dependency> isOfThis = dependency => dependency.Dependent == this;
        foreach (var used in _uses)
        {
            if (!used.IsDropped && isReleased(used))
            {
                used._dependents?.RemoveAll(isOfThis);
            }
        }

        _uses.RemoveAll(used => isReleased(used));
    }

    /// <summary>Removes this object alone; <see cref="DropPlan"/> knows what goes with it.</summary>
    public void Drop()
    {
        IsDropped = true;
        Release(static _ => true);
        Unlink();
    }

    /// <summary>Takes it out of the schema or table that lists it.</summary>
    protected abstract void Unlink();
}

/// <summary>An object that lives directly in a schema.</summary>
internal abstract class SchemaObject(Schema schema, string name) : CatalogObject(name)
{
    public Schema Schema { get; set; } = schema;

    /// <summary>The name as a reader expects it: with its schema, unless that is the usual one.</summary>
    public string DisplayName => Schema.IsImplied ? Name : FullName;

    public string FullName => $"{Schema.Name}.{Name}";

    /// <summary>Lists it in its schema, under its name.</summary>
    public abstract void Link();

    /// <summary>Gives the object another name, another schema, or both.</summary>
    public void Move(Schema schema, string name)
    {
        LeaveSchema();
        Schema = schema;
        Name = name;
        Link();
    }

    protected abstract void LeaveSchema();

    protected override void Unlink() => LeaveSchema();
}
