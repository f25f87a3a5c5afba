using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>
/// Knows the common spellings that PostgreSQL surely reads as a type. It knows nothing of the others.
/// </summary>
internal static partial class Spelling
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

    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyy-MM-dd HH:mm:ss", "yyyy-MM-ddTHH:mm:ss"];

    public static bool IsValid(string text, SqlType type)
    {
        if (type.IsArray)
        {
            return text == "{}";
        }

        var culture = CultureInfo.InvariantCulture;
        return type.Name switch
        {
            "int2" => short.TryParse(text, NumberStyles.Integer, culture, out _),
            "int4" => int.TryParse(text, NumberStyles.Integer, culture, out _),
            "int8" => long.TryParse(text, NumberStyles.Integer, culture, out _),
            "numeric" or "float4" or "float8" => IsNumberWithin(text, WholeDigits(type)),
            "bool" => Booleans.Contains(text.Trim(), StringComparer.OrdinalIgnoreCase),
            "uuid" => Guid.TryParseExact(text, "D", out _) && text.All(IsUuidCharacter),
            "json" or "jsonb" => IsJson(text),
            "date" or "timestamp" or "timestamptz" => IsDate(text),
            _ => false,
        };
    }

    /// <summary>
    /// Whether every text that matches a regular expression is spelled as the type, whatever its size.
    /// </summary>
    public static bool MatchesOnly(string pattern, SqlType type)
    {
        if (type.IsArray)
        {
            return false;
        }

        if (type.Name == "uuid")
        {
            return HexDigit().Replace(pattern, "x") is "^x{8}-x{4}-x{4}-x{4}-x{12}$" or "^x{8}(-x{4}){3}-x{12}$";
        }

        var number = NumberPattern().Match(pattern);
        var hasFraction = number.Groups["fraction"].Success;
        return number.Success && type.IsNumeric && !(hasFraction && type.IsInteger);
    }

    /// <summary>Like <see cref="MatchesOnly"/>, but no match may be too large for the type either.</summary>
    public static bool MatchesOnlyInRange(string pattern, SqlType type)
    {
        if (!MatchesOnly(pattern, type))
        {
            return false;
        }

        if (WholeDigits(type) is not { } room)
        {
            return true;
        }

        // A fraction may round up to one more digit.
        var number = NumberPattern().Match(pattern);
        var carry = number.Groups["fraction"].Success ? 1 : 0;
        var most = number.Groups["repeat"].Success ? number.Groups["most"].Value : "1";
        return int.TryParse(most, out var digits) && digits + carry <= room;
    }

    /// <summary>How many digits always fit before the decimal point; null when the type sets no limit.</summary>
    private static int? WholeDigits(SqlType type) =>
        type.Name switch
        {
            "int2" => 4,
            "int4" => 9,
            "int8" => 18,
            "float4" => 37,
            "float8" => 307,
            "numeric" => type.Modifier(0) - (type.Modifier(1) ?? 0),
            _ => null,
        };

    private static bool IsNumberWithin(string text, int? wholeDigits)
    {
        const NumberStyles Plain = NumberStyles.Integer | NumberStyles.AllowDecimalPoint;
        if (!double.TryParse(text, Plain, CultureInfo.InvariantCulture, out var number))
        {
            return false;
        }

        return wholeDigits is not { } digits || Math.Ceiling(Math.Abs(number)) < Math.Pow(10, digits);
    }

    private static bool IsUuidCharacter(char character) => character == '-' || char.IsAsciiHexDigit(character);

    private static bool IsDate(string text) =>
        DateTime.TryParseExact(text, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out _);

    private static bool IsJson(string text)
    {
        try
        {
            using var document = JsonDocument.Parse(text);

            // jsonb refuses some escapes that JSON allows.
            return !text.Contains("\\u", StringComparison.Ordinal);
        }
        catch (JsonException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"\[(0-9a-f|a-f0-9|0-9a-fA-F|0-9A-Fa-f|a-fA-F0-9|A-Fa-f0-9)\]")]
    private static partial Regex HexDigit();

    /// <summary>Reads patterns such as <c>^-?[0-9]{1,9}$</c> and <c>^\d+(\.\d+)?$</c>.</summary>
    [GeneratedRegex(
        """
            ^\^
            (-\?|\[\+-\]\?|\[-\+\]\?)?
            (\\d|\[0-9\]) (?<repeat>\+|\{([1-9][0-9]*,)?(?<most>[1-9][0-9]*)\})?
            (?<fraction>\((\?:)?\\\. (\\d|\[0-9\]) (\+|\*|\{[0-9,]+\}) \)\?)?
            \$\z
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex NumberPattern();
}
