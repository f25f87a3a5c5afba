using System.Globalization;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Writes values of JavaScript into SQL, in place of the marks that stand for them.</summary>
internal static class QueryParameters
{
    private const int MaxDepth = 8;
    private const decimal MaxMilliseconds = 1e14m;

    /// <summary>A value as a driver writes it into the text of a query. A list gives its items, with commas.</summary>
    public static string Literal(Value? value) =>
        value?.AsList is { } items ? string.Join(", ", items.Select(Row)) : Scalar(value);

    /// <summary>A value as node-postgres sends it beside a query: as text, whose type the server works out.</summary>
    public static string Bound(Value? value)
    {
        if (value is null || value.IsNull)
        {
            return value is null ? TextValue.Hole : "NULL";
        }

        var text = BoundText(value, depth: 0);
        return text.Contains(TextValue.Hole, StringComparison.Ordinal) ? TextValue.Hole : Identifier.QuoteLiteral(text);
    }

    public static string Json(Value value) =>
        JsonText.Of(value).AsString is { } json ? Identifier.QuoteLiteral(json) : TextValue.Hole;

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
        values is null || values.IsNull ? sql : Fill(sql, '$', key => Bound(Find(values, key)));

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

    private static string Row(Value item) =>
        item.AsList is { } values ? $"({string.Join(", ", values.Select(Scalar))})" : Scalar(item);

    private static string Scalar(Value? value) =>
        value?.Resolved switch
        {
            NullValue => "NULL",
            BoolValue or NumberValue => OptionsObject.TextOf(value),
            TextValue { IsWhole: true } text => Identifier.QuoteLiteral(text.ToString()),
            MapValue map => Json(map),
            Invocation { Callee.Path: "Date", Arguments.Positional: [] } => "CURRENT_TIMESTAMP",
            Invocation date when TimeOf(date) is { } time => Identifier.QuoteLiteral(time),
            _ => TextValue.Hole,
        };

    private static string BoundText(Value value, int depth) =>
        value.Resolved switch
        {
            ListValue when depth == MaxDepth => TextValue.Hole,
            ListValue list => $"{{{string.Join(',', list.Items.Select(item => ArrayItem(item, depth + 1)))}}}",
            MapValue map => JsonText.Of(map).AsString ?? TextValue.Hole,
            Invocation { Callee.Path: "Date", Arguments.Positional: [] } => "now",
            Invocation date when TimeOf(date) is { } time => time,
            _ => OptionsObject.TextOf(value),
        };

    /// <summary>The time of <c>new Date(0)</c> or <c>new Date("2024-01-31")</c>, taken to be in UTC.</summary>
    private static string? TimeOf(Invocation date)
    {
        if (date is not { Callee.Path: "Date", Arguments.Positional: [var given] })
        {
            return null;
        }

        var culture = CultureInfo.InvariantCulture;
        if (given.AsNumber is { } milliseconds and >= 0 and < MaxMilliseconds)
        {
            return DateTimeOffset.FromUnixTimeMilliseconds((long)milliseconds).ToString("O", culture);
        }

        var startsWithYear = given.AsString is [_, _, _, _, '-', ..];
        return
            startsWithYear
            && DateTimeOffset.TryParse(given.AsString, culture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.ToString("O", culture)
            : null;
    }

    private static string ArrayItem(Value item, int depth)
    {
        if (item.IsNull)
        {
            return "NULL";
        }

        var text = BoundText(item, depth);
        var escaped = text.Replace(@"\", @"\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return item.AsList is null ? $"\"{escaped}\"" : text;
    }
}
