using System.Text;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>Replaces <c>${name}</c> with the value of a property, or with a stand-in when it has none.</summary>
internal sealed class Expander(Func<string, string?> valueOf)
{
    // Properties may be built from each other, so a few lines could otherwise expand without end.
    private const int MaxDepth = 8;
    private const int MaxReplacements = 10_000;

    private int _replacements;

    public bool HasUsedStandIn { get; private set; }

    /// <summary>Where the first <c>${name}</c> at or after an offset lies.</summary>
    public static Range? Find(string text, int from)
    {
        var start = text.IndexOf("${", from, StringComparison.Ordinal);
        var close = start < 0 ? -1 : text.IndexOf('}', start);
        return close < 0 ? null : start..(close + 1);
    }

    public string Expand(string text)
    {
        _replacements = 0;
        return Expand(text, depth: 0);
    }

    private string Expand(string text, int depth)
    {
        var expanded = new StringBuilder();
        var position = 0;
        while (Find(text, position) is { } placeholder)
        {
            expanded.Append(text.AsSpan(position..placeholder.Start));
            expanded.Append(Replacement(text[placeholder], depth));
            position = placeholder.End.Value;
        }

        return position == 0 ? text : expanded.Append(text.AsSpan(position)).ToString();
    }

    private string Replacement(string placeholder, int depth)
    {
        var name = placeholder[2..^1].Trim();
        _replacements++;
        if (depth < MaxDepth && _replacements < MaxReplacements && valueOf(name) is { } value)
        {
            return Expand(value, depth + 1);
        }

        // Liquibase leaves an unknown property as it is, and '${1, 2}' may well be meant that way.
        if (!name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.' or '-'))
        {
            return placeholder;
        }

        HasUsedStandIn = true;
        return StandIns.Name(name);
    }
}
