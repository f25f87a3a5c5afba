using System.Security.Cryptography;
using System.Text;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>How Rails quotes names, and those that it makes up for indexes and constraints.</summary>
internal static class RailsNames
{
    private const int MaxIndexNameBytes = 62;
    private const int HashLength = 10;

    public static QualifiedName Parse(string table) => QualifiedName.Of(table.Replace("\"", "").Split('.'));

    public static string Quote(string name) => Identifier.QuoteAlways(name);

    public static string QuoteAll(IEnumerable<string> names) => string.Join(", ", names.Select(Quote));

    public static string QuoteTable(string table) => QuoteBeside(table, Parse(table).Name);

    /// <summary>The name of an index or a sequence in the schema of this table.</summary>
    public static string QuoteBeside(string table, string name) =>
        Parse(table).Schema is { } schema ? $"{Quote(schema)}.{Quote(name)}" : Quote(name);

    /// <summary>Rails takes a string with anything but letters, digits and underscores for SQL.</summary>
    public static bool IsExpression(string column) => !column.All(IsWordCharacter);

    public static string Index(string table, IReadOnlyList<string> columns, decimal version)
    {
        var parts = columns.Any(IsExpression) ? [JoinWords(string.Join(' ', columns))] : columns;
        var name = $"index_{(version < 7.1m ? table : Parse(table).Name)}_on_{string.Join("_and_", parts)}";
        if (version < 7.1m || Encoding.UTF8.GetByteCount(name) <= MaxIndexNameBytes)
        {
            return name;
        }

        var start = JoinedNames.Truncate($"idx_on_{string.Join('_', parts)}", MaxIndexNameBytes - HashLength - 1);
        return Hashed(start, name);
    }

    public static string ForeignKey(string table, IEnumerable<string> columns) =>
        Hashed("fk_rails", $"{table}_{string.Join("_and_", columns)}_fk");

    public static string Unique(string table, IEnumerable<string> columns) =>
        Hashed("uniq_rails", $"{table}_{string.Join("_and_", columns)}_unique");

    public static string Check(string table, string expression) => Hashed("chk_rails", $"{table}_{expression}_chk");

    public static string Exclusion(string table, string expression) =>
        Hashed("excl_rails", $"{table}_{expression}_excl");

    private static bool IsWordCharacter(char character) => char.IsAsciiLetterOrDigit(character) || character == '_';

    private static string JoinWords(string expression)
    {
        var spaced = string.Concat(expression.Select(character => IsWordCharacter(character) ? character : ' '));
        return string.Join('_', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }

    private static string Hashed(string start, string identity)
    {
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(identity)));
        return TextValue.HasHole(identity) ? TextValue.Hole : $"{start}_{hash[..HashLength]}";
    }
}
