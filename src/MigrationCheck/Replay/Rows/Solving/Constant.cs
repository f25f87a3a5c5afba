using System.Globalization;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>
/// A value that is known and the same in every row. NULL, TRUE and FALSE have one instance each, so <c>==</c>
/// recognizes them. NULL is the only constant for which <see cref="Term.MayBeNull"/> is true.
/// </summary>
internal sealed class Constant(Literal value) : Term(mayBeNull: value.Kind == LiteralKind.Null)
{
    private bool _isParsed;

    public static Constant Null { get; } = new(Literal.Null);

    public static Constant True { get; } = new(Literal.True);

    public static Constant False { get; } = new(Literal.False);

    public Literal Value { get; } = value;

    /// <summary>The value read as a number, if it is one. Both <c>5</c> and <c>'5'</c> are.</summary>
    public decimal? Number
    {
        get
        {
            if (!_isParsed)
            {
                field = ParseNumber(Value.Value);
                _isParsed = true;
            }

            return field;
        }
    }

    /// <summary>The value read as a boolean, if it is one. Both <c>true</c> and <c>'yes'</c> are.</summary>
    public bool? Truth { get; } = ParseTruth(value.Value);

    public static Constant Of(Literal value) =>
        value.Kind switch
        {
            LiteralKind.Null => Null,
            LiteralKind.Boolean => Of(value == Literal.True),
            _ => new(value),
        };

    public static Constant Of(bool truth) => truth ? True : False;

    public static Constant Of(decimal number) =>
        new(new Literal(LiteralKind.Number, number.ToString(CultureInfo.InvariantCulture)));

    public static Constant Of(string text) => new(new Literal(LiteralKind.Text, text));

    /// <summary>
    /// How two values that are not NULL are ordered. As in SQL, a quoted literal takes the type of the other side, so
    /// <c>'1.0' = 1</c>. The order of texts depends on a collation, so for them only a result of zero has a meaning.
    /// </summary>
    public int CompareTo(Constant other)
    {
        if (EitherIs(LiteralKind.Number, other) && Number is { } number && other.Number is { } otherNumber)
        {
            return number.CompareTo(otherNumber);
        }

        if (EitherIs(LiteralKind.Boolean, other) && Truth is { } truth && other.Truth is { } otherTruth)
        {
            return truth.CompareTo(otherTruth);
        }

        return string.CompareOrdinal(Value.Value, other.Value.Value);
    }

    private bool EitherIs(LiteralKind kind, Constant other) => Value.Kind == kind || other.Value.Kind == kind;

    private static decimal? ParseNumber(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static bool? ParseTruth(string text)
    {
        // No spelling is longer, and this saves copying long texts into lower case.
        if (text.Length > "false".Length)
        {
            return null;
        }

        return text.ToLowerInvariant() switch
        {
            "true" or "t" or "yes" or "on" => true,
            "false" or "f" or "no" or "off" => false,
            _ => null,
        };
    }
}
