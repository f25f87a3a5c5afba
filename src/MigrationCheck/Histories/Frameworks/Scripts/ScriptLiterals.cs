using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Writes JavaScript's values as SQL. What is not known becomes a <see cref="TextValue.Hole"/>.</summary>
internal static class ScriptLiterals
{
    /// <summary>
    /// A bind parameter. The <c>pg</c> driver sends each as text without a type, so even a number is quoted.
    /// </summary>
    public static string Bound(Value value) =>
        value.Resolved switch
        {
            NullValue => "null",
            Invocation call when IsPresentTime(call) => "CURRENT_TIMESTAMP",
            ListValue list => Quoted(ArrayText(list)),
            MapValue map => Json(map),
            var plain => Quoted(Text(plain)),
        };

    /// <summary>A value that the framework itself writes into the statement.</summary>
    public static string Inline(Value value) => value.Resolved is NumberValue or BoolValue ? Text(value) : Bound(value);

    public static string Json(Value value) => Quoted(Text(JsonText.Of(value)));

    /// <summary>The value as a template writes it.</summary>
    public static string Text(Value? value) => Conversions.Text(value ?? Value.Unknown, Language.JavaScript).ToString();

    public static string Quoted(string text) => HasHole(text) ? TextValue.Hole : Identifier.QuoteLiteral(text);

    public static bool HasHole(string sql) => sql.Contains(TextValue.Hole, StringComparison.Ordinal);

    /// <summary>The items of a list, or else the value alone.</summary>
    public static IReadOnlyList<Value> Items(Value? value) => value is null ? [] : value.AsList ?? [value];

    // This is new Date(), or new Date().toISOString().
    private static bool IsPresentTime(Invocation call)
    {
        var date = call.Name == "toISOString" ? call.Receiver as Invocation : call;
        return date is { Callee.Path: "Date", Arguments.Positional: [] };
    }

    private static string ArrayText(ListValue list) => $"{{{string.Join(',', list.Items.Select(ElementText))}}}";

    private static string ElementText(Value item)
    {
        if (item.IsNull)
        {
            return "NULL";
        }

        var text = item.AsList is null ? Text(item) : TextValue.Hole;
        var escaped = text.Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }
}
