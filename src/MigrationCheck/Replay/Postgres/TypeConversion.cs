using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Postgres;

/// <summary>What PostgreSQL does when it converts one type to another. About a type that is not listed, nothing is claimed.</summary>
internal static class TypeConversion
{
    private const int DefaultTimePrecision = 6;

    /// <summary>Whether PostgreSQL surely has no cast that it applies on assignment.</summary>
    public static bool NeedsExplicitCast(SqlType from, SqlType to)
    {
        (from, to) = (from.Base, to.Base);
        if (
            to.IsText
            || from.IsSameAs(to)
            || Family(from.Element) is not { } source
            || Family(to.Element) is not { } target
        )
        {
            return false;
        }

        return from.IsArray || to.IsArray
            ? from.IsArray != to.IsArray || NeedsExplicitCast(from.Element, to.Element)
            : (source, target) switch
            {
                ("enum", "enum") => true,
                ("moment", "time") => from.Name == "date" || (from.Name == "timestamp" && to.Name == "timetz"),
                ("time", "interval") => from.Name != "time",
                ("interval", "time") => to.Name != "time",
                _ => source != target,
            };
    }

    /// <summary>Whether PostgreSQL surely has no cast at all.</summary>
    public static bool HasNoCast(SqlType from, SqlType to) =>
        AreUnrelated(from, to)
        && (Family(from), Family(to)) switch
        {
            ("text", _) or (_, "text") => false,

            ("enum" or "uuid", not "bytea")
            or
            (not "bytea", "enum" or "uuid")
            or
            ("number", "moment" or "json")
            or ("moment", "number") => true,
            _ => false,
        };

    /// <summary>Whether values of the two types surely cannot be compared.</summary>
    public static bool AreUnrelated(SqlType a, SqlType b) =>
        !a.IsArray
        && !b.IsArray
        && Family(a) is { } first
        && Family(b) is { } second
        && (first == "enum" ? !a.Base.IsSameAs(b.Base) : first != second)
        && (first, second) is not (("time", "interval") or ("interval", "time"));

    /// <summary>Whether a value is read from text or JSON, which fails unless it is spelled right.</summary>
    public static bool Parses(SqlType from, SqlType to) =>
        (
            from.IsText
            && !to.IsText
            && Family(to.Element) is not (null or "bytea")
            && !(to.IsArray && to.Element.IsText && from.IsArray)
        ) || (from is { Name: "jsonb", IsArray: false } && (to.IsNumeric || to.Name == "bool"));

    /// <summary>The largest magnitude that fits the target, when the source can hold more.</summary>
    public static decimal? NumberLimit(SqlType from, SqlType to) =>
        from.IsNumeric && to.IsNumeric && Magnitude(to) is { } limit && !(Magnitude(from) <= limit) ? limit : null;

    /// <summary>The most characters that fit the target, when the source can hold more.</summary>
    public static int? LengthLimit(SqlType from, SqlType to) =>
        to.IsText && to.Modifier(0) is { } limit && TextLength(from) is { } longest && longest > limit ? limit : null;

    /// <summary>What a conversion that succeeds may silently lose; null for nothing.</summary>
    public static string? Loss(SqlType from, SqlType to) =>
        (from.Name, to.Name) switch
        {
            _ when from.IsArray || to.IsArray => null,
            _ when from.IsNumeric && to.IsNumeric && Scale(to) is { } kept && !(Scale(from) <= kept) => kept == 0
                ? "fractions are rounded away"
                : $"values are rounded to {kept} decimal places",
            ("float8" or "numeric" or "int8" or "int4", "float4") or ("int8", "float8") => "values lose digits",
            ("numeric", "float8") when !(from.Modifier(0) <= 15) => "values lose digits",
            ("timestamp" or "timestamptz", "date") => "the time of day is dropped",
            ("timestamp" or "timestamptz", "time" or "timetz") => "the date is dropped",
            _ when Family(from) is "moment" or "time"
                    && Family(from) == Family(to)
                    && from.Name != "date"
                    && to.Modifier(0) < (from.Modifier(0) ?? DefaultTimePrecision) =>
                $"seconds are rounded to {to.Modifier(0)} decimal places",
            _ => null,
        };

    /// <summary>Whether PostgreSQL surely has to write every row anew.</summary>
    public static bool Rewrites(SqlType from, SqlType to)
    {
        if (to.HasDomainConstraints && !from.IsSameAs(to))
        {
            return true;
        }

        var (source, target) = (from.Base, to.Base);
        if (Family(source.Element) is null || Family(target.Element) is null)
        {
            return false;
        }

        // Between timestamp and timestamptz it depends on the session's time zone, which is usually UTC: no rewrite.
        var sharesStorage =
            source.IsSameAs(target)
            || (
                !source.IsArray
                && !target.IsArray
                && (source.Name, target.Name)
                    is
                        ("text" or "varchar" or "citext", "text" or "varchar" or "citext")
                        or
                        ("cidr", "inet")
                        or
                        ("timestamp", "timestamptz")
                        or
                        ("timestamptz", "timestamp")
            );
        return !sharesStorage
            || (
                target.Modifiers.Count > 0
                && !(source.IsSameAs(target) && source.Modifiers.SequenceEqual(target.Modifiers))
                && !Widens(source, target)
            );
    }

    private static bool Widens(SqlType from, SqlType to) =>
        !to.IsArray
        && to.Name switch
        {
            "varchar" => from.Name == "varchar" && from.Modifier(0) <= to.Modifier(0),
            "numeric" => from.Modifier(0) <= to.Modifier(0) && Scale(from) == Scale(to),
            "timestamp" or "timestamptz" or "time" or "timetz" => to.Modifier(0) >= DefaultTimePrecision
                || (from.Name == to.Name && from.Modifier(0) <= to.Modifier(0)),
            "interval" => true,
            _ => false,
        };

    private static string? Family(SqlType type) =>
        type.Base switch
        {
            { Enum: not null } => "enum",
            { IsText: true } => "text",
            { Definition: not null } => null,
            { IsNumeric: true } => "number",
            { Name: "timestamp" or "timestamptz" or "date" } => "moment",
            { Name: "time" or "timetz" } => "time",
            { Name: "json" or "jsonb" } => "json",
            { Name: "inet" or "cidr" } => "network",
            { Name: "bool" or "uuid" or "bytea" or "interval" } known => known.Name,
            _ => null,
        };

    private static decimal? Magnitude(SqlType type) =>
        type.Name switch
        {
            "int2" => short.MaxValue,
            "int4" => int.MaxValue,
            "int8" => long.MaxValue,
            "numeric" when type.Modifier(0) - Scale(type) is { } digits => digits > 28
                ? decimal.MaxValue
                : (decimal)Math.Pow(10, digits) - (type.Modifier(1) > 0 ? 0 : 1),
            _ => null,
        };

    private static int? Scale(SqlType type) =>
        type.IsInteger ? 0
        : type is { Name: "numeric", Modifiers.Count: > 0 } ? type.Modifier(1) ?? 0
        : null;

    private static int? TextLength(SqlType type) =>
        type switch
        {
            { IsText: true } => type.Modifier(0) ?? int.MaxValue,
            { Enum: { } values } => values.Labels.Select(label => label.Length).DefaultIfEmpty().Max(),
            { IsArray: true } or { Name: "json" or "jsonb" } => int.MaxValue,
            { Name: "uuid" } => 36,
            { Name: "bool" } => 5,
            { Name: "int2" } => 6,
            { Name: "int4" } => 11,
            { Name: "int8" } => 20,
            _ => null,
        };
}
