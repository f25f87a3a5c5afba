using MigrationCheck.Languages.Forms;

namespace MigrationCheck.Languages.Values;

/// <summary>A function that the code defines, with the names that it can see.</summary>
internal sealed class FunctionValue(FunctionForm form, Scope closure) : Value
{
    public FunctionForm Form { get; } = form;

    public Scope Closure { get; } = closure;

    /// <summary>What a method was read from.</summary>
    public Value? Self { get; private init; }

    public Place Place => new(Closure.File, Form.Span);

    public override string Path => Form.Name ?? "a function";

    public FunctionValue BoundTo(Value self) => Form.IsMethod ? new FunctionValue(Form, Closure) { Self = self } : this;
}

/// <summary>A class, or a module of Ruby, that the code defines.</summary>
internal sealed class ClassValue(string name, Scope members, Place place) : Value
{
    private const int MaxAncestors = 32;

    public string Name { get; } = name;

    public Scope Members { get; } = members;

    public Place Place { get; } = place;

    /// <summary>Its base classes and included modules, as written.</summary>
    public List<Value> Bases { get; } = [];

    public List<Value> Decorators { get; } = [];

    public override string Path => Name;

    /// <summary>The bases, near or far, that the project does not define, such as the framework's own.</summary>
    public IEnumerable<Value> ForeignBases =>
        Ancestry().SelectMany(type => type.Bases).Select(type => type.Resolved).Where(type => type is not ClassValue);

    /// <summary>A member of its own, or of a base that the project defines.</summary>
    public Value? Find(string member) => Members[member] ?? FindInherited(member);

    public Value? FindInherited(string member) =>
        Ancestry().Skip(1).Select(type => type.Members[member]).FirstOrDefault(found => found is not null);

    private List<ClassValue> Ancestry()
    {
        List<ClassValue> found = [this];
        for (var i = 0; i < found.Count && i < MaxAncestors; i++)
        {
            found.AddRange([.. found[i].Bases.Select(type => type.Resolved).OfType<ClassValue>().Except(found)]);
        }

        return found;
    }
}

/// <summary>An object of a class that the code defines.</summary>
internal sealed class ObjectValue(ClassValue type, Arguments arguments, Place place) : Value
{
    public ClassValue Class { get; } = type;

    /// <summary>Where it was made.</summary>
    public Place Place { get; } = place;

    public MapValue Fields { get; } = new();

    /// <summary>What the constructor of its foreign base was given, after its own had changed the arguments.</summary>
    public Arguments BaseArguments { get; set; } = arguments;

    public override string Path => "self";
}

/// <summary>The base classes of <paramref name="type"/>, as one of its methods sees them.</summary>
internal sealed class SuperValue(ClassValue type, Value self) : Value
{
    public ClassValue Class { get; } = type;

    public Value Self { get; } = self;

    public override string Path => "super";
}

/// <summary>A file that has been evaluated.</summary>
internal sealed class ModuleValue(Scope scope) : Value
{
    public Scope Scope { get; } = scope;

    /// <summary>What JavaScript's <c>require</c> gives.</summary>
    public Value? Exports => Scope["module"]?.AsMap?["exports"];
}
