using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>An element of a changelog, whether it was written in XML, YAML or JSON.</summary>
internal sealed class ChangelogNode(string name, int line, int start)
{
    /// <summary>The text within an element is kept as an attribute of this name.</summary>
    public const string TextAttribute = "";

    public string Name { get; } = name;

    public int Line { get; } = line;

    /// <summary>Where it is in the file. The reader sets the end once it has come to it.</summary>
    public TextSpan Span { get; set; } = new(start, start);

    public Dictionary<string, WrittenText> Attributes { get; } = new(StringComparer.OrdinalIgnoreCase);

    public List<ChangelogNode> Children { get; } = [];

    public bool IsInclude => Name is "include" or "includeAll";

    /// <summary>The file or folder that an <c>include</c>, <c>includeAll</c> or change names.</summary>
    public string? WrittenTarget => this["file"] ?? this["path"];

    /// <summary>Everything the element says, without its formatting.</summary>
    public string Content
    {
        get
        {
            var attributes = Attributes.Select(pair => $"{pair.Key}={WithSingleSpaces(pair.Value.Value)}");
            var children = string.Join(',', Children.Select(child => child.Content));
            return $"{Name}({string.Join(',', attributes.Order(StringComparer.Ordinal))};{children})";
        }
    }

    public string? this[string attribute] => TextOf(attribute)?.Value;

    /// <summary>Liquibase also takes an attribute from the text of an inner element of that name.</summary>
    public WrittenText? TextOf(string attribute) =>
        Attributes.GetValueOrDefault(attribute) ?? Child(attribute)?.Attributes.GetValueOrDefault(TextAttribute);

    public void AddText(string attribute, TextRun run)
    {
        if (attribute != TextAttribute || !Attributes.TryGetValue(attribute, out var text))
        {
            text = new WrittenText();
            Attributes[attribute] = text;
        }

        text.Runs.Add(run);
    }

    public ChangelogNode AddChild(string childName, int childLine, int childStart)
    {
        var child = new ChangelogNode(childName, childLine, childStart);
        Children.Add(child);
        return child;
    }

    public ChangelogNode? Child(string childName) => Children.Find(child => child.Name == childName);

    private static string WithSingleSpaces(string text) =>
        string.Join(' ', text.Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries));
}
