using System.Globalization;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Writes the dates and times of .NET as SQL.</summary>
internal static class EfTimes
{
    private const string Earliest = "'-infinity'";
    private const string Latest = "'infinity'";

    /// <summary>Null when the value is not a date or time that is known.</summary>
    public static string? Literal(Value value)
    {
        try
        {
            return value is Invocation call ? OfCall(call) : OfMember(value.Path);
        }
        catch (ArgumentOutOfRangeException)
        {
            // There is no such date.
            return null;
        }
    }

    private static string? OfMember(string path) =>
        path.Split('.') switch
        {
            [.., "DateTime" or "DateTimeOffset" or "DateOnly", "MinValue"] => Earliest,
            [.., "DateTime" or "DateTimeOffset" or "DateOnly", "MaxValue"] => Latest,
            [.., "DateTime" or "DateTimeOffset", "Now" or "UtcNow"] => "now()",
            [.., "TimeSpan", "Zero"] => "'00:00:00'",
            _ => null,
        };

    private static string? OfCall(Invocation call) =>
        (call.Name, NumbersOf(call)) switch
        {
            ("DateTime" or "AddTicks", _) => Timestamp(MomentOf(call), IsUtc(call) ? "Z" : ""),
            ("DateTimeOffset", _) when call.Arguments.Positional is [var moment, Invocation offset] => Timestamp(
                MomentOf(moment),
                Zone(SpanOf(offset))
            ),
            ("DateOnly", [1, 1, 1]) => Earliest,
            ("DateOnly", [var year, var month, var day]) => Quoted(new DateOnly(year, month, day), "yyyy-MM-dd"),
            ("TimeOnly", [var hour, var minute, var second]) => Quoted(new TimeOnly(hour, minute, second), "HH:mm:ss"),
            ("TimeSpan", _) when SpanOf(call) is { Ticks: >= 0 } span => Quoted(
                span,
                span.Days > 0 ? @"d\ hh\:mm\:ss\.fff" : @"hh\:mm\:ss\.fff"
            ),
            _ => null,
        };

    /// <summary>The arguments without the kind of time. Null when another is not a known number.</summary>
    private static int[]? NumbersOf(Invocation call)
    {
        var numbers = call.Arguments.All.Where(value => !IsKind(value)).Select(value => value.AsInteger).ToList();
        return numbers.Contains(null) ? null : [.. numbers.OfType<int>()];
    }

    private static bool IsKind(Value value) => value is Reference { Target: Reference { Name: "DateTimeKind" } };

    private static bool IsUtc(Invocation call) =>
        (call.Receiver as Invocation ?? call).Arguments.All.Any(value => value is Reference { Name: "Utc" });

    private static DateTime? MomentOf(Value? value)
    {
        if (value is not Invocation call)
        {
            return null;
        }

        return (call.Name, NumbersOf(call)) switch
        {
            ("AddTicks", [var ticks]) when call.Receiver is Invocation { Name: "DateTime" } start => MomentOf(start)
                ?.AddTicks(ticks),
            ("DateTime", []) => DateTime.MinValue,
            ("DateTime", [var year, var month, var day, .. var time]) => new DateTime(year, month, day)
                + SpanOf([0, .. time]),
            _ => null,
        };
    }

    private static TimeSpan? SpanOf(Invocation call) =>
        (call.Name, NumbersOf(call)) switch
        {
            ("TimeSpan", [] or [0]) => TimeSpan.Zero,
            ("TimeSpan", { Length: 3 } time) => SpanOf([0, .. time]),
            ("TimeSpan", { Length: > 3 } parts) => SpanOf(parts),
            _ => null,
        };

    /// <summary>From days down to microseconds, as far as they are given.</summary>
    private static TimeSpan SpanOf(int[] parts)
    {
        return new TimeSpan(Part(0), Part(1), Part(2), Part(3), Part(4), Part(5));

        int Part(int position) => parts.ElementAtOrDefault(position);
    }

    private static string? Zone(TimeSpan? offset)
    {
        var sign = offset < TimeSpan.Zero ? "-" : "+";
        return offset is { } known ? sign + known.ToString(@"hh\:mm", CultureInfo.InvariantCulture) : null;
    }

    private static string? Timestamp(DateTime? moment, string? zone)
    {
        if (moment is not { } known || zone is null)
        {
            return null;
        }

        var text = known.ToString("yyyy-MM-dd HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture);
        return known == DateTime.MinValue ? Earliest : $"'{text}{zone}'";
    }

    private static string Quoted(IFormattable value, string format) =>
        $"'{value.ToString(format, CultureInfo.InvariantCulture)}'";
}
