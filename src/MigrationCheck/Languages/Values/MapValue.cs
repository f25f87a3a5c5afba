namespace MigrationCheck.Languages.Values;

/// <summary>A dictionary, hash or object, in the order of its entries. Keys are kept as text.</summary>
internal sealed class MapValue : Value
{
    public OrderedDictionary<string, Value> Entries { get; } = new(StringComparer.Ordinal);

    /// <summary>It may have more entries, which are not known.</summary>
    public bool IsPartial { get; set; }

    /// <summary>Null when there is no such entry, or when it is <see cref="Value.Undefined"/>.</summary>
    public Value? this[string key] => Entries.TryGetValue(key, out var value) && value != Undefined ? value : null;

    public static string? KeyOf(Value key) => key.Resolved is NumberValue number ? number.ToString() : key.AsString;

    /// <summary>What code gets when it reads the entry.</summary>
    public Value Read(string key) => this[key] ?? (IsPartial ? Unknown : Undefined);

    public void Set(Value key, Value value)
    {
        if (KeyOf(key) is { } text)
        {
            Entries[text] = value;
        }
        else
        {
            IsPartial = true;
        }
    }

    public void AddAll(Value other)
    {
        if (other.AsMap is not { } map)
        {
            IsPartial |= other.IsUnknown;
            return;
        }

        IsPartial |= map.IsPartial;
        foreach (var (key, value) in map.Entries.ToList())
        {
            Entries[key] = value;
        }
    }

    public MapValue Copy()
    {
        var copy = new MapValue();
        copy.AddAll(this);
        return copy;
    }
}
