using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>Built-in functions that are called by their own name, such as <c>len</c> and <c>Object.keys</c>.</summary>
internal static class GlobalFunctions
{
    private const int MaxRange = 10_000;

    public static Value? Call(Evaluator code, Invocation call)
    {
        var language = code.File.Language;
        var first = call.Arguments[0] ?? Value.Null;
        return call.Callee.Path switch
        {
            "str" or "String" => Conversions.Text(first, language),
            "int" or "Number" or "Integer" => Value.Of(first.AsInteger),
            "bool" or "Boolean" => Value.Of(Conversions.Truth(first, language)),
            "len" => first.Resolved is ListValue list ? Members.CountOf(list) : Value.Unknown,
            "any" when language == Language.Python => Value.Of(HasItemThatIs(first, truth: true)),
            "all" when language == Language.Python => Value.Of(!HasItemThatIs(first, truth: false)),
            "range" => RangeOf(call.Arguments),
            "list" or "tuple" or "Array.from" => ListOf(first, language),
            "set" or "frozenset" or "Set" => ListMethods.Distinct(ListOf(first, language)),
            "Array" when language == Language.Ruby => first.IsNull ? new ListValue([]) : Wrapped(first),
            "sorted" => call.Arguments.Named.Entries.Count == 0 ? ListMethods.Sorted(ListOf(first, language)) : call,
            "reversed" => new ListValue(Enumerable.Reverse(ListOf(first, language).Items)),
            "enumerate" => Zip(Range(0, first.AsList?.Count), first),
            "zip" when call.Arguments.Positional is [_, var second] => Zip(first, second),
            "dict" or "collections.OrderedDict" or "Object.fromEntries" => MapOf(call.Arguments),
            "Object.keys" => OfMap(first, Conversions.Keys),
            "Object.values" => OfMap(first, Conversions.Values),
            "Object.entries" => OfMap(first, Conversions.Pairs),
            "Object.assign" => Merge(call.Arguments.Positional),
            "Array.isArray" => first.IsUnknown ? Value.Unknown : Value.Of(first.AsList is not null),
            "Object.freeze" or "textwrap.dedent" or "inspect.cleandoc" => first,
            "functools.partial" when first.Resolved is FunctionValue function => Partial(function, call.Arguments),
            "JSON.stringify" or "json.dumps" => JsonText.Of(first),
            "format" or "sprintf" when language == Language.Ruby && first.Resolved is TextValue format =>
                TextFormats.Percent(format, new ListValue(call.Arguments.Positional.Skip(1)), language),
            "zod.enum" or "zod.z.enum" => ZodEnum(first),
            "Promise.resolve" => code.Await(first),
            "Promise.all" or "Promise.allSettled" => new ListValue(
                Conversions.Items(first, language).Select(code.Await)
            ),
            _ => null,
        };
    }

    public static Value Range(decimal? start, decimal? end)
    {
        if (start is not { } first || end is not { } last || Math.Abs(first) > int.MaxValue || last > first + MaxRange)
        {
            return Value.Unknown;
        }

        var count = last > first ? (int)(last - first) : 0;
        return new ListValue(Enumerable.Range(0, count).Select(step => Value.Of(first + step)));
    }

    public static Value Zip(Value left, Value right)
    {
        if (
            left.Resolved is not ListValue { IsWhole: true } first
            || right.Resolved is not ListValue { IsWhole: true } second
        )
        {
            return Value.Unknown;
        }

        return new ListValue(first.Items.Zip(second.Items, (one, other) => new ListValue([one, other])));
    }

    public static MapValue Merge(IEnumerable<Value> maps)
    {
        var merged = new MapValue();
        foreach (var map in maps)
        {
            merged.AddAll(map);
        }

        return merged;
    }

    /// <summary>Builds <c>lambda *rest, **named: function(*fixed, *rest, **fixedNamed, **named)</c>.</summary>
    private static FunctionValue Partial(FunctionValue function, Arguments given)
    {
        var rest = new NameForm("rest");
        var named = new NameForm("named");
        Form[] arguments =
        [
            .. given.Positional.Skip(1).Select(value => new LiteralForm(value)),
            new SpreadForm(rest),
            new SpreadForm(new LiteralForm(given.Named), IsNamed: true),
            new SpreadForm(named, IsNamed: true),
        ];
        var call = new CallForm(new LiteralForm(function), arguments) { Span = function.Form.Span };
        Parameter[] parameters = [new(rest, ParameterKind.Rest), new(named, ParameterKind.NamedRest)];
        return new FunctionValue(
            new FunctionForm(function.Path, parameters, call) { GivesLastValue = true },
            function.Closure
        );
    }

    // TypeScript projects often keep the labels of an enum in a schema of Zod.
    private static MapValue ZodEnum(Value labels)
    {
        var byName = new MapValue();
        foreach (var label in labels.AsList ?? [Value.Unknown])
        {
            byName.Set(label, label);
        }

        return new MapValue
        {
            IsPartial = true,
            Entries =
            {
                ["enum"] = byName,
                ["Enum"] = byName,
                ["Values"] = byName,
                ["options"] = labels,
            },
        };
    }

    /// <summary>Whether an item is true, or false, as Python sees it. Null when that is not known.</summary>
    private static bool? HasItemThatIs(Value items, bool truth)
    {
        var truths = Conversions
            .Items(items, Language.Python)
            .ConvertAll(item => Conversions.Truth(item, Language.Python));
        if (truths.Contains(truth))
        {
            return true;
        }

        return truths.Contains(null) ? null : false;
    }

    private static Value RangeOf(Arguments arguments) =>
        arguments.Positional switch
        {
            [var end] => Range(0, end.AsNumber),
            [var start, var end] => Range(start.AsNumber, end.AsNumber),
            _ => Value.Unknown,
        };

    private static ListValue ListOf(Value items, Language language) =>
        new(items.IsNull ? [] : Conversions.Items(items, language));

    private static Value Wrapped(Value value) =>
        value.IsUnknown || value.AsList is not null ? value : new ListValue([value]);

    private static MapValue MapOf(Arguments arguments)
    {
        var start = arguments[0] is { } given ? given.AsMap ?? Conversions.FromPairs(given) : Value.Null;
        return Merge([start, arguments.Named]);
    }

    private static Value OfMap(Value value, Func<MapValue, List<Value>> itemsOf) =>
        value.AsMap is { } map ? new ListValue(itemsOf(map)) : Value.Unknown;
}
