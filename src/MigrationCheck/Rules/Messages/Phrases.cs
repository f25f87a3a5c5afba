using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Messages;

/// <summary>Pieces of sentences that several rules use.</summary>
internal static class Phrases
{
    private const int LongestFullList = 4;
    private const int NamedInShortenedList = 3;

    /// <summary>"a", "a and b", "a, b and c", "a, b, c and 4 more".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and") =>
        items.ToList() switch
        {
            [] => "",
            [var only] => only,
            { Count: <= LongestFullList } few => $"{string.Join(", ", few[..^1])} {conjunction} {few[^1]}",
            var many => Shortened(many, conjunction),
        };

    /// <summary>"; did you mean x?" when a candidate is near the name, else a full stop.</summary>
    public static string Suggestion(string name, IEnumerable<string> candidates) =>
        NearestName.Among(name, candidates) is { } nearest ? $"; did you mean {nearest}?" : ".";

    public static string Capitalize(string text) => text == "" ? text : char.ToUpperInvariant(text[0]) + text[1..];

    private static string Shortened(List<string> items, string conjunction)
    {
        var named = string.Join(", ", items[..NamedInShortenedList]);
        return $"{named} {conjunction} {items.Count - NamedInShortenedList} more";
    }
}
