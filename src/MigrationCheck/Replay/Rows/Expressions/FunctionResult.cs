using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>
/// The term for a function or operator that is not worked out. It only tells when the result is NULL, and which
/// argument, if any, makes the result unique.
/// </summary>
internal static class FunctionResult
{
    /// <param name="keepsApart">
    /// If only one argument is not constant, different values of it give different results, as with <c>id + 1</c>.
    /// </param>
    /// <param name="embeddedKey">What <see cref="EmbeddedKey"/> finds in the call.</param>
    public static Term Of(
        FunctionTerms functions,
        Yield yield,
        string name,
        Term[] arguments,
        bool keepsApart,
        Term? embeddedKey
    )
    {
        // In age + nextval('s'), the age can make up for the difference.
        var preserved = name is "+" or "-" ? null : FirstFresh(arguments) ?? embeddedKey;
        if (keepsApart)
        {
            preserved ??= OnlyNonConstant(arguments);
        }

        // These can make two texts equal, but keep a fresh one fresh, as in replace(new_uuid, '-', '').
        var onlyRespells = OnlyRespells(name, arguments);
        return yield switch
        {
            Yield.Strict => functions.Strict(name, arguments, preserves: keepsApart || onlyRespells ? preserved : null),
            Yield.Partial => functions.Strict(name, arguments, ownNull: true),
            Yield.NeverNull => new Unknown(ownNull: false) { Preserves = keepsApart ? preserved : null },
            Yield.Fresh when name == "nextval" => Terms.Counter(),
            Yield.Fresh => Terms.Fresh(),
            _ => functions.Opaque(name, arguments),
        };
    }

    /// <summary>The column or counter that can be read back from a text like <c>title || '-' || id</c>.</summary>
    public static Term? EmbeddedKey(Evaluator evaluator, Expr text)
    {
        if (Concatenation.Key(text, evaluator.TypeOf) is not { } key)
        {
            return null;
        }

        return key.WithoutCasts is ColumnRef || Concatenation.IsCounter(key) ? evaluator.Evaluate(key) : null;
    }

    /// <summary>
    /// The first argument that makes the result differ in every row, if any. A counter does so only next to constants,
    /// because <c>'a1' || 2</c> and <c>'a' || 12</c> are the same text.
    /// </summary>
    public static Term? FirstFresh(Term[] arguments)
    {
        var fresh = arguments.Where(argument => Uniqueness.Core(argument) is Unknown { IsFresh: true });
        return fresh.FirstOrDefault(argument => !IsBareCounter(argument) || argument == OnlyNonConstant(arguments));
    }

    /// <summary>Whether a value is a counter that no hash or padding has given a fixed length.</summary>
    private static bool IsBareCounter(Term value) =>
        value switch
        {
            Unknown { Call.Name: "md5" or "sha256" or "lpad" } => false,
            Unknown { Preserves: { } inner } => IsBareCounter(inner),
            _ => Uniqueness.Core(value) is Unknown { IsCounter: true },
        };

    private static bool OnlyRespells(string name, Term[] arguments) =>
        (name, arguments) switch
        {
            ("lower" or "upper" or "btrim", [_]) => true,
            ("replace", [_, Constant replaced, Constant]) => !replaced.Value.Value.Any(char.IsLetterOrDigit),
            _ => false,
        };

    private static Term? OnlyNonConstant(Term[] arguments) =>
        Array.FindAll(arguments, argument => argument is not Constant) is [var only] ? only : null;
}
