using System.Text.RegularExpressions;

namespace MigrationCheck.Analysis.Data.Live;

/// <summary>
/// Finds constants that the migration's session may read as another time than ours does. Its time zone and date style
/// often come from the machine that deploys, and so cannot be known.
/// </summary>
internal static partial class TimeLiterals
{
    private static readonly string[] ZonedTypes = ["with time zone", "timestamptz", "timetz", "tstz"];
    private static readonly string[] TimeTypes = ["time", "date", "tsrange", "tsmultirange", "tstz"];

    /// <param name="texts">All quoted constants of a query. Any of them may be read as any of its types.</param>
    /// <param name="types">The types of the values that it uses.</param>
    public static bool DependOnSession(IEnumerable<string> texts, IReadOnlyList<string> types)
    {
        var usesTime = Uses(TimeTypes);
        var usesZone = Uses(ZonedTypes);
        return texts.Any(text => (usesTime && RelativeOrUnordered().IsMatch(text)) || (usesZone && LacksZone(text)));

        bool Uses(string[] names) =>
            types.Any(type => names.Any(name => type.Contains(name, StringComparison.Ordinal)));
    }

    // An array or a range has several times.
    private static bool LacksZone(string text) =>
        text.Split(',').Any(part => DateOrTime().IsMatch(part) && !TimeWithZone().IsMatch(part));

    // Examples are 'today' and '02/01/2020'.
    [GeneratedRegex(
        @"\b(now|today|tomorrow|yesterday)\b|(?<![-/.:\d])\d\d?([-/. ]\d\d?[-/. ]|[-/.][a-z]+[-/.])\d",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RelativeOrUnordered();

    [GeneratedRegex(@"\d{4}|\d:\d")]
    private static partial Regex DateOrTime();

    [GeneratedRegex(@":\d\d(\.\d+)? ?(Z|UTC|[+-]\d)", RegexOptions.IgnoreCase)]
    private static partial Regex TimeWithZone();
}
