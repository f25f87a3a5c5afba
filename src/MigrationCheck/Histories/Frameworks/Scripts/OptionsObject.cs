using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>
/// The options that a call is given. Unknown text becomes a hole. Where an unknown value would decide the shape of
/// the SQL, <see cref="UnreadableCallException"/> is thrown.
/// </summary>
internal sealed class OptionsObject(MapValue map)
{
    public MapValue Map { get; } = map;

    /// <summary>Null when it is left out, null or undefined.</summary>
    public Value? this[string key] => Map[key] is { IsNull: false } value ? value : null;

    public static OptionsObject Of(Value? value)
    {
        if (value is null || value.IsNull)
        {
            return new OptionsObject(new MapValue());
        }

        return value.AsMap is { IsPartial: false } map ? new OptionsObject(map) : throw new UnreadableCallException();
    }

    public static bool IsTrue(Value? value) =>
        Conversions.Truth(value ?? Value.False, Language.JavaScript) ?? throw new UnreadableCallException();

    public static IReadOnlyList<Value> ItemsOf(Value? value)
    {
        if (value is null || value.IsNull)
        {
            return [];
        }

        return value.Resolved is ListValue { IsWhole: true } list
            ? [.. list.Items]
            : throw new UnreadableCallException();
    }

    public static List<string> TextsOf(Value? value) => [.. ItemsOf(value).Select(ScriptLiterals.Text)];

    public bool Flag(string key) => IsTrue(this[key]);

    /// <summary>Null when it is left out or empty.</summary>
    public string? Text(string key) => this[key] is { AsString: not "" } value ? ScriptLiterals.Text(value) : null;

    public List<string> Texts(string key) => TextsOf(this[key]);

    /// <summary>The option's text after a keyword, such as <c> ON DELETE CASCADE</c>, or nothing.</summary>
    public string Clause(string keyword, string key) => Text(key) is { } text ? $" {keyword} {text}" : "";

    /// <summary>A keyword after a space if the option is set, or nothing.</summary>
    public string Keyword(string keyword, string key) => Flag(key) ? $" {keyword}" : "";
}
