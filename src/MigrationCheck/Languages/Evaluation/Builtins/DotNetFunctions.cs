using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>The parts of .NET's library with which C# builds and compares strings.</summary>
internal static class DotNetFunctions
{
    public static Value? Read(Reference reference) =>
        reference.Path switch
        {
            "string.Empty" or "String.Empty" => Value.Of(""),
            "Environment.NewLine" => Value.Of("\n"),
            "int.MaxValue" => Value.Of(int.MaxValue),
            "long.MaxValue" => Value.Of(long.MaxValue),
            _ => null,
        };

    public static Value? Call(Evaluator code, Invocation call)
    {
        var arguments = call.Arguments.Positional;
        if (call.Receiver?.Path is "string" or "String")
        {
            return OfStringClass(call.Name, arguments);
        }

        if (call.Receiver?.AsString is { } text && arguments is [{ AsString: { } other }, ..])
        {
            return Compare(call.Name, text, other, arguments.ElementAtOrDefault(1));
        }

        return call.Callee.Path switch
        {
            "StringBuilder" => new Builder(code, arguments.FirstOrDefault()?.Resolved as TextValue),
            "Array.Empty" => new ListValue([]),
            "Enumerable.Range" when arguments is [{ AsInteger: { } start }, { AsInteger: { } count }] =>
                GlobalFunctions.Range(start, (decimal)start + count),
            _ => null,
        };
    }

    private static Value? OfStringClass(string method, List<Value> arguments) =>
        (method, arguments) switch
        {
            ("Format", [{ Resolved: TextValue format }, .. var values]) => TextFormats.Braces(format, new(values)),
            ("Join", [{ Resolved: TextValue separator }, .. var values]) => Join(values, separator),
            ("Concat", _) => Join(arguments, TextValue.Plain("")),
            ("IsNullOrEmpty", [{ IsNull: true }]) => Value.True,
            ("IsNullOrEmpty", [{ AsString: { } text }]) => Value.Of(text == ""),
            ("Equals", [{ AsString: { } left }, { AsString: { } right }, .. var rest]) => Compare(
                method,
                left,
                right,
                rest.FirstOrDefault()
            ),
            _ => null,
        };

    private static TextValue Join(List<Value> values, TextValue separator) =>
        Conversions.Join(values is [{ AsList: { } items }] ? items : values, separator, Language.CSharp);

    private static Value? Compare(string method, string text, string other, Value? comparison)
    {
        var ignoresCase = comparison is Reference name && name.Name.EndsWith("IgnoreCase", StringComparison.Ordinal);
        var rule = ignoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return method switch
        {
            "Equals" => Value.Of(text.Equals(other, rule)),
            "Contains" => Value.Of(text.Contains(other, rule)),
            "StartsWith" => Value.Of(text.StartsWith(other, rule)),
            "EndsWith" => Value.Of(text.EndsWith(other, rule)),
            _ => null,
        };
    }

    private sealed class Builder(Evaluator code, TextValue? start) : HostValue("StringBuilder")
    {
        // As a list, it forgets what is appended in a branch that may not run.
        private readonly ListValue _parts = new(start is null ? [] : [start]);

        public override bool ReachesDatabase => false;

        public override Value Call(Invocation call)
        {
            if (call.Name == "ToString")
            {
                return Join([_parts], TextValue.Plain(""));
            }

            var arguments = call.Arguments.Positional;
            List<Value> added = call.Name switch
            {
                "Append" when arguments.Count == 1 => arguments,
                "AppendLine" => [.. arguments, Of("\n")],
                "AppendFormat" => [OfStringClass("Format", arguments) ?? Unknown],
                _ => Forget(),
            };
            code.Branches.Append(_parts, added);
            return this;
        }

        public override void Write(string member, Value value) => _parts.Items.AddRange(Forget());

        private List<Value> Forget()
        {
            _parts.Items.Clear();
            return [Unknown];
        }
    }
}
