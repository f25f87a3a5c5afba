using System.Globalization;
using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>
/// The values of synthetic rows, in text form. A value depends only on its type and an ordinal,
/// so equal ordinals join across tables and different ones do not.
/// </summary>
internal static class SampleValues
{
    /// <summary>The largest, longest or most precise value.</summary>
    public const int High = -2;

    /// <summary>The smallest or an empty value.</summary>
    public const int Low = -3;

    /// <summary>Text that equals that of ordinal 0 but for its letter case.</summary>
    public const int OtherCase = -4;

    /// <summary>What PostgreSQL adds to a declared length to make the type modifier.</summary>
    public const int HeaderSize = 4;

    private const int LongText = 12_000;
    private const int LaterDays = 700;
    private const int MostOrdinals = 30_000;

    // Far from the ids that migrations give to the rows they insert.
    private const int FirstNumber = 7001;
    private static readonly DateTime FirstDay = new(2024, 1, 1, 10, 0, 0, DateTimeKind.Utc);

    /// <summary>An ordinary ordinal that stands in for a special one where a type has no special value.</summary>
    public static int Plain(int ordinal) => ordinal >= 0 ? ordinal : 90 - ordinal;

    /// <summary>Null for a type that we cannot write.</summary>
    public static string? Of(PgColumn column, int ordinal) => Of(column.Type, column.Modifier, ordinal);

    public static string Uuid(int n) => $"00000000-0000-4000-8000-{FirstNumber + n:x12}";

    /// <summary>Values in the shapes that CHECK constraints commonly ask for.</summary>
    public static IEnumerable<string> Shapes(PgColumn column, int ordinal)
    {
        var n = Plain(ordinal);
        var hex = n.ToString("x6", CultureInfo.InvariantCulture);
        return column.Type switch
        {
            { Category: 'S' } =>
            [
                Letters(n, 8),
                $"{Letters(n, 4)}@example.com",
                $"https://example.com/{Letters(n, 4)}",
                $"+1555{n:D7}",
                $"#{hex}",
                $"{Letters(n, 3)}.{Letters(n, 3)}",
                Letters(n, 2),
                Letters(n, 2).ToUpperInvariant(),
                Letters(n, 3).ToUpperInvariant(),
                $"{FirstNumber + n}",
                $"1.0.{n}",
                hex.PadLeft(32, 'a'),
                hex.PadLeft(40, 'a'),
                hex.PadLeft(64, 'a'),
                Uuid(n),
                "UTC",
            ],
            { Category: 'N' } => ["1", "0", "0.5"],
            { Name: "json" or "jsonb" } => ["{}", "[]", $"[{n}]"],
            { Name: "bytea" } =>
            [
                $"\\x{hex.PadLeft(32, '0')}",
                $"\\x{hex.PadLeft(40, '0')}",
                $"\\x{hex.PadLeft(64, '0')}",
            ],
            { Category: 'A' } => ["{}"],
            _ => column.Type.Labels,
        };
    }

    private static string? Of(PgType type, int modifier, int ordinal) =>
        type switch
        {
            { Element: { } element } => ordinal == Low || Of(element, modifier, ordinal) is not { } item
                ? "{}"
                : Sql.ArrayText([item]),
            { Category: 'E' } => type.Labels.Count == 0 ? null : type.Labels[Plain(ordinal) % type.Labels.Count],
            { Category: 'S' } => Text(
                type.Name == "name" ? 63
                    : modifier < 0 ? LongText
                    : Math.Min(modifier - HeaderSize, LongText),
                ordinal
            ),
            { Name: "numeric" } => Numeric(modifier, ordinal),
            { Name: "vector" or "halfvec" } =>
                $"[{string.Join(',', Enumerable.Repeat(Plain(ordinal), Math.Max(modifier, 1)))}]",
            { Name: "bit" or "varbit" } => new string(Plain(ordinal) % 2 == 0 ? '0' : '1', Math.Max(modifier, 1)),
            _ => (
                ordinal == High ? Highest(type.Name)
                : ordinal == Low ? Lowest(type.Name)
                : null
            ) ?? Ordinary(type, Plain(ordinal)),
        };

    private static string? Ordinary(PgType type, int n) =>
        type.Name switch
        {
            "bool" => n % 2 == 0 ? "true" : "false",
            "uuid" => Uuid(n),
            "date" => Day(n).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            "timestamp" or "timestamptz" => Day(n).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            "time" or "timetz" => FirstDay.AddMinutes(n).ToString("HH:mm:ss", CultureInfo.InvariantCulture),
            "interval" => $"{n + 1} hours",
            "json" or "jsonb" => $"{{\"key\": {n}}}",
            "bytea" => $"\\x76{Convert.ToHexStringLower(System.Text.Encoding.ASCII.GetBytes($"{n}"))}",
            "inet" or "cidr" => $"10.0.{n / 256 % 256}.{n % 256}/32",
            "macaddr" or "macaddr8" => $"02:00:00:00:{n / 256 % 256:x2}:{n % 256:x2}",
            "point" => $"({n},{n})",
            "pg_lsn" => $"0/{n}",
            "xid" or "xid8" => $"{FirstNumber + n}",
            "char" => Letters(n, 1),
            "int4range" or "int8range" or "numrange" => $"[{n},{n + 1})",
            "daterange" or "tsrange" or "tstzrange" => $"[{Day(n):yyyy-MM-dd},{Day(n).AddDays(1):yyyy-MM-dd})",
            _ => type.Category switch
            {
                'N' => $"{FirstNumber + n}",
                'R' => type.Name.Contains("multirange", StringComparison.Ordinal) ? "{}" : "empty",
                'U' => $"v{n}",
                _ => null,
            },
        };

    // Always in the past, or what a migration does with now() would depend on the day of the run.
    private static DateTime Day(int n) => FirstDay.AddDays(n < LaterDays ? n : n - MostOrdinals);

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
            _ => $"v{ordinal}" is var text && text.Length <= length ? text : Letters(ordinal, length),
        };

    private static string Numeric(int modifier, int ordinal)
    {
        var (precision, scale) =
            modifier < 0 ? (120, 40) : ((modifier - HeaderSize) >> 16, (modifier - HeaderSize) & 0x3ff);
        var whole = Math.Max(precision - scale, 0);
        return ordinal switch
        {
            High => $"0{new string('9', whole)}.{new string('4', scale)}",
            Low => $"-{Math.Min(whole, 1)}.{new string('4', scale)}",
            _ => $"{(FirstNumber + Plain(ordinal)) % (int)Math.Pow(10, Math.Min(whole, 9))}",
        };
    }

    private static string Letters(int n, int length) => string.Create(length, n, static (letters, rest) =>
        {
            for (var i = letters.Length - 1; i >= 0; i--, rest /= 26)
            {
                letters[i] = (char)('a' + (rest % 26));
            }
        });
}
