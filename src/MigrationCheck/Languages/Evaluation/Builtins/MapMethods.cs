using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>The methods of Python's dictionaries and Ruby's hashes.</summary>
internal static class MapMethods
{
    public static Value? Call(Evaluator code, MapValue map, Invocation call)
    {
        if (call.Arguments.Block is not null)
        {
            return WithBlock(code, map, call);
        }

        var arguments = call.Arguments;
        var key = arguments[0] is { } first ? MapValue.KeyOf(first) : null;
        return call.Name switch
        {
            "keys" => new ListValue(Conversions.Keys(map)),
            "values" => new ListValue(Conversions.Values(map)),
            "items" or "to_a" => new ListValue(Conversions.Pairs(map)),
            "copy" or "to_h" or "symbolize_keys" or "stringify_keys" => map.Copy(),
            "merge" => GlobalFunctions.Merge([map, .. arguments.Positional, arguments.Named]),
            "update" or "merge!" => Update(
                code,
                map,
                GlobalFunctions.Merge([.. arguments.Positional, arguments.Named])
            ),
            "to_json" => JsonText.Of(map),
            "empty?" when !map.IsPartial => Value.Of(map.Entries.Count == 0),
            _ when key is null => null,
            "get" or "fetch" => EntryOr(map, key, arguments[1]),
            "key?" or "has_key?" or "include?" => Value.Of(Operators.Contains(map, Value.Of(key))),
            "pop" or "delete" => Remove(code, map, key, arguments[1]),
            "setdefault" => SetDefault(code, map, key, arguments[1]),
            _ => null,
        };
    }

    private static Value? WithBlock(Evaluator code, MapValue map, Invocation call) =>
        call.Name switch
        {
            "each" or "each_pair" or "map" or "flat_map" => ListMethods.Call(
                code,
                new ListValue(Conversions.Pairs(map)),
                call
            ),
            _ => null,
        };

    private static Value EntryOr(MapValue map, string key, Value? fallback) =>
        map[key] ?? (map.IsPartial ? Value.Unknown : fallback ?? Value.Null);

    private static MapValue Update(Evaluator code, MapValue map, MapValue changes)
    {
        map.IsPartial |= changes.IsPartial;
        foreach (var (key, value) in changes.Entries)
        {
            code.Branches.Set(map, key, value);
        }

        return map;
    }

    private static Value Remove(Evaluator code, MapValue map, string key, Value? fallback)
    {
        var removed = EntryOr(map, key, fallback);

        // Setting it first lets a branch that may not run leave the entry unknown.
        code.Branches.Set(map, key, Value.Undefined);
        map.Entries.Remove(key);
        return removed;
    }

    private static Value SetDefault(Evaluator code, MapValue map, string key, Value? fallback)
    {
        var value = EntryOr(map, key, fallback);
        code.Branches.Set(map, key, value);
        return value;
    }
}
