using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Messages;

internal static class Phrases
{
    /// <summary>"a", "a and b", "a, b and c", "a, b, c and 4 more".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and") =>
        items.ToList() switch
        {
            [] => "",
            [var only] => only,
            { Count: <= 4 } few => $"{string.Join(", ", few[..^1])} {conjunction} {few[^1]}",
            var many => $"{string.Join(", ", many[..3])} {conjunction} {many.Count - 3} more",
        };

    /// <summary>"; did you mean x?" when a candidate is near the name, else a full stop.</summary>
    public static string Suggestion(string name, IEnumerable<string> candidates) =>
        NearestName.Among(name, candidates) is { } nearest ? $"; did you mean {nearest}?" : ".";

    public static string Capitalize(string text) => text == "" ? text : char.ToUpperInvariant(text[0]) + text[1..];
}
