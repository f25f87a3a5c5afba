using System.Text;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Works out the text that EXECUTE will run, with a hole for each part that is only known then.</summary>
internal static class DynamicText
{
    /// <summary>Stands for an unknown part. It is a valid name, so the text around it can still be parsed.</summary>
    public const string Hole = TextValue.Hole;

    private const int MaxLength = 100_000;

    public static string Render(Expr expression, IReadOnlyDictionary<string, Variable> variables)
    {
        var text = expression switch
        {
            Literal { Kind: not LiteralKind.Null } literal => literal.Value,
            ColumnRef { Qualifier: null } name => variables.GetValueOrDefault(name.Name)?.Text ?? Hole,
            Cast { Type.IsArray: false } cast => Render(cast.Value, variables),
            Operator { Symbol: "||", Operands: [var left, var right] } => Render(left, variables)
                + Render(right, variables),
            Call call => RenderCall(call, variables),
            _ => Hole,
        };
        return text.Length <= MaxLength ? text : Hole;
    }

    private static string RenderCall(Call call, IReadOnlyDictionary<string, Variable> variables)
    {
        string Text(Expr argument) => Render(argument, variables);

        return (call.Function.Name, call.Arguments) switch
        {
            ("concat", var parts) => string.Concat(parts.Select(Text)),
            ("quote_ident", [var name]) => Identifier.Quote(Text(name)),
            ("quote_literal" or "quote_nullable", [var value]) => Identifier.QuoteLiteral(Text(value)),
            ("lower", [var value]) => Text(value).ToLowerInvariant(),
            ("format", [var template, ..]) => Format(Text(template), [.. call.Arguments.Skip(1).Select(Text)]),
            _ => Hole,
        };
    }

    /// <summary>Fills in a template as PostgreSQL's <c>format</c> does.</summary>
    private static string Format(string template, string[] arguments)
    {
        var result = new StringBuilder();
        var nextArgument = 0;
        var rest = template.AsSpan();
        while (!rest.IsEmpty)
        {
            if (rest.StartsWith("%%"))
            {
                result.Append('%');
                rest = rest[2..];
                continue;
            }

            var startsSpecifier = rest is ['%', _, ..];
            if (!startsSpecifier)
            {
                result.Append(rest[0]);
                rest = rest[1..];
                continue;
            }

            var specifier = ReadSpecifier(rest);
            var argumentIndex = specifier.ArgumentIndex ?? nextArgument;
            var argument = arguments.ElementAtOrDefault(argumentIndex) ?? Hole;
            result.Append(FormatArgument(argument, specifier.Type));
            nextArgument = argumentIndex + 1;
            rest = rest[specifier.Length..];
        }

        return result.ToString();
    }

    /// <param name="text">Starts with a percent sign and at least one more character.</param>
    private static Specifier ReadSpecifier(ReadOnlySpan<char> text)
    {
        var afterPercent = text[1..];
        var digitCount = afterPercent.IndexOfAnyExceptInRange('0', '9');
        if (
            digitCount > 0
            && afterPercent[digitCount..] is ['$', var type, ..]
            && int.TryParse(afterPercent[..digitCount], out var position)
        )
        {
            return new Specifier(ArgumentIndex: position - 1, type, Length: digitCount + "%$s".Length);
        }

        return new Specifier(ArgumentIndex: null, afterPercent[0], Length: "%s".Length);
    }

    private static string FormatArgument(string argument, char type) =>
        type switch
        {
            's' => argument,
            'I' => Identifier.Quote(argument),
            'L' => Identifier.QuoteLiteral(argument),
            _ => Hole,
        };

    /// <summary>A place for an argument in a template, such as <c>%I</c> or <c>%2$s</c>.</summary>
    /// <param name="ArgumentIndex">Counted from zero; null for the argument after the last one used.</param>
    private readonly record struct Specifier(int? ArgumentIndex, char Type, int Length);
}
