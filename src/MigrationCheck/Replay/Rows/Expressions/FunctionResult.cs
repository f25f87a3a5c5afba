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
            Yield.Fresh => Terms.Fresh(),
            _ => functions.Opaque(name, arguments),
        };
    }

    /// <summary>The value of the column that can be read back from a text such as <c>title || '-' || id</c>.</summary>
    public static Term? EmbeddedKey(Evaluator evaluator, Expr text) =>
        Concatenation.Key(text, evaluator.TypeOf) is { WithoutCasts: ColumnRef } key ? evaluator.Evaluate(key) : null;

    /// <summary>The first argument that differs in every row, if any.</summary>
    public static Term? FirstFresh(Term[] arguments) =>
        Array.Find(arguments, argument => Uniqueness.Core(argument) is Unknown { IsFresh: true });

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
