using System.Globalization;
using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>
/// The values of synthetic rows, in text form. A value depends only on its type and an ordinal,
/// so equal ordinals join across tables and different ones do not.
/// </summary>
internal static class SampleValues
{
    /// <summary>The ordinal of the largest, longest or most precise value.</summary>
    public const int High = -2;

    /// <summary>The ordinal of the smallest or an empty value.</summary>
    public const int Low = -3;

    /// <summary>The ordinal of text that differs from that of ordinal 0 only in letter case.</summary>
    public const int OtherCase = -4;

    /// <summary>The number of ordinal 0. It is far from the ids that migrations give to the rows they insert.</summary>
    public const int FirstNumber = 7001;

    /// <summary>What PostgreSQL adds to a declared length to make the type modifier.</summary>
    public const int HeaderSize = 4;

    private const int LongText = 12_000;
    private const int LongestName = 63;
    private const int DaysAfterFirstDay = 700;
    private const int MostOrdinals = 30_000;
    private const int PlainOrdinalOffset = 90;
    private const int DigitsThatFitInt = 9;
    private const int AlphabetSize = 26;

    private static readonly DateTime FirstDay = new(2024, 1, 1, 10, 0, 0, DateTimeKind.Utc);

    /// <summary>An ordinary ordinal that stands in for a special one where a type has no special value.</summary>
    public static int Plain(int ordinal) => ordinal >= 0 ? ordinal : PlainOrdinalOffset - ordinal;

    /// <summary>The column's value for this ordinal, or null for a type that we cannot write.</summary>
    public static string? Of(PgColumn column, int ordinal) => Of(column.Type, column.Modifier, ordinal);

    public static string Uuid(int ordinal) => $"00000000-0000-4000-8000-{FirstNumber + ordinal:x12}";

    /// <summary>Values in the shapes that CHECK constraints commonly ask for.</summary>
    public static IEnumerable<string> Shapes(PgColumn column, int ordinal)
    {
        var plain = Plain(ordinal);
        var hex = plain.ToString("x6", CultureInfo.InvariantCulture);
        return column.Type switch
        {
            { IsText: true } =>
            [
                Letters(plain, 8),
                $"{Letters(plain, 4)}@example.com",
                $"https://example.com/{Letters(plain, 4)}",
                $"+1555{plain:D7}",
                $"#{hex}",
                $"{Letters(plain, 3)}.{Letters(plain, 3)}",
                Letters(plain, 2),
                Letters(plain, 2).ToUpperInvariant(),
                Letters(plain, 3).ToUpperInvariant(),
                $"{FirstNumber + plain}",
                $"1.0.{plain}",
                hex.PadLeft(32, 'a'),
                hex.PadLeft(40, 'a'),
                hex.PadLeft(64, 'a'),
                Uuid(plain),
                "UTC",
            ],
            { IsNumber: true } => ["1", "0", "0.5"],
            { IsJson: true } => ["{}", "[]", $"[{plain}]"],
            { Name: "bytea" } =>
            [
                $"\\x{hex.PadLeft(32, '0')}",
                $"\\x{hex.PadLeft(40, '0')}",
                $"\\x{hex.PadLeft(64, '0')}",
            ],
            { IsArray: true } => ["{}"],
            _ => column.Type.Labels,
        };
    }

    private static string? Of(PgType type, int modifier, int ordinal) =>
        type switch
        {
            { Element: { } element } => ArrayOf(element, modifier, ordinal),
            { IsEnum: true } => Label(type, ordinal),
            { IsText: true } => Text(LongestText(type, modifier), ordinal),
            { Name: "numeric" } => Numeric(modifier, ordinal),
            { Name: "vector" or "halfvec" } => Vector(dimensions: Math.Max(modifier, 1), ordinal),
            { Name: "bit" or "varbit" } => Bits(length: Math.Max(modifier, 1), ordinal),
            _ => Extreme(type, ordinal) ?? Ordinary(type, Plain(ordinal)),
        };

    private static string ArrayOf(PgType element, int modifier, int ordinal)
    {
        var item = ordinal == Low ? null : Of(element, modifier, ordinal);
        return item is null ? "{}" : Sql.ArrayText([item]);
    }

    private static string? Label(PgType type, int ordinal) =>
        type.Labels.Count == 0 ? null : type.Labels[Plain(ordinal) % type.Labels.Count];

    private static int LongestText(PgType type, int modifier)
    {
        if (type.Name == "name")
        {
            return LongestName;
        }

        return modifier < 0 ? LongText : Math.Min(modifier - HeaderSize, LongText);
    }

    private static string Vector(int dimensions, int ordinal) =>
        $"[{string.Join(',', Enumerable.Repeat(Plain(ordinal), dimensions))}]";

    private static string Bits(int length, int ordinal) => new(Plain(ordinal) % 2 == 0 ? '0' : '1', length);

    private static string? Extreme(PgType type, int ordinal) =>
        ordinal switch
        {
            High => Highest(type.Name),
            Low => Lowest(type.Name),
            _ => null,
        };

    private static string? Ordinary(PgType type, int ordinal) =>
        type.Name switch
        {
            "bool" => ordinal % 2 == 0 ? "true" : "false",
            "uuid" => Uuid(ordinal),
            "date" => Day(ordinal).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            "timestamp" or "timestamptz" => Day(ordinal).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            "time" or "timetz" => FirstDay.AddMinutes(ordinal).ToString("HH:mm:ss", CultureInfo.InvariantCulture),
            "interval" => $"{ordinal + 1} hours",
            "json" or "jsonb" => $"{{\"key\": {ordinal}}}",
            "bytea" => $"\\x76{Convert.ToHexStringLower(System.Text.Encoding.ASCII.GetBytes($"{ordinal}"))}",
            "inet" or "cidr" => $"10.0.{ordinal / 256 % 256}.{ordinal % 256}/32",
            "macaddr" or "macaddr8" => $"02:00:00:00:{ordinal / 256 % 256:x2}:{ordinal % 256:x2}",
            "point" => $"({ordinal},{ordinal})",
            "pg_lsn" => $"0/{ordinal}",
            "xid" or "xid8" => $"{FirstNumber + ordinal}",
            "char" => Letters(ordinal, 1),
            "int4range" or "int8range" or "numrange" => $"[{ordinal},{ordinal + 1})",
            "daterange" or "tsrange" or "tstzrange" =>
                $"[{Day(ordinal):yyyy-MM-dd},{Day(ordinal).AddDays(1):yyyy-MM-dd})",
            _ when type.IsNumber => $"{FirstNumber + ordinal}",
            _ when type.IsRange => type.Name.Contains("multirange", StringComparison.Ordinal) ? "{}" : "empty",
            _ when type.IsUserDefined => $"v{ordinal}",
            _ => null,
        };

    // Every day is in the past. Otherwise, what a migration does with now() would depend on the day of the run.
    private static DateTime Day(int ordinal) =>
        FirstDay.AddDays(ordinal < DaysAfterFirstDay ? ordinal : ordinal - MostOrdinals);

    private static string? Highest(string type) =>
        type switch
        {
            "int2" => "32767",
            "int4" => "2147483647",
            "int8" => "9223372036854775807",
            "float4" => "3e38",
            "float8" => "1.2345678901234567e300",
            "date" => "9999-12-30",
            "timestamp" or "timestamptz" => "9999-12-30 23:58:58.123456",
            "time" or "timetz" => "23:58:58.123456",
            "interval" => "1000 years 1.123456 seconds",
            "json" or "jsonb" => "[1, \"a\", {}]",
            "bytea" => $"\\x{new string('f', LongText)}",
            _ => null,
        };

    private static string? Lowest(string type) =>
        type switch
        {
            "int2" => "-32768",
            "int4" => "-2147483648",
            "int8" => "-9223372036854775808",
            "float4" or "float8" => "-0.123456789012345",
            "date" or "timestamp" or "timestamptz" => "0001-01-02",
            "time" or "timetz" => "00:00:00",
            "interval" => "-1 day",
            "json" or "jsonb" => "null",
            "bytea" => "\\x",
            _ => null,
        };

    private static string Text(int length, int ordinal) =>
        ordinal switch
        {
            High => "X y".PadRight(length, 'z')[..length],
            Low => "",
            OtherCase => Text(length, 0).ToUpperInvariant(),
            _ => OrdinaryText(length, ordinal),
        };

    private static string OrdinaryText(int longest, int ordinal)
    {
        var text = $"v{ordinal}";
        return text.Length <= longest ? text : Letters(ordinal, longest);
    }

    private static string Numeric(int modifier, int ordinal)
    {
        var (precision, scale) = PrecisionAndScale(modifier);
        var wholeDigits = Math.Max(precision - scale, 0);

        // A fraction of fours is rounded down, so a cast that only cuts the scale does not overflow.
        var fraction = new string('4', scale);
        var limit = (int)Math.Pow(10, Math.Min(wholeDigits, DigitsThatFitInt));
        return ordinal switch
        {
            High => $"0{new string('9', wholeDigits)}.{fraction}",
            Low => $"-{Math.Min(wholeDigits, 1)}.{fraction}",
            _ => $"{(FirstNumber + Plain(ordinal)) % limit}",
        };
    }

    private static (int Precision, int Scale) PrecisionAndScale(int modifier)
    {
        // Without a modifier there is no limit, so we take more digits than a migration is likely to allow.
        if (modifier < 0)
        {
            return (Precision: 120, Scale: 40);
        }

        // PostgreSQL packs the precision into the upper 16 bits, and the scale into the lowest bits.
        var packed = modifier - HeaderSize;
        return (Precision: packed >> 16, Scale: packed & 0x3ff);
    }

    /// <summary>Writes the number with letters for digits: in three letters, 0 is aaa and 27 is abb.</summary>
    private static string Letters(int number, int length)
    {
        var letters = new char[length];
        var rest = number;
        for (var position = length - 1; position >= 0; position--)
        {
            letters[position] = (char)('a' + (rest % AlphabetSize));
            rest /= AlphabetSize;
        }

        return new string(letters);
    }
}
