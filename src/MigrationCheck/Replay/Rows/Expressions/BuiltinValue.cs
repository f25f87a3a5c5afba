using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The term for a call of a function that the history does not define.</summary>
internal static class BuiltinValue
{
    /// <summary>The length of -9223372036854775808. As many characters of a UUID hold some 60 random bits.</summary>
    private const int LongestInteger = 20;

    /// <summary>Whether a call means a vetted built-in function, even if the history has one of that name.</summary>
    public static bool HidesRoutine(Call call) =>
        call.Function.Schema is null && Builtins.YieldOf(call.Function.Name) != Yield.Unknown;

    /// <param name="arguments">The terms for the call's arguments.</param>
    public static Term Of(Evaluator evaluator, Call call, Term[] arguments)
    {
        // Each step gives null for a function that is not of its kind.
        return AsConditional(evaluator.Functions, call.Function.Name, arguments)
            ?? AsSpecialCase(evaluator, call, arguments)
            ?? AsAggregate(call, arguments)
            ?? AsOrdinaryFunction(evaluator, call, arguments);
    }

    /// <summary>The functions that can be spelled out exactly, with choices and counts.</summary>
    private static Term? AsConditional(FunctionTerms functions, string name, Term[] arguments) =>
        (name, arguments) switch
        {
            ("coalesce", [_, ..]) => FirstNonNull(arguments),
            ("nullif", [var value, var unwanted]) => NullIf(functions, value, unwanted),
            ("greatest", [_, ..]) => Extreme(functions, arguments, Ordering.Greater),
            ("least", [_, ..]) => Extreme(functions, arguments, Ordering.Less),
            ("num_nonnulls", _) => Terms.Count(arguments.Select(Terms.IsNotNull)),
            ("num_nulls", _) => Terms.Count(arguments.Select(Terms.IsNull)),
            _ => null,
        };

    /// <summary>The functions of which more can be said than their name tells, given their arguments.</summary>
    private static Term? AsSpecialCase(Evaluator evaluator, Call call, Term[] arguments)
    {
        var name = call.Function.Name;
        switch (name, arguments)
        {
            // Only a NULL in the first argument makes these NULL: concat_ws('-', 'a', NULL) is 'a'.
            case ("concat_ws" or "format" or "string_to_array" or "array_remove", [var first, ..]):
                return Terms.UnlessNull(first, NonNullResult(evaluator, call, arguments));
            case ("length" or "char_length" or "character_length", [var text]):
                return evaluator.Length(text);
            case (
                "left"
                    or "right"
                    or "substr"
                    or "substring",
                [_, .., Constant { Value.Kind: LiteralKind.Number } last]
            ):
                return PartOfText(evaluator.Functions, name, arguments, last.Number);

            case ("lpad", [var padded, Constant { Number: { } width }, Constant { Value.Value: "0" }])
                when width >= LongestSpelling(evaluator, call.Arguments[0]):
                return evaluator.Functions.Strict(name, arguments, preserves: padded, maxLength: width);

            // The form with a pattern is NULL when nothing matches, but substring(name, 1, n) is not.
            case ("substring", [_, _, ..]) when call.Arguments.Skip(1).Any(argument => IsPosition(evaluator, argument)):
                return evaluator.Functions.Strict(name, arguments);

            // A NULL array counts as an empty one, unless both are NULL.
            case ("array_cat", [_, _]):
                return Terms.If(Terms.All(arguments.Select(Terms.IsNull)), Constant.Null, Terms.NonNull());

            // With an empty format, as in to_char(now(), ''), the result may be NULL.
            case ("to_char", [_, Constant { Value.Value: "" }]):
                return Terms.Guess();

            // Of a range these are its bounds, and upper('[1,)'::int4range) is NULL.
            case ("lower" or "upper", _) when call.Arguments is [var argument] && IsRange(evaluator, argument):
                return evaluator.Functions.Strict(name, arguments, ownNull: true);

            // A second call changes nothing more.
            case (
                "lower"
                    or "upper"
                    or "btrim",
                [Unknown { Call: { Arguments.Length: 1 } inner, OwnNull: false } tidied]
            ) when inner.Name == name:
                return tidied;

            // A missing setting is an error, unless there is a second argument.
            case ("current_setting", [_]):
                return Terms.NonNull();

            // With PARTITION BY, the numbers would start again in each partition.
            case ("row_number", _) when call is { Partition: [], MaySeeNoRows: false }:
                return Terms.Counter();
            default:
                return null;
        }
    }

    /// <summary>
    /// Any one row of the group stands for the others: when <c>price</c> is not NULL there, neither is
    /// <c>sum(price)</c>. That the query may have no rows at all is left to the query's select list.
    /// </summary>
    private static Term? AsAggregate(Call call, Term[] arguments)
    {
        var name = call.Function.Name;
        if (arguments is not [var input, ..] || Builtins.YieldOf(name) != Yield.Aggregate)
        {
            return null;
        }

        // The result of min(price) may be this very row's price.
        if (name is "min" or "max" && !call.MaySeeNoRows)
        {
            return Terms.If(Terms.Maybe(), input, AggregateResult(call, Terms.IsNull(input)));
        }

        // Over one NULL, array_agg gives {NULL}, whereas string_agg skips it and gives NULL.
        var collectsNulls = name.EndsWith("_agg", StringComparison.Ordinal) && name != "string_agg";
        return AggregateResult(call, rowIsSkipped: collectsNulls ? Constant.False : Terms.IsNull(input));
    }

    private static Term AsOrdinaryFunction(Evaluator evaluator, Call call, Term[] arguments)
    {
        var name = call.Function.Name;
        return FunctionResult.Of(
            evaluator.Functions,
            Builtins.YieldOf(name),
            name,
            arguments,
            keepsApart: name is "md5" or "sha256" or "encode" or "to_hex" or "text" or "concat",
            embeddedKey: FunctionResult.EmbeddedKey(evaluator, call)
        );
    }

    private static Term AggregateResult(Call call, Term rowIsSkipped)
    {
        // A FILTER, as in sum(price) FILTER (WHERE paid), may skip the row too.
        var maySeeNoValue = call.MaySeeNoRows ? Terms.Or(rowIsSkipped, Terms.Maybe()) : rowIsSkipped;
        return Terms.If(maySeeNoValue, Terms.Guess(), Terms.NonNull());
    }

    private static Term FirstNonNull(Term[] arguments)
    {
        var result = arguments[^1];
        for (var position = arguments.Length - 2; position >= 0; position--)
        {
            result = Terms.Coalesce(arguments[position], result);
        }

        return result;
    }

    private static Term NullIf(FunctionTerms functions, Term value, Term unwanted) =>
        Terms.If(functions.Compare(value, unwanted, Ordering.Equal), Constant.Null, value);

    /// <summary>The greatest or least argument. NULLs are skipped, so <c>greatest(NULL, 1)</c> is 1.</summary>
    private static Term Extreme(FunctionTerms functions, Term[] arguments, int sign)
    {
        var best = arguments[0];
        foreach (var next in arguments.AsSpan(1))
        {
            var nextIsBetter = Terms.Or(Terms.IsNull(best), functions.Compare(next, best, sign));
            best = Terms.If(nextIsBetter, next, best);
        }

        return best;
    }

    /// <summary>A result that is as unique as its arguments make it, like <c>format('user-%s', id)</c>.</summary>
    private static Term NonNullResult(Evaluator evaluator, Call call, Term[] arguments) =>
        FunctionResult.FirstFresh(arguments)
        ?? new Unknown(ownNull: false) { Preserves = FunctionResult.EmbeddedKey(evaluator, call) };

    /// <summary>
    /// <c>left(name, 10)</c> and <c>substr(name, 1, 10)</c> have at most 10 characters. <c>substr(name, 10)</c> and
    /// <c>left(name, -10)</c> have no such limit. A long enough end of a fresh value is fresh too.
    /// </summary>
    private static Term PartOfText(FunctionTerms functions, string name, Term[] arguments, decimal? lastArgument)
    {
        var argumentsWithLength = name is "left" or "right" ? 2 : 3;
        var lastIsLength = arguments.Length == argumentsWithLength && lastArgument >= 0;
        var startsAtEnd = name is "left" or "right" || arguments[1] is Constant { Number: 0 or 1 };
        var staysFresh =
            lastIsLength && startsAtEnd && lastArgument >= LongestInteger && IsFreshThroughout(arguments[0]);
        return functions.Strict(
            name,
            arguments,
            preserves: staysFresh ? arguments[0] : null,
            maxLength: lastIsLength ? lastArgument : null
        );
    }

    /// <summary>Whether a value is fresh and has no fixed part, as <c>'user-' || gen_random_uuid()</c> has.</summary>
    private static bool IsFreshThroughout(Term value) =>
        value switch
        {
            Unknown { IsFresh: true } => true,
            Unknown { Call.Name: "md5" or "sha256", Preserves: { } hashed } => Uniqueness.IsFresh(hashed),
            Unknown { Call.Name: not "||", Preserves: { } inner } => IsFreshThroughout(inner),
            _ => false,
        };

    /// <summary>
    /// The most characters that an integer has as text. <c>lpad</c> cuts what is longer than its width.
    /// </summary>
    private static int? LongestSpelling(Evaluator evaluator, Expr text) =>
        evaluator.TypeOf(text.WithoutCasts)?.Base switch
        {
            { Name: "int2", IsArray: false } => "-32768".Length,
            { Name: "int4", IsArray: false } => "-2147483648".Length,
            { Name: "int8", IsArray: false } => LongestInteger,
            _ => null,
        };

    /// <summary>Whether an argument of <c>substring</c> is a number rather than a pattern.</summary>
    private static bool IsPosition(Evaluator evaluator, Expr argument) =>
        argument is Operator { Symbol: "+" or "-" or "*" or "/" }
        || argument is Call { Function.Name: "position" or "strpos" or "length" or "char_length" }
        || evaluator.TypeOf(argument) is { IsInteger: true };

    /// <summary>Whether the argument of <c>lower</c> or <c>upper</c> is a range rather than a text.</summary>
    private static bool IsRange(Evaluator evaluator, Expr argument)
    {
        if (evaluator.TypeOf(argument) is { IsText: false })
        {
            return true;
        }

        return argument is Call call && call.Function.Name.EndsWith("range", StringComparison.Ordinal);
    }
}
