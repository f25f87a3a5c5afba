using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>The methods of lists.</summary>
internal static class ListMethods
{
    public static Value? Call(Evaluator code, ListValue list, Invocation call)
    {
        if (BuiltinCalls.CallbackOf(call) is { } callback)
        {
            return WithCallback(code, list, call, callback);
        }

        var language = code.File.Language;
        var first = call.Arguments[0];
        return call.Name switch
        {
            "join" => Conversions.Join(list.Items, SeparatorOf(first, language), language),
            "append" or "push" or "add" or "Add" => Append(code, list, call.Arguments.Positional),
            "extend" or "AddRange" when first is not null => Append(code, list, Conversions.Items(first, language)),
            "concat" when language == Language.Ruby => Append(code, list, Flatten(call.Arguments.Positional).Items),
            "concat" => new ListValue([.. list.Items, .. Flatten(call.Arguments.Positional).Items]),
            "includes" or "include?" or "has" or "Contains" when first is not null => Value.Of(
                Operators.Contains(list, first)
            ),
            "indexOf" when first is not null => IndexOf(list, first),
            "size" or "count" when first is null => Members.CountOf(list),
            "first" when first is null => Members.ItemAt(list, 0),
            "last" when first is null => Members.ItemAt(list, -1),
            "empty?" or "any?" when list.IsWhole => Value.Of(list.Items.Count == 0 == (call.Name == "empty?")),
            "to_a" or "copy" or "values" or "ToList" or "ToArray" or "slice" when first is null => new ListValue(
                list.Items
            ),
            "reverse" or "toReversed" when !call.IsStatement => new ListValue(Enumerable.Reverse(list.Items)),
            "sort" or "toSorted" when !call.IsStatement => Sorted(list),
            "flatten" or "flat" => Flatten(list.Items),
            "compact" => new ListValue(list.Items.Where(item => !item.IsNull)),
            "uniq" => Distinct(list),
            "zip" when first is not null => GlobalFunctions.Zip(list, first),
            "entries" => GlobalFunctions.Zip(GlobalFunctions.Range(0, list.Items.Count), list),
            "to_h" => Conversions.FromPairs(list),
            "to_json" => JsonText.Of(list),
            "insert" or "remove" or "pop" or "shift" or "unshift" or "splice" or "delete" or "clear" => Forget(list),
            _ => null,
        };
    }

    public static ListValue Distinct(ListValue list) =>
        new(list.Items.DistinctBy(item => (object?)item.AsString ?? item));

    public static Value Sorted(ListValue list) =>
        list.Items.TrueForAll(item => item.AsString is not null)
            ? new ListValue(list.Items.OrderBy(item => item.AsString, StringComparer.Ordinal))
            : Value.Unknown;

    private static Value? WithCallback(Evaluator code, ListValue list, Invocation call, Value callback)
    {
        var passesIndex = call.Name == "each_with_index" || code.File.Language == Language.JavaScript;
        switch (call.Name)
        {
            case "each" or "each_pair" or "forEach" or "ForEach" or "each_with_index":
                // Nobody waits for what the callback returns, so a builder in it does not run.
                Results(list);
                return list;
            case "reverse_each":
                Results(new ListValue(Enumerable.Reverse(list.Items)));
                return list;
            case "map" or "collect" or "Select":
                return new ListValue(Results(list));
            case "flatMap" or "flat_map":
                return Flatten(Results(list));
            case "filter" or "select" or "Where" or "reject":
                var truths = Results(list).ConvertAll(result => Conversions.Truth(result, code.File.Language));
                return Filter(list, truths, kept: call.Name != "reject");
            case "find" or "some" or "every":
                return Search(code, list, call.Name, callback);
            case "reduce" when call.Arguments is { Block: null, Positional: [_, var start] }:
                var total = start;
                code.ForEach(list, item => total = code.Call(callback, total, item));
                return list.IsWhole ? total : Value.Unknown;
            default:
                return null;
        }

        List<Value> Results(ListValue items)
        {
            var results = new List<Value>();
            code.ForEach(items, item => results.Add(ResultFor(item, index: results.Count)));
            return results;
        }

        Value ResultFor(Value item, int index)
        {
            var result = passesIndex ? code.Call(callback, item, Value.Of(index)) : code.Call(callback, item);
            if (item != Value.Unknown)
            {
                return result;
            }

            code.Await(result);
            return item;
        }
    }

    /// <summary>
    /// Evaluates <c>find</c>, <c>some</c> or <c>every</c>, which stop at the first item that decides.
    /// </summary>
    private static Value Search(Evaluator code, ListValue list, string method, Value test)
    {
        var truthThatDecides = method != "every";
        var isInDoubt = false;
        foreach (var item in list.Items.ToList())
        {
            var truth = TruthFor(item);
            if (truth == truthThatDecides)
            {
                var found = isInDoubt ? Value.Unknown : item;
                return method == "find" ? found : Value.Of(truthThatDecides);
            }

            isInDoubt |= truth is null;
        }

        var withoutMatch = method == "find" ? Value.Undefined : Value.Of(!truthThatDecides);
        return isInDoubt ? Value.Unknown : withoutMatch;

        bool? TruthFor(Value item)
        {
            if (item != Value.Unknown)
            {
                return Conversions.Truth(code.Call(test, item), code.File.Language);
            }

            code.Branches.Perhaps(() => code.Call(test, item));
            return null;
        }
    }

    private static Value IndexOf(ListValue list, Value wanted)
    {
        var answers = list.Items.ConvertAll(item => Operators.AreEqual(item, wanted));
        return answers.Contains(null) ? Value.Unknown : Value.Of(answers.IndexOf(true));
    }

    private static ListValue Filter(ListValue list, List<bool?> truths, bool kept) =>
        new(
            list.Items.Zip(truths)
                .Where(pair => pair.Second != !kept)
                .Select(pair => pair.Second is null ? Value.Unknown : pair.First)
        );

    private static TextValue SeparatorOf(Value? given, Language language) =>
        given is null ? TextValue.Plain(language == Language.JavaScript ? "," : "") : Conversions.Text(given, language);

    private static ListValue Flatten(IEnumerable<Value> items) => new(items.SelectMany(item => item.AsList ?? [item]));

    private static ListValue Append(Evaluator code, ListValue list, IEnumerable<Value> items)
    {
        code.Branches.Append(list, items);
        return list;
    }

    private static Value Forget(ListValue list)
    {
        list.Items.Clear();
        list.Items.Add(Value.Unknown);
        return Value.Unknown;
    }
}
