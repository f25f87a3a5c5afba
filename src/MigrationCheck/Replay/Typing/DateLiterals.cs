using System.Globalization;
using MigrationCheck.Diagnostics;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>Spots the few texts that are no date or time under any DateStyle. Most spellings are not judged.</summary>
internal static class DateLiterals
{
    private const int LeapYear = 2000;
    private const int MonthsInYear = 12;

    private static readonly string[] Words = ["now", "today", "tomorrow", "yesterday", "epoch", "infinity", "allballs"];

    /// <returns>The SQLSTATE with which PostgreSQL refuses the text, or null when it may accept it.</returns>
    public static string? ErrorFor(string text, SqlType type)
    {
        var trimmed = text.Trim();
        return type.SystemName switch
        {
            "date" or "timestamp" or "timestamptz" when StartsWithImpossibleDay(trimmed) => SqlStates.DateTimeOverflow,
            "date" or "timestamp" or "timestamptz" or "time" or "timetz" when NamesNoMoment(trimmed) =>
                SqlStates.InvalidDateTime,
            "interval" when trimmed == "" => SqlStates.InvalidDateTime,
            _ => null,
        };
    }

    private static bool NamesNoMoment(string text) =>
        !text.Any(char.IsAsciiDigit) && !Words.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>As in <c>0000-00-00</c> and <c>2025-04-31</c>.</summary>
    private static bool StartsWithImpossibleDay(string text)
    {
        var date = text.Split(' ', 'T')[0];
        if (date.Split('-') is not [{ Length: 4 }, { Length: 2 } monthText, { Length: 2 } dayText] parts)
        {
            return false;
        }

        if (!parts.All(part => part.All(char.IsAsciiDigit)))
        {
            return false;
        }

        var month = int.Parse(monthText, CultureInfo.InvariantCulture);
        var day = int.Parse(dayText, CultureInfo.InvariantCulture);
        return month is 0 or > MonthsInYear || day == 0 || day > DateTime.DaysInMonth(LeapYear, month);
    }
}
