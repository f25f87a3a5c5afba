using System.Globalization;
using System.Text.RegularExpressions;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>Fills in format strings. A field with a width or a conversion gives an unknown part.</summary>
internal static partial class TextFormats
{
    [GeneratedRegex(
        @"%(?:%|\{(?<name>\w+)\}|(?:\((?<name>\w+)\)|<(?<name>\w+)>)?(?<options>[-+#0-9.]*)(?<kind>[a-z]))"
    )]
    private static partial Regex PercentField { get; }

    [GeneratedRegex(@"\{\{|\}\}|\{(?<name>\w*)(?<options>[^{}]*)\}")]
    private static partial Regex BraceField { get; }

    /// <summary>The <c>%</c> operator of Python and Ruby.</summary>
    public static TextValue Percent(TextValue format, Value values, Language language)
    {
        var positional = new Queue<Value>(values.AsList ?? [values]);
        return Fill(format, PercentField, TextFor);

        TextValue TextFor(Match field)
        {
            if (field.Value == "%%")
            {
                return TextValue.Plain("%");
            }

            var name = field.Groups["name"];
            var value = name.Success ? values.AsMap?[name.Value] : NextOf(positional);
            var isPlain = field.Groups["options"].Length == 0 && field.Groups["kind"].Value is "" or "s" or "d" or "i";
            return isPlain && value is not null ? Conversions.Text(value, language) : TextValue.Missing;
        }
    }

    /// <summary>Python's <c>str.format</c>.</summary>
    public static TextValue Braces(TextValue format, Arguments arguments)
    {
        var positional = new Queue<Value>(arguments.Positional);
        return Fill(format, BraceField, TextFor);

        TextValue TextFor(Match field)
        {
            if (field.Value is "{{" or "}}")
            {
                return TextValue.Plain(field.Value[..1]);
            }

            var value = ValueNamed(field.Groups["name"].Value);
            var isPlain = field.Groups["options"].Length == 0;
            return isPlain && value is not null ? Conversions.Text(value, Language.Python) : TextValue.Missing;
        }

        Value? ValueNamed(string name)
        {
            if (name == "")
            {
                return NextOf(positional);
            }

            return int.TryParse(name, CultureInfo.InvariantCulture, out var index) ? arguments[index] : arguments[name];
        }
    }

    private static Value? NextOf(Queue<Value> values) => values.TryDequeue(out var next) ? next : null;

    private static TextValue Fill(TextValue format, Regex fields, Func<Match, TextValue> textFor) =>
        format.Replace(
            fields.Matches(format.ToString()).Select(field => (field.Index, field.Index + field.Length, textFor(field)))
        );
}
