namespace MigrationCheck.Configuration;

/// <summary>A TOML value that remembers its line, which Tomlyn's own model does not.</summary>
/// <param name="Value">
/// A string, long or bool; a list of nodes; a dictionary of nodes; or null for the other kinds.
/// </param>
internal sealed record TomlNode(object? Value, int Line)
{
    public OrderedDictionary<string, TomlNode>? Table => Value as OrderedDictionary<string, TomlNode>;

    public List<TomlNode>? Items => Value as List<TomlNode>;

    /// <summary>The value of a key in this table, or null when there is none.</summary>
    public TomlNode? Find(string key) => Table?.GetValueOrDefault(key);
}
