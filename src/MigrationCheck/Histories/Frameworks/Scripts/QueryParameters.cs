using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Writes values of JavaScript into SQL, in place of the marks that stand for them.</summary>
internal static class QueryParameters
{
    /// <summary>
    /// The item of a list, or the entry of an object, that a mark such as <c>$2</c> or <c>:name</c> means.
    /// </summary>
    public static Value? Find(Value values, string key)
    {
        if (values.Resolved is ListValue list && int.TryParse(key, out var number) && number > 0)
        {
            return Members.ItemAt(list, number - 1);
        }

        return values.AsMap?[key];
    }

    /// <summary>Fills in <c>$1</c>, <c>$2</c> and so on.</summary>
    public static Value Bind(Value sql, Value? values) =>
        values is null || values.IsNull ? sql : Fill(sql, '$', key => ScriptLiterals.Bound(Find(values, key)));

    /// <summary>Replaces each mark outside quotes and comments. The function gets the name that follows it.</summary>
    public static Value Fill(Value sql, char mark, Func<string, string> valueFor)
    {
        if (sql.Resolved is not TextValue text)
        {
            return sql;
        }

        var written = text.ToString();
        var replacements = new List<(int Start, int End, TextValue With)>();
        foreach (var start in PositionsOf(written, mark))
        {
            var name = mark == '?' ? "" : NameAt(written, start + 1);
            var continuesWord = start > 0 && (written[start - 1] == mark || IsNameCharacter(written[start - 1]));
            if (mark == '?' || (name != "" && !continuesWord))
            {
                replacements.Add((start, start + 1 + name.Length, TextValue.Plain(valueFor(name))));
            }
        }

        return text.Replace(replacements);
    }

    private static List<int> PositionsOf(string sql, char mark)
    {
        // With one byte for each character, the lexer's offsets are those of the string.
        var bytes = sql.Select(character => char.IsAscii(character) ? (byte)character : (byte)'_').ToArray();
        var lexer = new SqlLexer(bytes);
        var positions = new List<int>();
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            var isQuoted = token.Kind is TokenKind.String or TokenKind.DollarString or TokenKind.QuotedName;
            if (!isQuoted)
            {
                positions.AddRange(Enumerable.Range(token.Start, token.End - token.Start).Where(at => sql[at] == mark));
            }
        }

        return positions;
    }

    private static string NameAt(string sql, int start) => string.Concat(sql.Skip(start).TakeWhile(IsNameCharacter));

    private static bool IsNameCharacter(char character) => char.IsAsciiLetterOrDigit(character) || character == '_';
}
