namespace MigrationCheck.Languages.Values;

/// <summary>A value that is not worked out. Most kinds keep how it was written, for a front end to interpret.</summary>
internal abstract class SymbolicValue : Value;

internal sealed class UnknownValue : SymbolicValue;

/// <summary>Finds an import, or a member of it, in the project's other files. Null when it is not there.</summary>
internal delegate Value? ImportLookup(IReadOnlyList<string> members);

/// <summary>A name that the file does not define, or a member of something that is not known.</summary>
/// <param name="import">For an import. It is only asked when the value is needed, since it reads other files.</param>
internal sealed class Reference(Value? target, string name, ImportLookup? import = null) : SymbolicValue
{
    private const int MaxPathLength = 300;

    private Value? _resolved;

    /// <summary>What it is a member of. Null for a plain name or a module.</summary>
    public Value? Target { get; } = target;

    public string Name { get; } = name;

    /// <summary>It is an import or a member of one, from a package or from the project.</summary>
    public bool IsImported => import is not null;

    /// <summary>
    /// The whole way to it, whatever the file calls its imports: <c>django.db.models.CharField</c>,
    /// <c>alembic.op.get_bind().dialect</c>, <c>User.where().update_all</c> or <c>self.addSql</c>.
    /// </summary>
    public override string Path { get; } = Shortened(target is null ? name : $"{target.Path}.{name}");

    public override Value Resolved
    {
        get
        {
            if (_resolved is null)
            {
                // This is set first, so that imports in a circle end here.
                _resolved = this;
                _resolved = import?.Invoke([])?.Resolved ?? this;
            }

            return _resolved;
        }
    }

    public Reference Member(string member) =>
        new(this, member, import is null ? null : members => import([member, .. members]));

    private static string Shortened(string path) =>
        path.Length <= MaxPathLength ? path : $"{path[..(MaxPathLength / 2)]}...{path[^(MaxPathLength / 3)..]}";
}

/// <summary>
/// A call of something that the code does not define, such as <c>models.CharField(max_length=80)</c>.
/// </summary>
internal sealed class Invocation(Value callee, Arguments arguments, Place place) : SymbolicValue
{
    public Value Callee { get; } = callee;

    public Arguments Arguments { get; } = arguments;

    /// <summary>The call or, if it is in a helper in another file, the call of that helper.</summary>
    public Place Place { get; } = place;

    /// <summary>It stands alone as a statement, so it is there for its effect.</summary>
    public bool IsStatement { get; init; }

    /// <summary>The last part of the callee's name. Empty when a value is called, as in <c>knex("users")</c>.</summary>
    public string Name => Callee is Reference reference ? reference.Name : "";

    /// <summary>What the method is called on.</summary>
    public Value? Receiver => (Callee as Reference)?.Target;

    public override string Path { get; } = $"{callee.Path}()";
}

/// <summary>An operator with an operand that is not known, as in <c>Q(a=1) | Q(b=2)</c>.</summary>
internal sealed class OperatorValue(string symbol, IReadOnlyList<Value> operands) : SymbolicValue
{
    public string Symbol { get; } = symbol;

    public IReadOnlyList<Value> Operands { get; } = operands;
}
