using System.Text;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing;

/// <summary>Reads and writes names and strings the way PostgreSQL does.</summary>
internal static class Identifier
{
    // The keywords that quote_ident quotes: all but the unreserved ones.
    private const string Keywords =
        "all analyse analyze and any array as asc asymmetric authorization between bigint binary bit boolean both"
        + " case cast char character check coalesce collate collation column concurrently constraint create cross"
        + " current_catalog current_date current_role current_schema current_time current_timestamp current_user dec"
        + " decimal default deferrable desc distinct do else end except exists extract false fetch float for foreign"
        + " freeze from full grant greatest group grouping having ilike in initially inner inout int integer"
        + " intersect interval into is isnull join json json_array json_arrayagg json_exists json_object"
        + " json_objectagg json_query json_scalar json_serialize json_table json_value lateral leading least left"
        + " like limit localtime localtimestamp merge_action national natural nchar none normalize not notnull null"
        + " nullif numeric offset on only or order out outer overlaps overlay placing position precision primary"
        + " real references returning right row select session_user setof similar smallint some substring symmetric"
        + " system_user table tablesample then time timestamp to trailing treat trim true union unique user using"
        + " values varchar variadic verbose when where window with xmlattributes xmlconcat xmlelement xmlexists"
        + " xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable";

    private static readonly HashSet<string> KeywordSet = [.. Keywords.Split(' ')];

    /// <summary>The name as it must be written in SQL.</summary>
    public static string Quote(string name) => NeedsQuotes(name) ? QuoteAlways(name) : name;

    /// <summary>The name in quotes, whether or not it needs them.</summary>
    public static string QuoteAlways(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    public static string Quote(QualifiedName name) =>
        name.Schema is null ? Quote(name.Name) : $"{Quote(name.Schema)}.{Quote(name.Name)}";

    public static string QuoteAll(IEnumerable<string> names) => string.Join(", ", names.Select(Quote));

    public static string QuoteLiteral(string text) => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";

    /// <summary>Reads a name held in a string, as in <c>nextval('app."Ids"')</c>.</summary>
    public static QualifiedName Parse(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var lexer = new SqlLexer(bytes);
        var parts = new List<string>();
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            var written = Encoding.UTF8.GetString(token.Span.Of(bytes));
            if (token.Kind == TokenKind.Word)
            {
                parts.Add(FoldToLowerCase(written));
            }
            else if (token.Kind == TokenKind.QuotedName && written.Length > 1)
            {
                parts.Add(Unquote(written));
            }
        }

        return QualifiedName.Of([.. parts]);
    }

    // PostgreSQL folds only ASCII letters.
    private static string FoldToLowerCase(string word) =>
        string.Concat(word.Select(letter => char.IsAsciiLetterUpper(letter) ? char.ToLowerInvariant(letter) : letter));

    private static string Unquote(string quoted) => quoted[1..^1].Replace("\"\"", "\"", StringComparison.Ordinal);

    public static bool NeedsQuotes(string name)
    {
        if (name == "" || char.IsAsciiDigit(name[0]))
        {
            return true;
        }

        foreach (var character in name)
        {
            var isPlain = char.IsAsciiLetterLower(character) || char.IsAsciiDigit(character) || character == '_';
            if (!isPlain)
            {
                return true;
            }
        }

        return KeywordSet.Contains(name);
    }
}
