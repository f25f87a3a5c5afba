namespace MigrationCheck.Languages.Values;

/// <summary>What a call is given. Each getter returns null for an argument that is left out.</summary>
internal sealed class Arguments(params IEnumerable<Value> positional)
{
    public List<Value> Positional { get; } = [.. positional];

    public MapValue Named { get; } = new();

    /// <summary>Ruby's block.</summary>
    public Value? Block { get; set; }

    public IReadOnlyList<string> TypeArguments { get; init; } = [];

    /// <summary>Something unknown was spread into the call, so any argument may be given.</summary>
    public bool IsPartial => Named.IsPartial;

    public IEnumerable<Value> All => Positional.Concat(Named.Entries.Values);

    public Value? this[int position] =>
        position < Positional.Count && Positional[position] != Value.Undefined ? Positional[position] : null;

    public Value? this[string name] => Named[name];

    /// <summary>An argument that may be given either way.</summary>
    public Value? this[int position, string name] => this[name] ?? this[position];
}
