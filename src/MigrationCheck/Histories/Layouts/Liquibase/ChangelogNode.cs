namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>An element of a changelog, whether it was written in XML, YAML or JSON.</summary>
internal sealed class ChangelogNode(string name, int line)
{
    /// <summary>The text within an element is kept as an attribute of this name.</summary>
    public const string TextAttribute = "";

    public string Name { get; } = name;

    public int Line { get; } = line;

    public Dictionary<string, string> Attributes { get; } = new(StringComparer.OrdinalIgnoreCase);

    public List<ChangelogNode> Children { get; } = [];

    public bool IsInclude => Name is "include" or "includeAll";

    /// <summary>The file or folder that an <c>include</c>, <c>includeAll</c> or <c>sqlFile</c> names.</summary>
    public string? WrittenTarget => this["file"] ?? this["path"];

    /// <summary>Everything the element says, without its formatting.</summary>
    public string Content
    {
        get
        {
            var attributes = string.Join(',', Attributes);
            var children = string.Join(',', Children.Select(child => child.Content));
            return $"{Name}({attributes};{children})";
        }
    }

    public string? this[string attribute] => Attributes.GetValueOrDefault(attribute);

    public ChangelogNode AddChild(string childName, int childLine)
    {
        var child = new ChangelogNode(childName, childLine);
        Children.Add(child);
        return child;
    }

    public ChangelogNode? Child(string childName) => Children.Find(child => child.Name == childName);
}
