using System.Text.RegularExpressions;

namespace MigrationCheck.Languages.Values;

/// <summary>A regular expression that JavaScript code writes out, such as <c>/\?/g</c>.</summary>
internal sealed class PatternValue(string pattern, string flags) : SymbolicValue
{
    private const int MaxLength = 200;

    /// <summary>The ranges that <c>replace</c> would change. Null for a pattern that needs backtracking.</summary>
    public List<(int Start, int End)>? RangesIn(string text)
    {
        if (pattern.Length > MaxLength)
        {
            return null;
        }

        var options = RegexOptions.NonBacktracking | RegexOptions.CultureInvariant;
        options |= flags.Contains('i') ? RegexOptions.IgnoreCase : RegexOptions.None;
        options |= flags.Contains('m') ? RegexOptions.Multiline : RegexOptions.None;
        options |= flags.Contains('s') ? RegexOptions.Singleline : RegexOptions.None;
        try
        {
            var matches = new Regex(pattern, options).Matches(text).Take(flags.Contains('g') ? int.MaxValue : 1);
            return [.. matches.Select(match => (match.Index, match.Index + match.Length))];
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
