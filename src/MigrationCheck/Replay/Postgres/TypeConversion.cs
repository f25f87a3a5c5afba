using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Replay.Postgres;

/// <summary>
/// What PostgreSQL does when it converts one type to another. About a type that is not listed, nothing is claimed.
/// </summary>
internal static class TypeConversion
{
    private const int DefaultTimePrecision = 6;
    private const int DoublePrecisionDigits = 15;

    /// <summary>Whether PostgreSQL surely has no cast that it applies on assignment.</summary>
    public static bool NeedsExplicitCast(SqlType from, SqlType to) => LacksCast(from, to, CastContext.Assignment);

    /// <summary>Whether PostgreSQL surely has no cast at all.</summary>
    public static bool HasNoCast(SqlType from, SqlType to) => LacksCast(from, to, CastContext.Explicit);

    /// <summary>Whether values of the two types surely cannot be compared.</summary>
    public static bool AreUnrelated(SqlType left, SqlType right)
    {
        if (left.IsArray || right.IsArray)
        {
            return false;
        }

        var leftFamily = TypeFamilies.Of(left);
        var rightFamily = TypeFamilies.Of(right);
        return (leftFamily, rightFamily) switch
        {
            (TypeFamily.Unknown, _) or (_, TypeFamily.Unknown) => false,
            (TypeFamily.Time, TypeFamily.Interval) or (TypeFamily.Interval, TypeFamily.Time) => false,
            (TypeFamily.Enum, _) => !left.Base.IsSameAs(right.Base),
            _ => leftFamily != rightFamily,
        };
    }

    /// <summary>Whether a value is read from text or JSON, which fails unless it is spelled right.</summary>
    public static bool Parses(SqlType from, SqlType to)
    {
        if (from.IsText)
        {
            return !to.IsText && TypeFamilies.Of(to.Element) is not (TypeFamily.Unknown or TypeFamily.Bytes);
        }

        var isJsonb = from is { Name: "jsonb", IsArray: false };
        return isJsonb && (to.IsNumeric || to.Name == "bool");
    }

    /// <summary>The largest magnitude that fits the target, when the source can hold more.</summary>
    public static decimal? NumberLimit(SqlType from, SqlType to)
    {
        if (!from.IsNumeric || !to.IsNumeric || TypeCapacity.Magnitude(to) is not { } limit)
        {
            return null;
        }

        var alwaysFits = NumberRange.Of(from).Fits(to);
        return alwaysFits ? null : limit;
    }

    /// <summary>The most characters that fit the target, when the source can hold more.</summary>
    public static int? LengthLimit(SqlType from, SqlType to)
    {
        if (!to.IsText || to.Modifier(0) is not { } limit)
        {
            return null;
        }

        var mayBeLonger = TypeCapacity.TextLength(from) is { } longest && longest > limit;
        return mayBeLonger ? limit : null;
    }

    /// <summary>What a conversion that succeeds may silently lose; null for nothing.</summary>
    public static string? Loss(SqlType from, SqlType to)
    {
        if (from.IsArray || to.IsArray)
        {
            return null;
        }

        return NumberLoss(from, to) ?? TimeLoss(from, to);
    }

    /// <summary>Whether PostgreSQL surely has to write every row anew.</summary>
    public static bool Rewrites(SqlType from, SqlType to)
    {
        if (to.HasDomainConstraints && !from.IsSameAs(to))
        {
            return true;
        }

        var source = from.Base;
        var target = to.Base;
        if (!HasKnownCasts(source) || !HasKnownCasts(target))
        {
            return false;
        }

        if (!AreStoredAlike(source, target))
        {
            return true;
        }

        var hasNoLimit = target.Modifiers.Count == 0;
        var isUnchanged = source.IsSameAs(target) && source.Modifiers.SequenceEqual(target.Modifiers);
        return !hasNoLimit && !isUnchanged && !Widens(source, target);
    }

    private static bool LacksCast(SqlType from, SqlType to, CastContext context) =>
        HasKnownCasts(from.Base) && HasKnownCasts(to.Base) && Casts.WithAllExtensions.Find(from, to, context) is null;

    // A family such as that of citext is known even where the history does not create its extension.
    private static bool HasKnownCasts(SqlType type) =>
        TypeFamilies.Of(type.Element) != TypeFamily.Unknown || Types.Known(type) is { Entry: not null };

    private static string? NumberLoss(SqlType from, SqlType to)
    {
        if (!from.IsNumeric || !to.IsNumeric)
        {
            return null;
        }

        if (TypeCapacity.Scale(to) is { } keptPlaces)
        {
            var keepsAllPlaces = TypeCapacity.Scale(from) is { } places && places <= keptPlaces;
            if (keepsAllPlaces)
            {
                return null;
            }

            return keptPlaces == 0
                ? "fractions are rounded away"
                : $"values are rounded to {keptPlaces} decimal places";
        }

        var losesDigits = (from.Name, to.Name) switch
        {
            ("float8" or "numeric" or "int8" or "int4", "float4") => true,
            ("int8", "float8") => true,
            ("numeric", "float8") => from.Modifier(0) is null or > DoublePrecisionDigits,
            _ => false,
        };
        return losesDigits ? "values lose digits" : null;
    }

    private static string? TimeLoss(SqlType from, SqlType to) =>
        (from.Name, to.Name) switch
        {
            ("timestamp" or "timestamptz", "date") => "the time of day is dropped",
            ("timestamp" or "timestamptz", "time" or "timetz") => "the date is dropped",
            _ when RoundsSeconds(from, to) => $"seconds are rounded to {to.Modifier(0)} decimal places",
            _ => null,
        };

    private static bool RoundsSeconds(SqlType from, SqlType to)
    {
        var family = TypeFamilies.Of(from);
        var hasSeconds = family is TypeFamily.DateOrTimestamp or TypeFamily.Time && from.Name != "date";
        if (!hasSeconds || family != TypeFamilies.Of(to))
        {
            return false;
        }

        var places = from.Modifier(0) ?? DefaultTimePrecision;
        return to.Modifier(0) is { } keptPlaces && keptPlaces < places;
    }

    private static bool AreStoredAlike(SqlType from, SqlType to)
    {
        if (from.IsSameAs(to))
        {
            return true;
        }

        if (from.IsArray || to.IsArray)
        {
            return false;
        }

        // These are stored alike when the session's time zone is UTC, as it usually is.
        if (from.Name is "timestamp" or "timestamptz" && to.Name is "timestamp" or "timestamptz")
        {
            return true;
        }

        return Casts.WithAllExtensions.Find(from, to, CastContext.Explicit) is { Method: CastMethod.Binary };
    }

    /// <summary>
    /// Whether the new modifiers allow every old value, as from <c>varchar(10)</c> to <c>varchar(20)</c>.
    /// </summary>
    private static bool Widens(SqlType from, SqlType to)
    {
        if (to.IsArray)
        {
            return false;
        }

        // The first modifier is the length or the precision. The comparison is false when either type has none.
        var isAtLeastAsLarge = from.Modifier(0) <= to.Modifier(0);
        var raisesOwnLimit = from.Name == to.Name && isAtLeastAsLarge;
        return to.Name switch
        {
            "varchar" or "varbit" => raisesOwnLimit,
            "numeric" => isAtLeastAsLarge && TypeCapacity.Scale(from) == TypeCapacity.Scale(to),
            "timestamp" or "timestamptz" or "time" or "timetz" => raisesOwnLimit
                || to.Modifier(0) >= DefaultTimePrecision,
            "interval" => true,
            _ => false,
        };
    }
}
