using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The term for the number of characters in a text.</summary>
internal static class TextLength
{
    public static Term Of(FunctionTerms functions, Term text) =>
        text switch
        {
            Constant { Value.Kind: LiteralKind.Text } known => Constant.Of(known.Value.Value.EnumerateRunes().Count()),
            Choice choice => Terms.If(choice.Condition, Of(functions, choice.Then), Of(functions, choice.Otherwise)),
            _ => OfUnknownText(functions, text),
        };

    /// <summary>
    /// The length is 0 exactly for the empty text, so <c>name &lt;&gt; ''</c> proves <c>length(name) &gt; 0</c>. The
    /// length of a <c>varchar(20)</c> is at most 20.
    /// </summary>
    private static Term OfUnknownText(FunctionTerms functions, Term text)
    {
        var isEmpty = functions.Compare(text, Constant.Of(""), Ordering.Equal);
        var anyNumber = functions.Strict("length", [text], type: SqlType.Builtin("int4"));
        var lengthIfNotEmpty = Clamp(functions, anyNumber, least: 1, most: (text as Unknown)?.MaxLength);
        return Terms.If(isEmpty, Constant.Of(0), lengthIfNotEmpty);
    }

    /// <summary>An unknown cannot be given a range, so its values outside the range are mapped to the bounds.</summary>
    private static Term Clamp(FunctionTerms functions, Term value, decimal least, decimal? most)
    {
        var isTooSmall = functions.Compare(value, Constant.Of(least), Ordering.Less);
        var capped = value;
        if (most is { } limit)
        {
            var isTooLarge = functions.Compare(value, Constant.Of(limit), Ordering.Greater);
            capped = Terms.If(isTooLarge, Constant.Of(limit), value);
        }

        return Terms.If(isTooSmall, Constant.Of(least), capped);
    }
}
