using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>Applies operators to known values. With any other operand, the result keeps how it was written.</summary>
internal static class Operators
{
    public static Value Apply(Evaluator code, Language language, string symbol, IReadOnlyList<Value> operands)
    {
        var result = operands switch
        {
            [var only] => Unary(language, symbol, only),
            [var left, var right] => Binary(code, language, symbol, left.Resolved, right.Resolved),
            _ => null,
        };
        return result ?? new OperatorValue(symbol, operands);
    }

    /// <summary>Null when it is not known.</summary>
    public static bool? AreEqual(Value first, Value second) =>
        (first.Resolved, second.Resolved) switch
        {
            (SymbolicValue, _) or (_, SymbolicValue) => null,
            (TextValue { IsWhole: false }, TextValue) or (TextValue, TextValue { IsWhole: false }) => null,
            (TextValue left, TextValue right) => left.ToString() == right.ToString(),
            (NumberValue left, NumberValue right) => left.Number == right.Number,
            (NullValue, NullValue) => true,
            (ListValue, ListValue) or (MapValue, MapValue) => null,
            (HostValue, not NullValue) or (not NullValue, HostValue) => null,
            var (left, right) => left == right,
        };

    public static bool? Contains(Value container, Value item)
    {
        switch (container.Resolved)
        {
            case ListValue list:
                var answers = list.Items.ConvertAll(member => AreEqual(member, item));
                return answers.Contains(true) || !answers.Contains(null) ? answers.Contains(true) : null;
            case MapValue map when MapValue.KeyOf(item) is { } key:
                return map.Entries.ContainsKey(key) || !map.IsPartial ? map.Entries.ContainsKey(key) : null;
            case TextValue { IsWhole: true } text when item.AsString is { } part:
                return text.ToString().Contains(part, StringComparison.Ordinal);
            default:
                return null;
        }
    }

    private static Value? Unary(Language language, string symbol, Value operand) =>
        symbol switch
        {
            "not" when Conversions.Truth(operand, language) is { } truth => Value.Of(!truth),
            "-" when operand.AsNumber is { } number => Value.Of(-number),
            "+" when operand.AsNumber is not null => operand,
            _ => null,
        };

    private static Value? Binary(Evaluator code, Language language, string symbol, Value left, Value right)
    {
        if (symbol is "==" or "!=")
        {
            return AreEqual(left, right) is { } areEqual ? Value.Of(areEqual == (symbol == "==")) : null;
        }

        if (symbol == "in")
        {
            return Contains(right, left) is { } isIn ? Value.Of(isIn) : null;
        }

        return (left, right) switch
        {
            (NumberValue first, NumberValue second) => OfNumbers(language, symbol, first.Number, second.Number),
            (TextValue, _) or (_, TextValue) when OfText(language, symbol, left, right) is { } text => text,
            (ListValue list, _) => OfList(code, language, symbol, list, right),
            (_, ListValue list) when symbol == "+" => new ListValue([Value.Unknown, .. list.Items]),
            _ => null,
        };
    }

    private static Value? OfNumbers(Language language, string symbol, decimal left, decimal right)
    {
        var dividesWhole = language is Language.Ruby or Language.CSharp && left.Scale == 0 && right.Scale == 0;
        try
        {
            return symbol switch
            {
                "+" => Value.Of(left + right),
                "-" => Value.Of(left - right),
                "*" => Value.Of(left * right),
                "/" when !dividesWhole => Value.Of(left / right),
                "/" or "//" => Value.Of(decimal.Floor(left / right)),
                "%" => Value.Of(left % right),
                "**" when right is >= 0 and < 64 && decimal.IsInteger(right) => Value.Of(Power(left, (int)right)),
                "<" => Value.Of(left < right),
                "<=" => Value.Of(left <= right),
                ">" => Value.Of(left > right),
                ">=" => Value.Of(left >= right),
                ".." => GlobalFunctions.Range(left, right + 1),
                "..." => GlobalFunctions.Range(left, right),
                _ => null,
            };
        }
        catch (ArithmeticException)
        {
            return Value.Unknown;
        }
    }

    private static decimal Power(decimal number, int exponent) =>
        Enumerable.Repeat(number, exponent).Aggregate(1m, (product, factor) => product * factor);

    private static TextValue? OfText(Language language, string symbol, Value left, Value right)
    {
        // In F("name") + "x", the framework gives "+" its meaning.
        var mayBeExpression = language == Language.Python && left is Invocation or OperatorValue;
        return symbol switch
        {
            "+" when left is not ListValue && !mayBeExpression => TextValue.Concat(Text(left), Text(right)),
            "%" when left is TextValue format => TextFormats.Percent(format, right, language),
            "*" when left is TextValue { Length: > 0 } text && right.AsInteger is >= 0 and var times =>
                TextValue.Concat(Enumerable.Repeat(text, times)),
            "/" when left is TextValue folder => TextValue.Concat(folder, TextValue.Plain("/"), Text(right)),
            _ => null,
        };

        TextValue Text(Value value) => Conversions.Text(value, language);
    }

    private static ListValue? OfList(Evaluator code, Language language, string symbol, ListValue list, Value right)
    {
        switch (symbol)
        {
            case "+":
                return new ListValue([.. list.Items, .. Conversions.Items(right, language)]);
            case "-" when list.Items.TrueForAll(item => Contains(right, item) is not null):
                return new ListValue(list.Items.Where(item => Contains(right, item) == false));
            case "<<":
                code.Branches.Append(list, [right]);
                return list;
            default:
                return null;
        }
    }
}
