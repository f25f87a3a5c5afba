using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>
/// The functions that the languages bring with them. One table serves them all, since their names seldom clash.
/// </summary>
internal static class BuiltinCalls
{
    /// <summary>Null when the call is not of a built-in function.</summary>
    public static Value? Call(Evaluator code, Invocation call)
    {
        var receiver = call.Receiver?.Resolved;
        var result = GlobalFunctions.Call(code, call) ?? FileFunctions.Call(code, call);
        if (result is not null || receiver is null)
        {
            return result;
        }

        result = receiver switch
        {
            TextValue text => TextMethods.Call(text, call, code.File.Language),
            ListValue list => ListMethods.Call(code, list, call),
            MapValue map => MapMethods.Call(code, map, call),
            _ => null,
        };
        result ??= OfAnyValue(code, receiver, call);
        if (result is not null || !LeavesDatabaseAlone(receiver, call.Name))
        {
            return result;
        }

        PerhapsRunCallbacks(code, call);
        return call;
    }

    /// <summary>Unknown code may call a function that it is given, any number of times.</summary>
    public static void PerhapsRunCallbacks(Evaluator code, Invocation call)
    {
        var callbacks = call.Arguments.Positional.Append(call.Arguments.Block).OfType<FunctionValue>();
        var isScript = code.File.Language == Language.JavaScript;
        foreach (var callback in callbacks.Where(function => isScript || function.Form.Name is null).ToList())
        {
            var unknowns = callback.Form.Parameters.Select(_ => Value.Unknown);
            code.Branches.Perhaps(() => code.Await(code.Call(callback, unknowns)));
        }
    }

    /// <summary>The block of a call, or the function that is its first argument.</summary>
    public static Value? CallbackOf(Invocation call) =>
        call.Arguments.Block ?? call.Arguments[0]?.Resolved as FunctionValue;

    private static Value? OfAnyValue(Evaluator code, Value receiver, Invocation call)
    {
        var arguments = call.Arguments;
        switch (call.Name)
        {
            case "then" when CallbackOf(call) is { } next:
                var awaited = code.Await(receiver);
                return code.Await(code.Call(next, awaited));
            case "catch":
                return code.Await(receiver);
            case "finally" when CallbackOf(call) is { } cleanUp:
                var outcome = code.Await(receiver);
                code.Await(code.Call(cleanUp));
                return outcome;
            case "call" when receiver is FunctionValue function && code.File.Language == Language.JavaScript:
                return code.Call(function.BoundTo(arguments[0] ?? Value.Undefined), arguments.Positional.Skip(1));
            case "bind" when receiver is FunctionValue function && arguments.Positional is [var self]:
                return function.BoundTo(self);
            case "call" or "Invoke" when receiver is FunctionValue function:
                return code.Call(function, arguments);
            case "new" when receiver is ClassValue type:
                return code.Call(type, arguments);
            case "freeze" or "dup" or "itself" or "to_sym":
                return receiver;
            case "tap" when arguments.Block is { } block:
                code.Call(block, receiver);
                return receiver;
            case "times" when arguments.Block is { } block && receiver.AsNumber is { } count:
                code.ForEach(GlobalFunctions.Range(0, count), round => code.Call(block, round));
                return receiver;
            case "nil?":
                return receiver.IsUnknown ? Value.Unknown : Value.Of(receiver.IsNull);
            case "present?" or "blank?" when receiver is not NumberValue:
                return Value.Of(Conversions.Truth(receiver, Language.Python) ^ (call.Name == "blank?"));
            case "to_s" or "toString" or "ToString" when arguments.Positional.Count == 0 && !receiver.IsUnknown:
                return new TextValue(Conversions.Text(receiver, code.File.Language).Pieces);
            case "to_i" when receiver.AsNumber is { } number:
                return Value.Of(decimal.Truncate(number));
            default:
                return null;
        }
    }

    private static bool LeavesDatabaseAlone(Value receiver, string method)
    {
        if (receiver is TextValue or ListValue or NumberValue or BoolValue)
        {
            return true;
        }

        return receiver is not HostValue && IsMethodOfPlainData(method);
    }

    private static bool IsMethodOfPlainData(string method) =>
        method is "map" or "flatMap" or "flat_map" or "each" or "forEach" or "filter" or "reduce" or "some" or "every"
        || method is "join" or "split" or "slice" or "keys" or "values" or "items" or "entries" or "concat" or "push"
        || method is "includes" or "include?" or "startsWith" or "startswith" or "endsWith" or "endswith" or "format"
        || method is "length" or "size" or "empty?" or "any?" or "to_a" or "to_h" or "to_s" or "to_i" or "to_json"
        || method is "strip" or "trim" or "lower" or "upper" or "toLowerCase" or "toUpperCase" or "downcase" or "upcase"
        || method is "toString" or "ToString" or "toISOString" or "isoformat" or "strftime" or "append" or "gsub";
}
