using MigrationCheck.Histories.Frameworks.Liquibase;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>The properties that a changelog sees. The first value of a property wins.</summary>
/// <param name="global">Shared by all changelogs of a history.</param>
internal sealed class PropertyValues(Dictionary<string, string> global)
{
    // Those with global="false" hold in their own changelog and in what it includes.
    private Dictionary<string, string> Local { get; init; } = new(StringComparer.Ordinal);

    public PropertyValues ForIncluded() => new(global) { Local = new(Local, StringComparer.Ordinal) };

    public void Add(string name, string value, bool isGlobal)
    {
        if (isGlobal)
        {
            global.TryAdd(name, value);
        }
        else
        {
            Local[name] = value;
        }
    }

    public string? ValueOf(string name) => global.GetValueOrDefault(name) ?? Local.GetValueOrDefault(name);

    /// <summary>The text with its properties filled in, or null when one has no value.</summary>
    public string? ExpandKnown(string text)
    {
        var expander = new Expander(ValueOf);
        var expanded = expander.Expand(text);
        return expander.HasUsedStandIn ? null : expanded;
    }

    /// <summary>The properties whose whole value is known.</summary>
    public Dictionary<string, string> Known()
    {
        var known = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (var (name, value) in global.Concat(Local))
        {
            if (ExpandKnown(value) is { } expanded)
            {
                known.TryAdd(name, expanded);
            }
        }

        return known;
    }
}
