using System.Globalization;
using System.Numerics;

namespace MigrationCheck.Replay.Postgres;

/// <summary>An exact number of any size. A <c>numeric</c> may have far more digits than a decimal holds.</summary>
internal readonly record struct Fraction
{
    private const int MaxDigits = 1000;

    private readonly BigInteger _numerator;
    private readonly BigInteger _denominator;

    private Fraction(BigInteger numerator, BigInteger denominator)
    {
        // A whole number may have thousands of digits, and has nothing to reduce.
        if (denominator.IsOne)
        {
            _numerator = numerator;
            _denominator = denominator;
            return;
        }

        var divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        _numerator = numerator / divisor;
        _denominator = denominator / divisor;
    }

    public bool IsWhole => _denominator.IsOne;

    public static implicit operator Fraction(long whole) => new(whole, 1);

    public static Fraction operator -(Fraction value) => new(-value._numerator, value._denominator);

    public static Fraction operator +(Fraction left, Fraction right) =>
        new(
            (left._numerator * right._denominator) + (right._numerator * left._denominator),
            left._denominator * right._denominator
        );

    public static Fraction operator -(Fraction left, Fraction right) => left + -right;

    public static Fraction operator *(Fraction left, Fraction right) =>
        new(left._numerator * right._numerator, left._denominator * right._denominator);

    public static Fraction operator /(Fraction left, Fraction right) =>
        new(left._numerator * right._denominator, left._denominator * right._numerator);

    public static bool operator <(Fraction left, Fraction right) =>
        left._denominator == right._denominator
            ? left._numerator < right._numerator
            : left._numerator * right._denominator < right._numerator * left._denominator;

    public static bool operator >(Fraction left, Fraction right) => right < left;

    public static bool operator <=(Fraction left, Fraction right) => !(right < left);

    public static bool operator >=(Fraction left, Fraction right) => !(left < right);

    public static Fraction Min(Fraction one, Fraction other) => one < other ? one : other;

    public static Fraction Max(Fraction one, Fraction other) => one > other ? one : other;

    public static Fraction PowerOfTen(int exponent)
    {
        var power = BigInteger.Pow(10, Math.Abs(Math.Clamp(exponent, -2 * MaxDigits, 2 * MaxDigits)));
        return exponent < 0 ? new(1, power) : new(power, 1);
    }

    /// <summary>Reads a number such as <c>-1.5e3</c>. Returns null for any other text.</summary>
    public static Fraction? Parse(string text)
    {
        if (text.Length > MaxDigits)
        {
            return null;
        }

        var parts = text.Trim().Split(['e', 'E'], count: 2);
        short exponent = 0;
        if (parts is [_, var written] && !short.TryParse(written, CultureInfo.InvariantCulture, out exponent))
        {
            return null;
        }

        var sides = parts[0].Split('.', count: 2);
        var places = sides is [_, var afterPoint] ? afterPoint.Length : 0;
        var digits = string.Concat(sides);
        if (!BigInteger.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole))
        {
            return null;
        }

        return new Fraction(whole, 1) * PowerOfTen(exponent - places);
    }

    public Fraction Floor()
    {
        var quotient = BigInteger.DivRem(_numerator, _denominator, out var remainder);
        return new(remainder.Sign < 0 ? quotient - 1 : quotient, 1);
    }

    public Fraction Ceiling() => -(-this).Floor();

    /// <summary>Rounds as <c>numeric</c> does, with halves away from zero.</summary>
    public Fraction Round(int places)
    {
        if (IsWhole && places >= 0)
        {
            return this;
        }

        if (_numerator.Sign < 0)
        {
            return -(-this).Round(places);
        }

        var step = PowerOfTen(-places);
        return ((this / step) + new Fraction(1, 2)).Floor() * step;
    }

    /// <summary>The whole part, cut down to what a count of characters can be.</summary>
    public int ToCount() => (int)BigInteger.Clamp(_numerator / _denominator, 0, int.MaxValue);

    /// <summary>How many digits stand before the decimal point.</summary>
    public int WholeDigits() => BigInteger.Abs(_numerator / _denominator).ToString(CultureInfo.InvariantCulture).Length;
}
