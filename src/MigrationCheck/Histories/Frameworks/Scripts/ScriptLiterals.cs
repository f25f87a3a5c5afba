using System.Globalization;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Writes JavaScript's values as SQL. What is not known becomes a <see cref="TextValue.Hole"/>.</summary>
internal static class ScriptLiterals
{
    private const int MaxDepth = 8;
    private const decimal MaxMilliseconds = 1e14m;

    /// <summary>
    /// A bind parameter. The <c>pg</c> driver sends each as text without a type, so even a number is quoted.
    /// </summary>
    public static string Bound(Value? value) =>
        value?.Resolved switch
        {
            null => TextValue.Hole,
            NullValue => "null",
            Invocation call when IsPresentTime(call) => "CURRENT_TIMESTAMP",
            _ => Quoted(BoundText(value, depth: 0)),
        };

    /// <summary>A value that the framework itself writes into the statement.</summary>
    public static string Inline(Value? value) =>
        value?.Resolved is NumberValue or BoolValue ? Text(value) : Bound(value);

    /// <summary>Like <see cref="Inline"/>, but a list gives its items, and a list of lists gives rows.</summary>
    public static string Spread(Value? value) =>
        value?.AsList is { } items ? string.Join(", ", items.Select(Row)) : Inline(value);

    public static string Json(Value value) => Quoted(Text(JsonText.Of(value)));

    /// <summary>The value as a template writes it.</summary>
    public static string Text(Value? value) => Conversions.Text(value ?? Value.Unknown, Language.JavaScript).ToString();

    public static string Quoted(string text) =>
        TextValue.HasHole(text) ? TextValue.Hole : Identifier.QuoteLiteral(text);

    /// <summary>The items of a list, or else the value alone.</summary>
    public static IReadOnlyList<Value> Items(Value? value) => value is null ? [] : value.AsList ?? [value];

    // This is new Date(), or new Date().toISOString().
    private static bool IsPresentTime(Invocation call)
    {
        var date = call.Name == "toISOString" ? call.Receiver as Invocation : call;
        return date is { Callee.Path: "Date", Arguments.Positional: [] };
    }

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

    private static string Row(Value item) =>
        item.AsList is { } values ? $"({string.Join(", ", values.Select(Inline))})" : Inline(item);

    private static string BoundText(Value value, int depth) =>
        value.Resolved switch
        {
            ListValue when depth == MaxDepth => TextValue.Hole,
            ListValue list => $"{{{string.Join(',', list.Items.Select(item => ArrayItem(item, depth + 1)))}}}",
            MapValue map => Text(JsonText.Of(map)),
            Invocation call when IsPresentTime(call) => "now",
            Invocation date when TimeOf(date) is { } time => time,
            _ => Text(value),
        };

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
