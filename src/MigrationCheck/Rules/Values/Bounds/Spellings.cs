using System.Globalization;
using System.Text.Json;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>Which texts PostgreSQL surely reads as a value of a type.</summary>
internal static class Spellings
{
    private static readonly string[] Booleans =
    [
        "true",
        "false",
        "t",
        "f",
        "yes",
        "no",
        "y",
        "n",
        "on",
        "off",
        "1",
        "0",
    ];

    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyy-MM-dd HH:mm:ssK", "yyyy-MM-ddTHH:mm:ssK"];

    private static readonly string[] IntervalUnits = ["second", "minute", "hour", "day", "week", "month", "year"];

    public static bool IsValid(string text, SqlType type) =>
        type switch
        {
            { IsArray: true } => text == "{}",
            { IsText: true } => true,
            { Enum: { } labelled } => labelled.Labels.Contains(text),
            { IsNumeric: true } => NumbersIn(TextShape.Of(text), type.IsInteger) is not null
                && Value.Of(new Literal(LiteralKind.Text, text)).Range.Fits(type),
            { Name: "bool" } => Booleans.Contains(text.Trim().ToLowerInvariant()),
            { Name: "uuid" } => IsUuid(TextShape.Of(text)),
            { Name: "json" } => IsJson(text),
            { Name: "jsonb" } => IsJson(text) && !HasEscapeThatJsonbMayRefuse(text),
            { Name: "date" or "timestamp" or "timestamptz" } => DateTime.TryParseExact(
                text,
                DateFormats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out _
            ),
            { Name: "time" or "timetz" } => TimeOnly.TryParseExact(
                text,
                ["HH:mm", "HH:mm:ss"],
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out _
            ),
            { Name: "interval" } => IsInterval(TextShape.Of(text)),
            _ => false,
        };

    /// <summary>The numbers that the texts of a shape spell, or null when one of them may be no number.</summary>
    public static NumberRange? NumbersIn(TextShape shape, bool onlyWhole)
    {
        var range = new NumberRange(0, 0);
        foreach (var form in shape.Forms)
        {
            if (NumbersIn(form, onlyWhole) is not { } numbers)
            {
                return null;
            }

            range = range.Union(numbers);
        }

        return range;
    }

    /// <summary>A UUID is 32 hexadecimal digits, and a hyphen may follow any group of four but the last.</summary>
    public static bool IsUuid(TextShape shape) => shape.Forms.All(IsUuid);

    /// <summary>Whether each text is a short whole number and a unit, such as <c>3 days</c>.</summary>
    public static bool IsInterval(TextShape shape) => shape.Forms.All(IsInterval);

    private static NumberRange? NumbersIn(Run[] form, bool onlyWhole)
    {
        var rest = new Queue<Run>(form);
        TakeWhileAmong(rest, Run.Spaces);
        var sign = TakeWhileAmong(rest, "+-");
        var whole = TakeWhileAmong(rest, Run.Digits);
        var point = onlyWhole ? [] : TakeWhileAmong(rest, ".");
        var fraction = TakeWhileAmong(rest, Run.Digits);
        TakeWhileAmong(rest, Run.Spaces);

        var hasDigit = whole.Concat(fraction).Any(run => run.Min > 0);
        if (rest.Count > 0 || !hasDigit || TextShape.LengthOf(sign) > 1 || TextShape.LengthOf(point) > 1)
        {
            return null;
        }

        // Under ^\d{1,2}\.?\d*$ the point may be missing, and then all the digits are whole ones.
        var hasPoint = point.Exists(run => run.Min > 0);
        var wholeDigits = TextShape.LengthOf(hasPoint ? whole : whole.Concat(fraction));
        var places = hasPoint ? TextShape.LengthOf(fraction) : 0;
        var largest = Fraction.PowerOfTen(wholeDigits) - Fraction.PowerOfTen(-places);
        return new NumberRange(sign.Count > 0 ? -largest : 0, largest);
    }

    private static List<Run> TakeWhileAmong(Queue<Run> runs, string characters)
    {
        var taken = new List<Run>();
        while (runs.Count > 0 && runs.Peek().IsAmong(characters))
        {
            taken.Add(runs.Dequeue());
        }

        return taken;
    }

    private static bool IsUuid(Run[] form)
    {
        var digits = 0L;
        var mayTakeHyphen = false;
        foreach (var run in form)
        {
            if (run.IsAmong(Run.HexDigits) && run.Min == run.Max && run.Min > 0)
            {
                digits += run.Min;
                mayTakeHyphen = digits % 4 == 0 && digits < 32;
            }
            else if (run.IsAmong("-") && run.Max == 1 && mayTakeHyphen)
            {
                mayTakeHyphen = false;
            }
            else
            {
                return false;
            }
        }

        return digits == 32;
    }

    private static bool IsInterval(Run[] form)
    {
        Run[] number = [.. form.TakeWhile(run => run.IsAmong($"{Run.Digits}-"))];
        if (NumbersIn(number, onlyWhole: true) is not { } range || range.Magnitude > 99_999_999)
        {
            return false;
        }

        var unit = new TextShape([form[number.Length..]]).Texts()?[0].Trim().TrimEnd('s');
        return IntervalUnits.Contains(unit);
    }

    // These are the NUL character and the halves of a surrogate pair.
    private static bool HasEscapeThatJsonbMayRefuse(string text) =>
        text.Contains("\\u0000", StringComparison.Ordinal) || text.Contains("\\ud", StringComparison.OrdinalIgnoreCase);

    private static bool IsJson(string text)
    {
        try
        {
            JsonDocument.Parse(text).Dispose();
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
