namespace MigrationCheck.Languages.Values;

/// <summary>The names of a module, class, function or block.</summary>
internal sealed class Scope
{
    /// <param name="importDepth">How many imports lead from the migration to this file.</param>
    public Scope(SourceFile file, int importDepth)
    {
        File = file;
        ImportDepth = importDepth;
    }

    public Scope(Scope parent)
        : this(parent.File, parent.ImportDepth) => Parent = parent;

    public SourceFile File { get; }

    public int ImportDepth { get; }

    public Scope? Parent { get; }

    public OrderedDictionary<string, Value> Names { get; } = new(StringComparer.Ordinal);

    /// <summary>The modules whose names are all visible here.</summary>
    public List<Value> WholeImports => field ??= [];

    public Value? this[string name] => Names.GetValueOrDefault(name);

    /// <summary>The nearest scope that has the name.</summary>
    public Scope? Owner(string name)
    {
        var scope = this;
        while (scope is not null && !scope.Names.ContainsKey(name))
        {
            scope = scope.Parent;
        }

        return scope;
    }
}
