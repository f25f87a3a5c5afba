using MigrationCheck.Histories.Layouts.Liquibase;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>A change, or a part of one, with its properties filled in.</summary>
internal sealed class Element(ChangelogNode node, Expander expander, Names names)
{
    public ChangelogNode Node { get; } = node;

    public Expander Expander { get; } = expander;

    public Names Names { get; } = names;

    public string Name => Node.Name;

    public string? Schema => this["schemaName"];

    /// <summary>The quoted table of a change that has <c>schemaName</c> and <c>tableName</c>.</summary>
    public string Table => Qualified("schemaName", "tableName");

    public IEnumerable<Element> Children => Node.Children.Select(child => new Element(child, Expander, Names));

    public List<Element> Columns => [.. Children.Where(child => child.Name == "column")];

    /// <summary>An attribute, which may also be written as an element with text.</summary>
    public string? this[string attribute] => Node.TextOf(attribute) is { } text ? Expander.Expand(text.Value) : null;

    public Element? Child(string name) => Children.FirstOrDefault(child => child.Name == name);

    /// <exception cref="UnreadableChangeException">The attribute is not there.</exception>
    public string Required(string attribute)
    {
        var value = this[attribute];
        return string.IsNullOrWhiteSpace(value) ? throw Lacks(attribute) : value;
    }

    public UnreadableChangeException Lacks(string what) => new($"{Name} has no {what}");

    public bool IsTrue(string attribute) => Flag(attribute) is true;

    public bool IsFalse(string attribute) => Flag(attribute) is false;

    public string Quoted(string attribute) => Names.Quote(Required(attribute));

    public string QuotedList(string attribute) => Names.QuoteList(Required(attribute));

    public string Qualified(string schemaAttribute, string nameAttribute) =>
        Names.Qualify(this[schemaAttribute], Required(nameAttribute));

    /// <summary>Gives <c> START WITH 5</c> for the words <c>START WITH</c>, or nothing without the attribute.</summary>
    public string Clause(string words, string attribute) =>
        this[attribute] is { Length: > 0 } value ? $" {words} {value}" : "";

    /// <summary>The words after a space if the attribute is true, or else nothing.</summary>
    public string If(string attribute, string words) => IsTrue(attribute) ? $" {words}" : "";

    /// <summary>Gives <c>CONSTRAINT name </c>, or nothing without the attribute.</summary>
    public string ConstraintPrefix(string attribute) =>
        string.IsNullOrWhiteSpace(this[attribute]) ? "" : $"CONSTRAINT {Quoted(attribute)} ";

    // YAML has more words for true and false than XML has.
    private bool? Flag(string attribute) =>
        this[attribute]?.Trim().ToLowerInvariant() switch
        {
            null or "" or "null" => null,
            "true" or "1" or "yes" or "on" => true,
            "false" or "0" or "no" or "off" => false,
            _ => throw new UnreadableChangeException($"{attribute} of {Name} is neither true nor false"),
        };
}
