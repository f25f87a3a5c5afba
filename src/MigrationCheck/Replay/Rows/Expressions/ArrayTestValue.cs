using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The term for a test of a value against a list of literals, as in <c>tags &lt;@ ARRAY['a']</c>.</summary>
internal static class ArrayTestValue
{
    /// <returns>Null for any other operation.</returns>
    public static Term? Of(Evaluator evaluator, Operator operation)
    {
        if (operation is not { Symbol: "<@" or "@>" or "&&" or "?|" or "?&", Operands: [var left, var right] })
        {
            return null;
        }

        if (ArrayItems.SpellingsOf(right) is { } rightList)
        {
            return Test(evaluator, operation.Symbol, tested: left, right, rightList);
        }

        if (Mirrored(operation.Symbol) is { } symbol && ArrayItems.SpellingsOf(left) is { } leftList)
        {
            return Test(evaluator, symbol, tested: right, left, leftList);
        }

        return null;
    }

    private static string? Mirrored(string symbol) =>
        symbol switch
        {
            "<@" => "@>",
            "@>" => "<@",
            "&&" => "&&",
            _ => null,
        };

    private static Term? Test(Evaluator evaluator, string symbol, Expr tested, Expr written, HashSet<string> list)
    {
        // Next to a value of another type, '{}' may be JSON or a multirange.
        var isList = written is not Literal || symbol is "?|" or "?&";
        if (!isList && evaluator.TypeOf(tested)?.Base is not { IsArray: true })
        {
            return null;
        }

        return Test(evaluator.Functions, symbol, evaluator.Evaluate(tested), list);
    }

    private static Term Test(FunctionTerms functions, string symbol, Term value, HashSet<string> list)
    {
        if (value is Choice choice)
        {
            var then = Test(functions, symbol, choice.Then, list);
            return Terms.If(choice.Condition, then, Test(functions, symbol, choice.Otherwise, list));
        }

        var known = ItemsOf(value) is { } items ? Decide(symbol, items, list) : null;
        return known ?? functions.ListTests.Of(symbol, value, list, gainsFromItems: symbol is "<@" or "&&" or "?|");
    }

    /// <summary>Two spellings may be one value, so only what follows from equal spellings is decided.</summary>
    private static Constant? Decide(string symbol, HashSet<string> items, HashSet<string> list) =>
        symbol switch
        {
            "<@" when items.IsSubsetOf(list) => Constant.True,
            "@>" when items.IsSupersetOf(list) => Constant.True,
            "&&" when items.Overlaps(list) => Constant.True,
            "&&" when items.Count == 0 => Constant.False,
            _ => null,
        };

    private static HashSet<string>? ItemsOf(Term value) =>
        value switch
        {
            Constant constant => ArrayItems.SpellingsOf(constant.Value),
            Unknown { Call: { Name: "::text[]", Arguments: [Unknown { Call.Name: "array" } list] } } => ItemsOf(list),
            Unknown { Call: { Name: "array", IsStrict: true } call } =>
            [
                .. call.Arguments.OfType<Constant>().Select(item => item.Value.Value),
            ],
            _ => null,
        };

    /// <summary>The term for <c>ARRAY['a', 'b']</c>, which keeps its items. Null for any other call.</summary>
    public static Term? OfWrittenArray(FunctionTerms functions, Call call, Term[] arguments)
    {
        var isWrittenOut = call.Function.Name == "array" && ArrayItems.SpellingsOf(call) is not null;
        var allAreKnown = isWrittenOut && Array.TrueForAll(arguments, item => item is Constant);
        return allAreKnown ? functions.Strict("array", arguments) : null;
    }
}
