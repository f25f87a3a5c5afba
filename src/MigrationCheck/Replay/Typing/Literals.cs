using System.Globalization;
using System.Text;
using System.Text.Json;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>Types constants, and spots quoted ones that PostgreSQL surely cannot read as a given type.</summary>
internal static class Literals
{
    private const int UuidDigits = 32;

    private static readonly string[] BooleanWords = ["true", "false", "yes", "no", "on", "off", "1", "0"];
    private static readonly string[] NumberWords = ["nan", "inf", "0x", "0o", "0b"];

    public static SqlType? TypeOf(Literal literal) =>
        literal.Kind switch
        {
            LiteralKind.Boolean => Types.Boolean,
            LiteralKind.Number => TypeOfNumber(literal.Value.Replace("_", "", StringComparison.Ordinal)),
            _ => literal.IsBitString ? Types.Named("bit") : Types.Untyped,
        };

    /// <summary>False when in doubt, and for every type whose spelling is not looked at.</summary>
    public static bool IsInvalid(string text, SqlType type)
    {
        var trimmed = text.Trim();
        if (type.IsArray)
        {
            // An array may start with its bounds, as in [0:1]={1,2}.
            var isBraced = trimmed.StartsWith('{') || trimmed.StartsWith('[');
            return !isBraced || !trimmed.EndsWith('}');
        }

        return type.SystemName switch
        {
            "int2" or "int4" or "int8" => !MayBeNumber(trimmed, NumberStyles.AllowLeadingSign),
            "numeric" or "float4" or "float8" => !MayBeNumber(trimmed, NumberStyles.Float),
            "bool" => trimmed == "" || !BooleanWords.Any(word => StartsWith(word, trimmed)),
            "uuid" => !MayBeUuid(text),
            "json" or "jsonb" => !IsJson(text),
            _ => false,
        };
    }

    /// <summary>
    /// The elements of a plain array such as <c>{a,"b c"}</c>; none when it is written any other way.
    /// </summary>
    public static IEnumerable<string> ElementsOf(string text)
    {
        if (text.Trim() is not ['{', .. var inside, '}'] || inside.AsSpan().ContainsAny('{', '\\'))
        {
            return [];
        }

        var items = inside.Split(',', StringSplitOptions.TrimEntries);
        var isCutInsideQuotes = items.Any(item => item.Count(letter => letter == '"') % 2 == 1);
        if (isCutInsideQuotes)
        {
            return [];
        }

        var values = items.Where(item => item != "" && !item.Equals("null", StringComparison.OrdinalIgnoreCase));
        return values.Select(item => item.Trim('"'));
    }

    private static SqlType? TypeOfNumber(string digits)
    {
        if (long.TryParse(digits, CultureInfo.InvariantCulture, out var value))
        {
            return Types.Named(value is >= int.MinValue and <= int.MaxValue ? "int4" : "int8");
        }

        // What is left over is a large number in another base, such as 0xFFFFFFFFFF.
        return double.TryParse(digits, CultureInfo.InvariantCulture, out _) ? Types.Named("numeric") : null;
    }

    private static bool StartsWith(string text, string start) =>
        text.StartsWith(start, StringComparison.OrdinalIgnoreCase);

    private static bool MayBeNumber(string text, NumberStyles styles) =>
        NumberWords.Any(word => StartsWith(text.TrimStart('+', '-'), word))
        || double.TryParse(
            text.Replace("_", "", StringComparison.Ordinal),
            styles,
            CultureInfo.InvariantCulture,
            out _
        );

    private static bool MayBeUuid(string text)
    {
        var digits = text.Trim('{', '}').Replace("-", "", StringComparison.Ordinal);
        return digits.Length == UuidDigits && digits.All(char.IsAsciiHexDigit);
    }

    private static bool IsJson(string text)
    {
        var reader = new Utf8JsonReader(
            Encoding.UTF8.GetBytes(text),
            new JsonReaderOptions { MaxDepth = int.MaxValue }
        );
        try
        {
            reader.Read();
            reader.Skip();
            return !reader.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
