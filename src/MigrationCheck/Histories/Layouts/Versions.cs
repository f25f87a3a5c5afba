using System.Globalization;
using System.Text;

namespace MigrationCheck.Histories.Layouts;

/// <summary>The numbers and times in the names of migrations.</summary>
internal static class Versions
{
    /// <summary>The number that the name begins with, without leading zeros; the whole name if there is none.</summary>
    public static string Number(string name) =>
        Digits(name, 0) is { Length: > 0 } digits ? digits[..^1].TrimStart('0').ToString() + digits[^1] : name;

    /// <summary>A key under which <c>2</c> sorts before <c>2.1</c>, and that before <c>10</c>.</summary>
    /// <param name="alignDates">Sort <c>20240301</c> after <c>20240101120000</c>, as a reader would.</param>
    public static string NaturalKey(string name, bool alignDates = false)
    {
        var key = new StringBuilder(name.Length + 8);
        for (var i = 0; i < name.Length; )
        {
            var digits = Digits(name, i);
            if (digits.IsEmpty)
            {
                key.Append(char.ToLowerInvariant(name[i++]));
                continue;
            }

            var number =
                alignDates && DateIn(digits) is not null ? digits.ToString().PadRight(20, '0') : digits.TrimStart('0');
            key.Append(char.MaxValue).Append((char)number.Length).Append(number);
            i += digits.Length;
            i += name.AsSpan(i) is ['.' or '_' or '-', >= '0' and <= '9', ..] ? 1 : 0;
        }

        return key.ToString();
    }

    /// <summary>The time that a name begins with: a date with or without separators, or Unix seconds or milliseconds.</summary>
    public static DateTime? TimeIn(string name)
    {
        var start = name is ['v' or 'V', ..] ? 1 : 0;
        if (Digits(name, start) is ['1', ..] and { Length: 10 or 13 } unix)
        {
            return DateTime.UnixEpoch.AddMilliseconds(
                long.Parse(unix, CultureInfo.InvariantCulture) * (unix.Length == 10 ? 1000 : 1)
            );
        }

        Span<char> digits = stackalloc char[14];
        digits.Fill('0');
        var count = 0;
        for (
            var i = start;
            i < name.Length
                && count < digits.Length
                && (char.IsAsciiDigit(name[i]) || name[i] is '-' or '_' or '.' or 'T');
            i++
        )
        {
            if (char.IsAsciiDigit(name[i]))
            {
                digits[count++] = name[i];
            }
        }

        var (hour, minute, second) = (Parse(digits[8..10]), Parse(digits[10..12]), Parse(digits[12..]));
        return DateIn(digits[..count])
            + (
                count >= 12 && hour < 24 && minute < 60 && second < 60
                    ? new TimeSpan(hour, minute, second)
                    : TimeSpan.Zero
            );
    }

    private static DateTime? DateIn(ReadOnlySpan<char> digits) =>
        digits.Length >= 8
        && (Parse(digits[..4]), Parse(digits[4..6]), Parse(digits[6..8]))
            is
                (>= 1990 and < 2100, >= 1 and <= 12, >= 1)
                and var (year, month, day)
        && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day, 0, 0, 0, DateTimeKind.Utc)
            : null;

    private static int Parse(ReadOnlySpan<char> digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    private static ReadOnlySpan<char> Digits(string name, int start) =>
        name.AsSpan(start).IndexOfAnyExceptInRange('0', '9') is >= 0 and var length
            ? name.AsSpan(start, length)
            : name.AsSpan(start);
}
