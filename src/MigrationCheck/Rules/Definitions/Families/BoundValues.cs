using System.Globalization;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Compares the values of partition bounds as the key's types do. Null stands for "not known".</summary>
internal sealed class BoundValues(Step step, Table parent, PartitionKey key)
{
    private static readonly string[] TimeFormats =
    [
        "yyyy-MM-dd",
        "yyyy-MM-dd HH:mm",
        "yyyy-MM-dd HH:mm:ss.FFFFFF",
        "yyyy-MM-ddTHH:mm:ss.FFFFFF",
    ];

    private static readonly string[] ZonedFormats =
    [
        .. TimeFormats.Skip(1).SelectMany(format => new[] { format + "zz", format + "zzz", format + "'Z'" }),
    ];

    /// <summary>The type of each part of the key.</summary>
    public IReadOnlyList<SqlType?> KeyTypes { get; } = [.. key.Parts.Select(part => TypeOf(step, parent, part))];

    /// <summary>Whether two items of list bounds are surely the same.</summary>
    public bool AreEqual(Expr left, Expr right)
    {
        var areBothNull = left.WithoutCasts == Literal.Null && right.WithoutCasts == Literal.Null;
        return areBothNull || Compare(left, right, KeyTypes[0]?.Base) == 0;
    }

    /// <summary>Compares two ends of ranges as words are in a dictionary.</summary>
    public int? Compare(IReadOnlyList<Expr> left, IReadOnlyList<Expr> right)
    {
        if (left.Count != KeyTypes.Count || right.Count != KeyTypes.Count)
        {
            return null;
        }

        for (var position = 0; position < KeyTypes.Count; position++)
        {
            var leftInfinity = InfinityOf(left[position]);
            var rightInfinity = InfinityOf(right[position]);
            if (leftInfinity != 0 || rightInfinity != 0)
            {
                return leftInfinity.CompareTo(rightInfinity);
            }

            var order = Compare(left[position], right[position], KeyTypes[position]?.Base);
            if (order != 0)
            {
                return order;
            }
        }

        return 0;
    }

    /// <summary>-1 for MINVALUE, 1 for MAXVALUE and 0 for any value.</summary>
    public static int InfinityOf(Expr end)
    {
        if (RangeBound.IsMinValue(end))
        {
            return -1;
        }

        return RangeBound.IsMaxValue(end) ? 1 : 0;
    }

    private static SqlType? TypeOf(Step step, Table parent, BoundKey part) =>
        part.Expression is { } expression
            ? TypeCheck.For(step).Over(parent).TypeOf(expression.Tree)
            : part.Column?.Type;

    private int? Compare(Expr left, Expr right, SqlType? type)
    {
        if (type is null || TextOf(left, type) is not { } first || TextOf(right, type) is not { } second)
        {
            return null;
        }

        return type switch
        {
            { IsInteger: true } => CompareNumbers(first, second, NumberStyles.Integer),
            { IsArray: false, Name: "numeric", Modifiers: [] } => CompareNumbers(first, second, NumberStyles.Float),
            { IsArray: false, Name: "date" or "timestamp" or "timestamptz" } => CompareTimes(first, second, type),
            { Enum.Labels: { } labels } => CompareLabels(first, second, [.. labels]),

            // The order of texts depends on the collation.
            _ => first == second ? 0 : null,
        };
    }

    // A cast to another type than the key's may change the value.
    private string? TextOf(Expr value, SqlType type) =>
        value switch
        {
            Literal { Kind: not LiteralKind.Null } constant => constant.Value,
            Cast { Type.Modifiers: [] } cast when step.Catalog.Resolve(cast.Type).IsSameAs(type) => TextOf(
                cast.Value,
                type
            ),
            _ => null,
        };

    private static int? CompareNumbers(string first, string second, NumberStyles style)
    {
        var culture = CultureInfo.InvariantCulture;
        var readsFirst = decimal.TryParse(first, style, culture, out var left);
        var readsSecond = decimal.TryParse(second, style, culture, out var right);
        return readsFirst && readsSecond ? left.CompareTo(right) : null;
    }

    private static int? CompareLabels(string first, string second, List<string> labels) =>
        labels.Contains(first) && labels.Contains(second)
            ? labels.IndexOf(first).CompareTo(labels.IndexOf(second))
            : null;

    private static int? CompareTimes(string first, string second, SqlType type)
    {
        if (ReadTime(first, type) is not { } left || ReadTime(second, type) is not { } right)
        {
            return null;
        }

        // A time without a zone is in the session's, which is less than a day from any other.
        var dependsOnSession = left.HasZone != right.HasZone && (left.Time - right.Time).Duration().TotalDays < 1;
        return dependsOnSession ? null : left.Time.CompareTo(right.Time);
    }

    private static (DateTime Time, bool HasZone)? ReadTime(string text, SqlType type)
    {
        var culture = CultureInfo.InvariantCulture;
        if (DateTime.TryParseExact(text, TimeFormats, culture, DateTimeStyles.None, out var time))
        {
            var mayBeRounded = type.Modifiers.Count > 0 && time.Ticks % TimeSpan.TicksPerSecond != 0;
            var stored = type.Name == "date" ? time.Date : time;
            return mayBeRounded ? null : (stored, HasZone: false);
        }

        var keepsZone = type is { Name: "timestamptz", Modifiers: [] };
        var hasZone = DateTimeOffset.TryParseExact(
            text,
            ZonedFormats,
            culture,
            DateTimeStyles.AssumeUniversal,
            out var zoned
        );
        return keepsZone && hasZone ? (zoned.UtcDateTime, HasZone: true) : null;
    }
}
