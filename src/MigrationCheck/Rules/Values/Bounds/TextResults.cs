using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>The results of the built-in functions that make texts.</summary>
internal static class TextResults
{
    /// <summary>
    /// No pattern of <c>to_char</c> grows more than <c>DAY</c> does, or <c>J</c>, which gives 7 digits.
    /// </summary>
    private const int MaxGrowthOfFormat = 7;

    /// <returns>Null for any other function.</returns>
    public static Value? Of(string name, Value[] arguments)
    {
        if (name is "lower" or "upper" && arguments is [{ Labels: { } labels }])
        {
            var respelled = labels.Select(label =>
                name == "lower" ? label.ToLowerInvariant() : label.ToUpperInvariant()
            );
            return Value.OfLabels([.. respelled.Distinct()]) with { Type = SqlType.Builtin("text") };
        }

        return ShapeOf(name, arguments) is { } shape ? Value.OfText(shape) : null;
    }

    private static TextShape? ShapeOf(string name, Value[] arguments) =>
        (name, arguments) switch
        {
            ("||", _) => Joined(arguments.Select(Converted.ShapeOf)),
            ("concat", _) => Joined(arguments.Select(OrNothing)),
            ("concat_ws", [var separator, .. var parts]) => TextShape.UpTo(
                Joined(
                    parts
                        .Select(part => OrNothing(part).Then(separator.Shape))
                        .SkipLast(1)
                        .Concat(parts.TakeLast(1).Select(OrNothing))
                ).MaxLength
            ),
            ("format", [{ Text: { } format }, .. var parts]) => Formatted(format, parts),
            ("md5", _) => TextShape.Of(TextShape.Hex(32)),
            ("to_hex", _) => TextShape.Of(new Run(Run.HexDigits, 1, 16)),
            ("chr", _) => TextShape.UpTo(1),
            ("encode", [var bytes, { Text: "hex" }]) => Encoded(bytes, Run.HexDigits),
            ("encode", [var bytes, { Text: "base64" }]) => Encoded(bytes, characters: null),
            ("left" or "right", [var text, var count]) => Cut(text, count, keepsStart: true),
            ("substr" or "substring", [var text, var start, { Type.IsNumeric: true } count]) => Cut(
                text,
                count,
                keepsStart: start.Range == new NumberRange(1, 1)
            ),
            ("substring", [var text, { Text: { } pattern }]) => Matched(pattern)
                ?? text.Shape.Part(TextShape.Unlimited),
            ("substr" or "substring" or "split_part" or "btrim" or "ltrim" or "rtrim" or "reverse", [var text, ..]) =>
                text.Shape.Part(TextShape.Unlimited),
            ("lower" or "upper", [{ Type.IsText: true } text]) => Respelled(text.Shape),
            ("initcap" or "translate", [var text, ..]) => TextShape.UpTo(text.Shape.MaxLength),
            ("lpad" or "rpad", [_, var length, ..]) => TextShape.UpTo(length.Range.High.ToCount()),
            ("repeat", [var text, var count]) => Repeated(text.Shape.MaxLength, count.Range.High.ToCount()),
            ("replace", [var text, var sought, var replacement]) => Replaced(text, sought, replacement),
            (
                "regexp_replace",
                [var text, { Text: @"\D" or @"\D+" or "[^0-9]" or "[^0-9]+" or @"[^\d]" }, { Text: "" }, { Text: "g" }]
            ) => TextShape.Of(new Run(Run.Digits, 0, text.Shape.MaxLength)),
            ("regexp_replace", [var text, _, { Text: "" }, ..]) => text.Shape.Part(TextShape.Unlimited),
            ("to_char", [_, { Text: { } format }]) => Repeated(
                format.Length,
                format.Contains('J', StringComparison.OrdinalIgnoreCase) ? MaxGrowthOfFormat : 3
            ),
            ("jsonb_typeof" or "json_typeof", _) => TextShape.UpTo("boolean".Length),
            ("current_user" or "session_user" or "current_database" or "current_schema", _) => TextShape.UpTo(63),
            (
                "regexp_replace"
                    or "format"
                    or "encode"
                    or "string_agg"
                    or "array_to_string"
                    or "to_char"
                    or "->>"
                    or "#>>"
                    or "jsonb_extract_path_text"
                    or "json_extract_path_text"
                    or "jsonb_array_elements_text"
                    or "json_array_elements_text"
                    or "jsonb_object_keys"
                    or "json_object_keys"
                    or "regexp_split_to_table"
                    or "convert_from"
                    or "current_setting"
                    or "unaccent"
                    or "overlay",
                _
            ) => TextShape.Any,
            _ => null,
        };

    private static TextShape Joined(IEnumerable<TextShape> parts) =>
        parts.Aggregate(TextShape.Empty, (all, next) => all.Then(next));

    /// <summary>Unlike <c>||</c>, these functions write nothing for NULL.</summary>
    private static TextShape OrNothing(Value part)
    {
        if (part.IsNull)
        {
            return TextShape.Empty;
        }

        var isNeverNull = part.IsLiteral || part.Origin is { IsNeverNull: true };
        return isNeverNull ? Converted.ShapeOf(part) : Converted.ShapeOf(part).Or(TextShape.Empty);
    }

    private static TextShape Formatted(string format, Value[] parts)
    {
        var pieces = format.Split("%s");
        if (
            pieces.Length != parts.Length + 1
            || Array.Exists(pieces, piece => piece.Contains('%', StringComparison.Ordinal))
        )
        {
            return TextShape.Any;
        }

        var filled = parts.Select((part, position) => TextShape.Of(pieces[position]).Then(OrNothing(part)));
        return Joined(filled.Append(TextShape.Of(pieces[^1])));
    }

    /// <summary>
    /// Hexadecimal takes two characters for a byte. Base64 takes four for three, and a break after 76.
    /// </summary>
    private static TextShape Encoded(Value bytes, string? characters)
    {
        long count = bytes.Shape.MaxLength;
        if (characters is null)
        {
            return TextShape.UpTo(TextShape.Capped((4 * ((count + 2) / 3)) + (count / 57)));
        }

        var least = bytes.Shape.Forms is [[var only]] ? only.Min : 0;
        return TextShape.Of(new Run(characters, TextShape.Capped(2L * least), TextShape.Capped(2 * count)));
    }

    private static TextShape Cut(Value text, Value count, bool keepsStart)
    {
        // A negative count cuts from the other end, and so sets no limit.
        var length = count.Range.Low < 0 ? TextShape.Unlimited : count.Range.High.ToCount();
        if (keepsStart && count.Range.Low > 0 && text.Shape.Forms is [[var only]])
        {
            return TextShape.Of(
                only with
                {
                    Min = Math.Min(only.Min, count.Range.Low.ToCount()),
                    Max = Math.Min(only.Max, length),
                }
            );
        }

        return text.Shape.Part(length);
    }

    /// <summary><c>substring(text FROM pattern)</c> gives what matches, unless the pattern has a group.</summary>
    private static TextShape? Matched(string pattern) =>
        pattern.Contains('(', StringComparison.Ordinal)
            ? null
            : PatternReader.Read($"^({pattern.TrimStart('^').TrimEnd('$')})$", ignoresCase: false);

    private static TextShape Respelled(TextShape shape) =>
        Spellings.IsUuid(shape) ? shape : TextShape.UpTo(shape.MaxLength);

    private static TextShape Repeated(int length, int count) => TextShape.UpTo(TextShape.Capped((long)length * count));

    private static TextShape Replaced(Value text, Value sought, Value replacement)
    {
        if (sought.Text == "-" && replacement.Text == "" && Spellings.IsUuid(text.Shape))
        {
            return TextShape.Of(TextShape.Hex(32));
        }

        var soughtLength = Math.Max(sought.Text?.EnumerateRunes().Count() ?? 1, 1);
        var growth = Math.Max(replacement.Shape.MaxLength - soughtLength, 0);
        long length = text.Shape.MaxLength;
        return TextShape.UpTo(TextShape.Capped(length + (length / soughtLength * growth)));
    }
}
