using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>How each language reads a value as a condition, as text or as a sequence.</summary>
internal static class Conversions
{
    /// <summary>Null when it is not known.</summary>
    public static bool? Truth(Value value, Language language) =>
        value.Resolved switch
        {
            SymbolicValue => null,
            NullValue => false,
            BoolValue truth => truth.IsTrue,
            _ when language == Language.Ruby => true,
            NumberValue number => number.Number != 0,
            TextValue text => text.Pieces is [{ IsUnknown: true }] ? null : text.Length > 0,
            ListValue list when language == Language.Python => list.IsWhole ? list.Items.Count > 0 : null,
            MapValue map when language == Language.Python => map.IsPartial ? null : map.Entries.Count > 0,
            _ => true,
        };

    /// <summary>The value as interpolation writes it.</summary>
    public static TextValue Text(Value value, Language language) =>
        value.Resolved switch
        {
            TextValue text => text,
            NumberValue number => TextValue.Plain(number.ToString()),
            BoolValue truth => TextValue.Plain(Spell(truth.IsTrue, language)),
            NullValue => TextValue.Plain(SpellNull(value.Resolved, language)),
            ListValue list when language == Language.JavaScript && !list.Items.Exists(item => item is ListValue) =>
                Join(list.Items, TextValue.Plain(","), language),
            _ => TextValue.Missing,
        };

    public static TextValue Join(IEnumerable<Value> items, TextValue separator, Language language) =>
        TextValue.Concat(items.SelectMany(item => new[] { separator, Text(item, language) }).Skip(1));

    /// <summary>What a loop over the value sees. <see cref="Value.Unknown"/> stands for any number of items.</summary>
    public static List<Value> Items(Value value, Language language)
    {
        switch (value.Resolved)
        {
            case ListValue list:
                return [.. list.Items];
            case MapValue map:
                return language == Language.Ruby ? Pairs(map) : Keys(map);
            default:
                return [Value.Unknown];
        }
    }

    public static List<Value> Keys(MapValue map) => Listed(map, entry => Value.Of(entry.Key));

    public static List<Value> Values(MapValue map) => Listed(map, entry => entry.Value);

    public static List<Value> Pairs(MapValue map) =>
        Listed(map, entry => new ListValue([Value.Of(entry.Key), entry.Value]));

    public static MapValue FromPairs(Value pairs)
    {
        var map = new MapValue();
        foreach (var pair in pairs.AsList ?? [Value.Unknown])
        {
            if (pair.AsList is [var key, var value])
            {
                map.Set(key, value);
            }
            else
            {
                map.IsPartial = true;
            }
        }

        return map;
    }

    private static List<Value> Listed(MapValue map, Func<KeyValuePair<string, Value>, Value> itemOf) =>
        [.. map.Entries.Select(itemOf), .. map.IsPartial ? [Value.Unknown] : Array.Empty<Value>()];

    private static string Spell(bool truth, Language language)
    {
        var isCapitalized = language is Language.Python or Language.CSharp;
        return isCapitalized ? truth.ToString() : truth.ToString().ToLowerInvariant();
    }

    private static string SpellNull(Value value, Language language) =>
        language switch
        {
            Language.Python => "None",
            Language.JavaScript => value == Value.Undefined ? "undefined" : "null",
            _ => "",
        };
}
