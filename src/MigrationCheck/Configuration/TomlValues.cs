namespace MigrationCheck.Configuration;

/// <summary>Takes values of the expected kinds out of one TOML file. An error names the file and the line.</summary>
internal sealed class TomlValues(string path)
{
    public InputException Error(TomlNode node, string message) => new($"{path}:{node.Line}: {message}");

    /// <summary>Throws unless the node is a table that has only the given keys.</summary>
    /// <param name="tableName">What a message calls the table.</param>
    public void CheckKeys(TomlNode table, string tableName, string[] validKeys)
    {
        foreach (var (key, value) in Entries(table, tableName))
        {
            if (!validKeys.Contains(key))
            {
                var choices = string.Join(", ", validKeys);
                throw Error(value, $"unknown key '{key}'. The keys of {tableName} are {choices}.");
            }
        }
    }

    public TomlNode Required(TomlNode table, string tableName, string key) =>
        table.Find(key) ?? throw Error(table, $"{tableName} needs a '{key}'.");

    /// <summary>A string that is not blank, without the spaces around it.</summary>
    public string Text(TomlNode node, string key)
    {
        if (node.Value is not string text || string.IsNullOrWhiteSpace(text) || text.Contains('\0'))
        {
            throw Error(node, $"'{key}' must be a string that is not empty.");
        }

        return text.Trim();
    }

    public string RequiredText(TomlNode table, string tableName, string key) =>
        Text(Required(table, tableName, key), key);

    public string? OptionalText(TomlNode table, string key) => table.Find(key) is { } node ? Text(node, key) : null;

    public bool? OptionalBoolean(TomlNode table, string key)
    {
        if (table.Find(key) is not { } node)
        {
            return null;
        }

        if (node.Value is not bool value)
        {
            throw Error(node, $"'{key}' must be true or false, without quotes.");
        }

        return value;
    }

    /// <summary>The entries under <c>[key]</c>; none when the key is absent.</summary>
    public OrderedDictionary<string, TomlNode> Section(TomlNode table, string key) =>
        table.Find(key) is { } node ? Entries(node, $"[{key}]") : [];

    /// <summary>The tables written as <c>[[key]]</c>; none when the key is absent.</summary>
    public List<TomlNode> Blocks(TomlNode table, string key)
    {
        if (table.Find(key) is not { } node)
        {
            return [];
        }

        return node.Items ?? throw Error(node, $"write each '{key}' as [[{key}]], with double brackets.");
    }

    private OrderedDictionary<string, TomlNode> Entries(TomlNode node, string tableName) =>
        node.Table ?? throw Error(node, $"{tableName} must be a table.");
}
