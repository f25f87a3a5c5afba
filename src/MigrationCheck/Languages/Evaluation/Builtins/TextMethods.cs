using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>The methods of strings.</summary>
internal static class TextMethods
{
    public static Value? Call(TextValue text, Invocation call, Language language)
    {
        var arguments = call.Arguments;
        return call.Name switch
        {
            // These change only white space, which SQL ignores. Leaving it keeps every position in the string.
            "squish" or "strip_heredoc" or "indent" or "to_str" or "html_safe" => text,
            "strip" or "trim" or "Trim" or "chomp" when arguments.Positional.Count == 0 => Trim(text),
            "format" when language == Language.Python => TextFormats.Braces(text, arguments),
            "join" when arguments[0] is { } items => Conversions.Join(
                Conversions.Items(items, language),
                text,
                language
            ),
            "concat" => TextValue.Concat([
                text,
                .. arguments.Positional.Select(part => Conversions.Text(part, language)),
            ]),
            "replace" or "replaceAll" when arguments[0]?.Resolved is PatternValue pattern => ReplaceMatches(
                text,
                pattern,
                arguments[1]?.AsString
            ),
            "replace" => Replace(text, arguments, language, all: language != Language.JavaScript),
            "replaceAll" or "gsub" or "Replace" => Replace(text, arguments, language, all: true),
            "sub" => Replace(text, arguments, language, all: false),
            _ => text.IsWhole ? OfWholeText(text, call) : null,
        };
    }

    private static Value? OfWholeText(TextValue text, Invocation call)
    {
        var whole = text.ToString();
        var part = call.Arguments[0]?.AsString;
        return call.Name switch
        {
            "upper" or "upcase" or "toUpperCase" or "ToUpper" or "ToUpperInvariant" => Value.Of(
                whole.ToUpperInvariant()
            ),
            "lower" or "downcase" or "toLowerCase" or "ToLower" or "ToLowerInvariant" => Value.Of(
                whole.ToLowerInvariant()
            ),
            "empty?" => Value.Of(whole == ""),
            "size" => Value.Of(whole.Length),
            "slice" or "substring" or "Substring" => Cut(text, call),
            _ when part is null => null,
            "startswith" or "startsWith" or "start_with?" or "starts_with?" or "StartsWith" => Value.Of(
                whole.StartsWith(part, StringComparison.Ordinal)
            ),
            "endswith" or "endsWith" or "end_with?" or "EndsWith" => Value.Of(
                whole.EndsWith(part, StringComparison.Ordinal)
            ),
            "includes" or "include?" or "Contains" => Value.Of(whole.Contains(part, StringComparison.Ordinal)),
            "split" or "Split" when part != "" && call.Arguments[1] is null => Split(text, part),
            _ => null,
        };
    }

    private static TextValue Trim(TextValue text)
    {
        var whole = text.ToString();
        return text.Slice(whole.Length - whole.TrimStart().Length, whole.TrimEnd().Length);
    }

    private static Value Cut(TextValue text, Invocation call)
    {
        var hasEnd = call.Arguments[1] is not null;
        var end = hasEnd ? call.Arguments[1]!.AsInteger : text.Length;

        // After a start other than 0, some languages take an end and others a length.
        if (call.Arguments[0]?.AsInteger is not (>= 0 and var start) || end is not >= 0 || (hasEnd && start != 0))
        {
            return Value.Unknown;
        }

        return text.Slice(start, end.Value);
    }

    private static ListValue Split(TextValue text, string separator)
    {
        var parts = new List<Value>();
        var start = 0;
        foreach (var position in PositionsOf(separator, text))
        {
            parts.Add(text.Slice(start, position));
            start = position + separator.Length;
        }

        return new ListValue([.. parts, text.Slice(start, text.Length)]);
    }

    private static Value Replace(TextValue text, Arguments arguments, Language language, bool all)
    {
        if (arguments.Positional is not [{ AsString: { Length: > 0 } old }, var replacement])
        {
            return Value.Unknown;
        }

        var with = Conversions.Text(replacement, language);
        var positions = PositionsOf(old, text).Take(all ? int.MaxValue : 1);
        return text.Replace(positions.Select(position => (position, position + old.Length, with)));
    }

    private static Value ReplaceMatches(TextValue text, PatternValue pattern, string? replacement)
    {
        // A dollar sign may stand for a part of the match.
        if (!text.IsWhole || replacement is null || replacement.Contains('$'))
        {
            return Value.Unknown;
        }

        var with = TextValue.Plain(replacement);
        return pattern.RangesIn(text.ToString()) is { } ranges
            ? text.Replace(ranges.Select(range => (range.Start, range.End, with)))
            : Value.Unknown;
    }

    private static IEnumerable<int> PositionsOf(string part, TextValue text)
    {
        var whole = text.ToString();
        var position = whole.IndexOf(part, StringComparison.Ordinal);
        while (position >= 0)
        {
            yield return position;
            position = whole.IndexOf(part, position + part.Length, StringComparison.Ordinal);
        }
    }
}
