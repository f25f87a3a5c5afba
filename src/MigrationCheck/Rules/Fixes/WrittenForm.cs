using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Fixes;

/// <summary>
/// Puts a file's placeholders back into a fix. Rules see <c>app.users</c> where the file says
/// <c>${schema}.users</c>, but a fix has to work wherever the file does.
/// </summary>
internal sealed class WrittenForm
{
    private static readonly string[] WordsBeforeTables = ["table", "update", "from", "on", "only", "exists", "view"];

    private readonly MigrationScript _script;
    private readonly Dictionary<(string Name, bool IsQualifier), string> _writtenNames = [];

    // Our own SQL leaves the schema public out, so here the placeholder is found by the table that follows it.
    private readonly Dictionary<string, string> _publicSchemaByTable = [];

    // A stand-in is also part of the names made from it, as in placeholder_table_pkey.
    private readonly Dictionary<string, string> _standIns = [];

    public WrittenForm(MigrationScript script, TextSpan statement)
    {
        _script = script;
        foreach (var placeholder in script.Map.Mappings.Where(IsSubstituted))
        {
            Learn(placeholder, isInStatement: statement.Contains(placeholder.Sql.Start));
        }
    }

    public static bool IsSubstituted(Mapping piece) => piece.Kind == MappingKind.Substituted;

    /// <summary>A part of the script, as the file spells it.</summary>
    public string Copy(TextSpan span) => string.Concat(_script.Map.Within(span).Select(Spelling));

    /// <summary>
    /// SQL that a rule wrote, with the file's placeholders in place of the names that they stand for.
    /// </summary>
    /// <param name="quotable">The parts of the statement that the rule may have copied into it.</param>
    public string Restore(string generated, IEnumerable<TextSpan> quotable)
    {
        foreach (var part in quotable.Where(part => _script.Map.Within(part).Any(IsSubstituted)))
        {
            var quoted = _script.Text(part);
            var start = quoted == "" ? -1 : generated.IndexOf(quoted, StringComparison.Ordinal);
            if (start >= 0)
            {
                var rest = generated[(start + quoted.Length)..];
                return Restore(generated[..start], quotable) + Copy(part) + Restore(rest, quotable);
            }
        }

        return RestoreNames(SqlText.Of(generated));
    }

    private static bool IsName(Token token) => token.Kind is TokenKind.Word or TokenKind.QuotedName;

    private static string NameOf(SqlText text, Token token) =>
        Identifier.Parse((text with { Span = token.Span }).ToString()).Name;

    private static bool IsQualifier(SqlText text, Token token) => text.From(token.End).AsSpan().StartsWith("."u8);

    private static bool ContinuesName(byte c) => char.IsAsciiLetterOrDigit((char)c) || c is (byte)'_' or (byte)'"';

    private string Spelling(Mapping piece) =>
        piece.Kind == MappingKind.Generated ? _script.Text(piece.Sql) : _script.Source.Text(piece.Source);

    private void Learn(Mapping placeholder, bool isInStatement)
    {
        var value = _script.Text(placeholder.Sql);
        var isStandIn = value.StartsWith(MigrationScript.StandInPrefix, StringComparison.Ordinal);
        if (isStandIn)
        {
            _standIns.TryAdd(value, Spelling(placeholder));
        }

        var sql = new SqlText(_script.Sql, new TextSpan(0, _script.Sql.Length));
        if (NameAround(sql, placeholder.Sql) is not { } token)
        {
            return;
        }

        // Elsewhere in the file, a value such as "app" may equal the name of a column by chance.
        var isQualifier = IsQualifier(sql, token);
        if (!isQualifier && !isStandIn && !isInStatement)
        {
            return;
        }

        var name = NameOf(sql, token);
        var isKeyword = token.Kind == TokenKind.Word && Identifier.Quote(name) != name;
        if (isKeyword)
        {
            return;
        }

        _writtenNames.TryAdd((name, isQualifier), Copy(token.Span));
        var table = sql.From(token.End + 1).Lexer.Next();
        if (isQualifier && name == Schema.Public && IsName(table))
        {
            _publicSchemaByTable.TryAdd(NameOf(sql, table), Copy(token.Span));
        }
    }

    /// <summary>The name of which a placeholder's value is all or part, as in <c>"events_${year}"</c>.</summary>
    private static Token? NameAround(SqlText sql, TextSpan value)
    {
        var start = value.Start;
        while (start > 0 && ContinuesName(sql.Source[start - 1]))
        {
            start--;
        }

        var token = sql.From(start).Lexer.Next();
        var isNumber = token.Kind == TokenKind.Word && char.IsAsciiDigit((char)sql.Source[token.Start]);
        return IsName(token) && !isNumber && token.End >= value.End ? token : null;
    }

    private string RestoreNames(SqlText generated)
    {
        var result = new StringBuilder();
        var lexer = generated.Lexer;
        var copied = 0;
        var previous = "";
        while (lexer.Next() is { Kind: not TokenKind.End } token)
        {
            var text = (generated with { Span = token.Span }).ToString();
            result.Append(generated.From(copied).Until(token.Start).ToString());
            result.Append(IsName(token) ? RestoreName(generated, token, previous) : WithoutStandIns(text));
            copied = token.End;
            previous = text;
        }

        return result.Append(generated.From(copied).ToString()).ToString();
    }

    private string RestoreName(SqlText generated, Token token, string previous)
    {
        var name = NameOf(generated, token);
        var isQualifier = IsQualifier(generated, token);
        var written = _writtenNames.GetValueOrDefault((name, isQualifier))
            ?? WithoutStandIns((generated with { Span = token.Span }).ToString());

        var isBareTable = !isQualifier && WordsBeforeTables.Contains(previous, StringComparer.OrdinalIgnoreCase);
        return isBareTable && _publicSchemaByTable.TryGetValue(name, out var schema) ? $"{schema}.{written}" : written;
    }

    // The longest goes first, because placeholder_schema is also the start of placeholder_schema_name.
    private string WithoutStandIns(string text)
    {
        foreach (var (standIn, written) in _standIns.OrderByDescending(pair => pair.Key.Length))
        {
            text = text.Replace(standIn, written, StringComparison.Ordinal);
        }

        return text;
    }
}
