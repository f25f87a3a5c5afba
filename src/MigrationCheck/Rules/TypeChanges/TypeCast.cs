using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>One cast of a <see cref="Conversion"/>, and the limits that its types alone put on a value.</summary>
/// <param name="Earlier">The types that the value had before <paramref name="From"/>, starting with its own.</param>
/// <param name="IsExplicit">It is written in USING, rather than being the final assignment to the column.</param>
/// <remarks>
/// A cast to a wider type adds nothing to a value, so the narrowest type on the way decides: a <c>smallint</c> that
/// went through <c>bigint</c> still fits into <c>integer</c>.
/// </remarks>
internal sealed record TypeCast(IReadOnlyList<SqlType> Earlier, SqlType From, SqlType To, bool IsExplicit)
{
    /// <summary>Whether PostgreSQL lacks the cast that is needed here.</summary>
    public bool IsMissing =>
        IsExplicit ? TypeConversion.HasNoCast(From, To) : TypeConversion.NeedsExplicitCast(From, To);

    /// <summary>The type with which the value started.</summary>
    public SqlType Original => Earlier.Count > 0 ? Earlier[0] : From;

    /// <summary><see cref="From"/>, or its element type in a cast between arrays.</summary>
    public SqlType FromElement => ElementOf(From);

    /// <summary><see cref="To"/>, or its element type in a cast between arrays.</summary>
    public SqlType ToElement => ElementOf(To);

    /// <summary>The largest number that fits; null when every value does.</summary>
    public decimal? NumberLimit()
    {
        if (TypeConversion.NumberLimit(FromElement, ToElement) is not { } limit)
        {
            return null;
        }

        bool HoldsLargerNumbers(SqlType type) =>
            IsFreeForm(type) || TypeConversion.NumberLimit(type, ToElement) is not null;

        return Earlier.Select(ElementOf).All(HoldsLargerNumbers) ? limit : null;
    }

    /// <summary>The most characters that fit; null when every value does.</summary>
    public int? LengthLimit()
    {
        if (TypeConversion.LengthLimit(FromElement, ToElement) is not { } limit)
        {
            return null;
        }

        bool HoldsLongerText(SqlType type) => TypeConversion.LengthLimit(type, ToElement) is not null;

        return Earlier.Select(ElementOf).All(HoldsLongerText) ? limit : null;
    }

    /// <summary>What the cast loses without an error, as a phrase; null when it loses nothing.</summary>
    public string? Loss()
    {
        var hasSomethingToLose = Earlier.All(type => IsFreeForm(type) || TypeConversion.Loss(type, To) is not null);
        return hasSomethingToLose ? TypeConversion.Loss(From, To) : null;
    }

    /// <summary>Text and JSON may spell any value.</summary>
    private static bool IsFreeForm(SqlType type) => type.IsText || type.Name is "json" or "jsonb";

    private SqlType ElementOf(SqlType type) => From.IsArray && To.IsArray ? type.Element : type;
}
