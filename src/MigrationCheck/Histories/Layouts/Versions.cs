using System.Globalization;
using System.Text;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Reads the numbers and times in the names of migrations.</summary>
internal static class Versions
{
    /// <summary>The digits of <c>yyyyMMdd</c>.</summary>
    private const int DateDigits = 8;

    /// <summary>The digits of <c>yyyyMMddHHmm</c>.</summary>
    private const int DateAndMinuteDigits = 12;

    /// <summary>The digits of <c>yyyyMMddHHmmss</c>.</summary>
    public const int TimestampDigits = 14;

    public const int UnixMillisecondDigits = 13;
    private const int UnixSecondDigits = 10;

    /// <summary>Dates are padded to this many digits, so that those of different precision compare.</summary>
    private const int AlignedDateDigits = 20;

    private const int FirstPlausibleYear = 1990;
    private const int LastPlausibleYear = 2099;

    /// <summary>The number that the name begins with, without leading zeros; the whole name if there is none.</summary>
    public static string Number(string name)
    {
        var digits = DigitsAt(name, 0);
        if (digits.IsEmpty)
        {
            return name;
        }

        var significant = digits.TrimStart('0');
        return significant.IsEmpty ? "0" : significant.ToString();
    }

    /// <summary>A key under which <c>2</c> sorts before <c>2.1</c>, and that before <c>10</c>.</summary>
    /// <param name="alignDates">Sort <c>20240301</c> after <c>20240101120000</c>, as a reader would.</param>
    public static string NaturalKey(string name, bool alignDates = false)
    {
        const int RoomForNumberPrefixes = 8;
        var key = new StringBuilder(name.Length + RoomForNumberPrefixes);
        var position = 0;
        while (position < name.Length)
        {
            var digits = DigitsAt(name, position);
            if (digits.IsEmpty)
            {
                key.Append(char.ToLowerInvariant(name[position]));
                position++;
                continue;
            }

            AppendNumber(key, digits, alignDates);
            position += digits.Length;

            // 1.2, 1_2 and 1-2 get the same key.
            var isSeparatorBeforeNumber = name.AsSpan(position) is ['.' or '_' or '-', >= '0' and <= '9', ..];
            if (isSeparatorBeforeNumber)
            {
                position++;
            }
        }

        return key.ToString();
    }

    /// <summary>
    /// The time that a name begins with: a date with or without separators, or Unix seconds or milliseconds.
    /// </summary>
    public static DateTime? TimeIn(string name)
    {
        var start = name is ['v' or 'V', ..] ? 1 : 0;
        return UnixTime(DigitsAt(name, start)) ?? CalendarTime(name.AsSpan(start));
    }

    // The first character makes a number sort after all text. The length makes a longer number sort after a shorter.
    private static void AppendNumber(StringBuilder key, ReadOnlySpan<char> digits, bool alignDates)
    {
        var isDate = alignDates && DateIn(digits) is not null;
        var number = isDate ? digits.ToString().PadRight(AlignedDateDigits, '0') : digits.TrimStart('0');
        key.Append(char.MaxValue).Append((char)number.Length).Append(number);
    }

    private static DateTime? UnixTime(ReadOnlySpan<char> digits)
    {
        // Unix times begin with a 1 from 2001 to 2033.
        if (digits.Length is not (UnixSecondDigits or UnixMillisecondDigits) || digits[0] != '1')
        {
            return null;
        }

        var value = long.Parse(digits, CultureInfo.InvariantCulture);
        var milliseconds = digits.Length == UnixSecondDigits ? value * TimeSpan.MillisecondsPerSecond : value;
        return DateTime.UnixEpoch.AddMilliseconds(milliseconds);
    }

    private static DateTime? CalendarTime(ReadOnlySpan<char> name)
    {
        Span<char> digits = stackalloc char[TimestampDigits];
        digits.Fill('0');
        var count = CopyLeadingDigits(name, digits);
        if (DateIn(digits[..count]) is not { } date)
        {
            return null;
        }

        return count >= DateAndMinuteDigits ? date + TimeOfDay(digits[DateDigits..]) : date;
    }

    /// <summary>Copies the digits of a start such as <c>2024-03-01T12</c>, and returns how many there were.</summary>
    private static int CopyLeadingDigits(ReadOnlySpan<char> name, Span<char> digits)
    {
        var count = 0;
        foreach (var character in name)
        {
            if (character is '-' or '_' or '.' or 'T')
            {
                continue;
            }

            if (!char.IsAsciiDigit(character) || count == digits.Length)
            {
                break;
            }

            digits[count] = character;
            count++;
        }

        return count;
    }

    /// <summary>Reads <c>HHmmss</c>. Digits that are no time of day, such as a counter, give midnight.</summary>
    private static TimeSpan TimeOfDay(ReadOnlySpan<char> digits)
    {
        var hour = Parse(digits[..2]);
        var minute = Parse(digits[2..4]);
        var second = Parse(digits[4..]);
        var isValid = hour < 24 && minute < 60 && second < 60;
        return isValid ? new TimeSpan(hour, minute, second) : TimeSpan.Zero;
    }

    /// <summary>Reads the <c>yyyyMMdd</c> that the digits begin with.</summary>
    private static DateTime? DateIn(ReadOnlySpan<char> digits)
    {
        if (digits.Length < DateDigits)
        {
            return null;
        }

        var year = Parse(digits[..4]);
        var month = Parse(digits[4..6]);
        var day = Parse(digits[6..8]);
        var isValid =
            year is >= FirstPlausibleYear and <= LastPlausibleYear
            && month is >= 1 and <= 12
            && day >= 1
            && day <= DateTime.DaysInMonth(year, month);
        return isValid ? new DateTime(year, month, day, hour: 0, minute: 0, second: 0, DateTimeKind.Utc) : null;
    }

    private static int Parse(ReadOnlySpan<char> digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    private static ReadOnlySpan<char> DigitsAt(string name, int start)
    {
        var rest = name.AsSpan(start);
        var length = rest.IndexOfAnyExceptInRange('0', '9');
        return length < 0 ? rest : rest[..length];
    }
}
