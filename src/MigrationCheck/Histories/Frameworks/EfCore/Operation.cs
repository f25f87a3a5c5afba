using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>
/// A call of <c>MigrationBuilder</c> with its annotations. Where an argument is not known, its text is a
/// <see cref="TextValue.Hole"/>, which makes the statement an unknown step.
/// </summary>
internal sealed class Operation(Invocation source, MapValue arguments) : HostValue("operation")
{
    public const string NpgsqlPrefix = "Npgsql:";

    private readonly HashSet<string> _usedAnnotations = [];

    public Invocation Source { get; } = source;

    public MapValue Arguments { get; } = arguments;

    public MapValue Annotations { get; } = new();

    public MapValue OldAnnotations { get; } = new();

    /// <summary>For a new table, its columns by the names of their properties.</summary>
    public OrderedDictionary<string, Operation> Columns { get; } = [];

    public List<Operation> Constraints { get; } = [];

    /// <summary>Called when no further annotation can follow.</summary>
    public Action? Finished { get; set; }

    /// <summary>Answers the methods that only this kind of operation has.</summary>
    public Func<Invocation, Value?>? Methods { get; set; }

    public bool IsSent { get; set; }

    /// <summary>An option that decides what is sent has a value that is not known.</summary>
    public bool IsInDoubt { get; set; }

    public string Kind => Source.Name;

    public string Name => Quote(Text("name"));

    public QualifiedName TableName => new(Text("schema"), Text("table") ?? TextValue.Hole);

    public string Table => InSchema(Text("table"));

    /// <summary>The annotations for Npgsql that nothing has asked for.</summary>
    public IEnumerable<string> UnusedAnnotations =>
        Annotations.Entries.Keys.Where(name =>
            name.StartsWith(NpgsqlPrefix, StringComparison.Ordinal) && !_usedAnnotations.Contains(name)
        );

    /// <summary>Null for an argument that is left out or null.</summary>
    public Value? this[string parameter] => Arguments[parameter] is { IsNull: false } value ? value.Resolved : null;

    public static string Quote(string? name) => Identifier.Quote(name ?? TextValue.Hole);

    public static string Quote(string? schema, string? name) =>
        schema is null ? Quote(name) : $"{Quote(schema)}.{Quote(name)}";

    public string InSchema(string? name) => Quote(Text("schema"), name);

    public string? Text(string parameter) => EfValues.Text(this[parameter]);

    public bool Flag(string parameter) => Truth(this[parameter]) == true;

    public bool? Truth(Value? value)
    {
        IsInDoubt |= value is { IsUnknown: true };
        return value?.AsBool;
    }

    public List<string> Names(string parameter) => EfValues.Texts(this[parameter]);

    public Value? Annotation(string name, bool old = false)
    {
        var key = name.Contains(':') && !name.EndsWith(':') ? name : NpgsqlPrefix + name;
        _usedAnnotations.Add(key);
        return (old ? OldAnnotations : Annotations)[key] is { IsNull: false } value ? value.Resolved : null;
    }

    /// <summary>
    /// The annotations of one family, such as <c>Npgsql:Enum:mood</c>, by the last part of their names.
    /// </summary>
    public OrderedDictionary<string, Value> Family(string family, bool old = false)
    {
        var prefix = $"{NpgsqlPrefix}{family}:";
        var members = new OrderedDictionary<string, Value>();
        foreach (var (name, value) in (old ? OldAnnotations : Annotations).Entries)
        {
            if (name.StartsWith(prefix, StringComparison.Ordinal))
            {
                _usedAnnotations.Add(name);
                members[name[prefix.Length..]] = value;
            }
        }

        return members;
    }

    public override Value? Call(Invocation call)
    {
        if (call.Name is not ("Annotation" or "OldAnnotation") || IsSent)
        {
            return IsSent ? null : Methods?.Invoke(call);
        }

        var annotations = call.Name == "Annotation" ? Annotations : OldAnnotations;
        annotations.Set(call.Arguments[0, "name"] ?? Unknown, call.Arguments[1, "value"] ?? Unknown);
        IsInDoubt |= annotations.IsPartial;
        if (call.IsStatement)
        {
            Finished?.Invoke();
        }

        return this;
    }
}
