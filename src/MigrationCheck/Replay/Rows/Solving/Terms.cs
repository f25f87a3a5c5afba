using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>Builds terms, working out at once what needs no search. The logic is SQL's, with NULL.</summary>
internal static class Terms
{
    /// <summary>Past this size a term is replaced by an unknown, which keeps every question quick.</summary>
    private const int MaxSize = 2000;

    /// <summary>A sum of choices has a case for each pair of their cases, so the product of sizes is limited.</summary>
    private const int MaxSizeOfSum = MaxSize * 4;

    /// <summary>Only numbers of a smaller magnitude are added, so that no sum overflows.</summary>
    private const decimal SummandLimit = 1e9m;

    private static readonly SqlType Boolean = SqlType.Builtin("bool");

    /// <summary>A value about which nothing is known.</summary>
    public static Term Guess() => new Unknown(ownNull: true) { IsGuess = true };

    /// <summary>A value about which nothing is known but that it is not NULL.</summary>
    public static Term NonNull() => new Unknown(ownNull: false);

    /// <summary>A value that is not NULL and differs in every row, like <c>gen_random_uuid()</c>.</summary>
    public static Term Fresh() => new Unknown(ownNull: false) { IsFresh = true };

    /// <summary>A number that is not NULL and differs in every row, like <c>nextval('s')</c>.</summary>
    public static Term Counter() => new Unknown(ownNull: false) { IsFresh = true, IsCounter = true };

    /// <summary>A condition that may be true or false.</summary>
    public static Term Maybe() => new Unknown(ownNull: false) { Type = Boolean };

    public static Term IsNull(Term value)
    {
        if (value == Constant.Null)
        {
            return Constant.True;
        }

        return value.MayBeNull ? new IsNull(value) : Constant.False;
    }

    public static Term IsNotNull(Term value) => Not(IsNull(value));

    /// <summary>SQL's <c>value IS TRUE</c>, which is what WHERE asks of a row.</summary>
    public static Term IsTrue(Term value) => value.MayBeNull ? If(value, Constant.True, Constant.False) : value;

    public static Term IsNotTrue(Term value) => Not(IsTrue(value));

    /// <summary>SQL's <c>value IS NOT FALSE</c>, which is what a CHECK asks of a row.</summary>
    public static Term IsNotFalse(Term value) => IsNotTrue(Not(value));

    public static Term Not(Term value) =>
        value switch
        {
            Constant { Truth: { } truth } => Constant.Of(!truth),
            Constant { MayBeNull: true } => value,
            Not negation => negation.Operand,
            _ => new Not(value),
        };

    public static Term And(Term left, Term right)
    {
        if (left == Constant.False || right == Constant.True)
        {
            return left;
        }

        if (right == Constant.False || left == Constant.True)
        {
            return right;
        }

        return Bounded(new And(left, right));
    }

    public static Term Or(Term left, Term right) => Not(And(Not(left), Not(right)));

    public static Term All(IEnumerable<Term> conditions) => conditions.Aggregate((Term)Constant.True, And);

    public static Term Any(IEnumerable<Term> conditions) => conditions.Aggregate((Term)Constant.False, Or);

    /// <summary>SQL's <c>CASE WHEN condition THEN then ELSE otherwise END</c>.</summary>
    public static Term If(Term condition, Term then, Term otherwise)
    {
        if (condition is Constant constant)
        {
            return constant.Truth == true ? then : otherwise;
        }

        if (then == otherwise)
        {
            return then;
        }

        // In CASE WHEN a IS NULL THEN 0 ELSE a END, the second a cannot be NULL.
        var catchesNull = condition is IsNull test && test.Operand == otherwise;
        var mayBeNull = then.MayBeNull || (otherwise.MayBeNull && !catchesNull);
        return Bounded(new Choice(condition, then, otherwise, mayBeNull));
    }

    /// <summary>SQL's <c>CASE WHEN input IS NULL THEN NULL ELSE result END</c>.</summary>
    public static Term UnlessNull(Term input, Term result) => If(IsNull(input), Constant.Null, result);

    /// <summary>
    /// A value from the row that a join finds, or another value when it finds none. For example,
    /// <c>(SELECT name FROM users WHERE id = user_id)</c> is the user's name, or else NULL.
    /// </summary>
    /// <param name="matches">True when the arbitrary row, from which the value comes, satisfies the join.</param>
    /// <param name="surelyMatches">True when some particular row is known to satisfy it.</param>
    public static Term IfFound(Term matches, Term surelyMatches, Term value, Term otherwise)
    {
        if (surelyMatches == Constant.False)
        {
            return If(matches, value, otherwise);
        }

        // Where a row surely exists, the arbitrary row is taken to be one that matches. The case that it does not match
        // cannot arise then, and must not bring in a NULL.
        var withoutMatch = If(surelyMatches, Coalesce(value, NonNull()), otherwise);
        return If(matches, value, withoutMatch);
    }

    public static Term Coalesce(Term first, Term second) => If(IsNull(first), second, first);

    /// <summary>
    /// Compares two values. Returns null when the result depends on a collation, as in <c>name &lt; 'm'</c>, or on two
    /// unknown values. <see cref="FunctionTerms.Compare"/> has a term for those too.
    /// </summary>
    /// <param name="sign">The <see cref="Ordering"/> for which the comparison is true.</param>
    public static Term? Compare(Term left, Term right, int sign)
    {
        if (left == Constant.Null || right == Constant.Null)
        {
            return Constant.Null;
        }

        switch (left, right)
        {
            case (not Constant, Constant constant) when IsComparable(constant, sign):
                return new Comparison(left, constant, sign);
            case (Constant, not Constant):
                return Compare(right, left, -sign);
            case (Constant first, Constant second) when IsComparable(first, sign) || IsComparable(second, sign):
                return Constant.Of(Math.Sign(first.CompareTo(second)) == sign);
            default:
                return left == right ? UnlessNull(left, Constant.Of(sign == Ordering.Equal)) : null;
        }
    }

    /// <summary>How many of the conditions are true.</summary>
    public static Term Count(IEnumerable<Term> conditions)
    {
        Term[] mayBeTrue = [.. conditions.Select(IsTrue).Where(condition => condition != Constant.False)];
        var allAreTrue = Array.TrueForAll(mayBeTrue, condition => condition == Constant.True);
        return allAreTrue ? Constant.Of(mayBeTrue.Length) : Bounded(new Tally(mayBeTrue));
    }

    /// <summary>
    /// The sum of two values that are each one of a few numbers, as in <c>(a IS NULL)::int + (b IS NULL)::int</c>.
    /// Returns null for any other sum.
    /// </summary>
    public static Term? Add(Term left, Term right)
    {
        if (CountedConditions(left) is { } first && CountedConditions(right) is { } second)
        {
            return Count([.. first, .. second]);
        }

        if (left.Size * right.Size > MaxSizeOfSum)
        {
            return null;
        }

        if (AsSummand(left) is { } leftNumber && AsSummand(right) is { } rightNumber)
        {
            return Constant.Of(leftNumber + rightNumber);
        }

        return (left, right) switch
        {
            (Choice choice, _) => AddToEachSide(choice, right),
            (Constant, Choice) => Add(right, left),
            _ => null,
        };
    }

    /// <summary>The columns in which the value also occurs, unless it is NULL.</summary>
    public static IReadOnlyList<ColumnContent> OccursIn(Term value) =>
        value switch
        {
            Unknown unknown => unknown.OccursIn,
            Choice choice when choice.Then == Constant.Null => OccursIn(choice.Otherwise),
            Choice choice when choice.Otherwise == Constant.Null => OccursIn(choice.Then),
            Choice choice => [.. OccursIn(choice.Then).Intersect(OccursIn(choice.Otherwise))],
            _ => [],
        };

    /// <summary>Whether two terms are built alike from the same unknowns.</summary>
    public static bool AreSame(Term one, Term other)
    {
        if (one == other)
        {
            return true;
        }

        return (one, other) switch
        {
            (Constant first, Constant second) => first.Value == second.Value,
            (Unknown, _) => false,
            (Comparison first, Comparison second) => HaveSameTest(first, second) && HaveSameParts(first, second),
            _ => one.GetType() == other.GetType() && HaveSameParts(one, other),
        };
    }

    /// <summary>The term itself, or an unknown in its place if it has grown too large.</summary>
    public static Term Bounded(Term term) =>
        term.Size <= MaxSize ? term : new Unknown(ownNull: term.MayBeNull) { IsGuess = true };

    private static bool HaveSameTest(Comparison one, Comparison other) =>
        one.Sign == other.Sign && one.Constant.Value == other.Constant.Value;

    private static bool HaveSameParts(Term one, Term other) =>
        one.Size == other.Size && one.Parts.Zip(other.Parts).All(pair => AreSame(pair.First, pair.Second));

    /// <summary>The conditions that a value counts, if any. <c>CASE WHEN a THEN 1 ELSE 0 END</c> counts a.</summary>
    private static Term[]? CountedConditions(Term value) =>
        value switch
        {
            Tally tally => tally.Parts,
            Constant { Value.Kind: LiteralKind.Number, Number: 0 } => [Constant.False],
            Constant { Value.Kind: LiteralKind.Number, Number: 1 } => [Constant.True],
            Choice choice when IsNumber(choice.Then, "1") && IsNumber(choice.Otherwise, "0") => [choice.Condition],
            _ => null,
        };

    private static bool IsNumber(Term value, string digits) =>
        value is Constant { Value.Kind: LiteralKind.Number } constant && constant.Value.Value == digits;

    private static decimal? AsSummand(Term value) =>
        value is Constant { Value.Kind: LiteralKind.Number, Number: > -SummandLimit and < SummandLimit } constant
            ? constant.Number
            : null;

    private static Term? AddToEachSide(Choice choice, Term summand) =>
        Add(choice.Then, summand) is { } then && Add(choice.Otherwise, summand) is { } otherwise
            ? If(choice.Condition, then, otherwise)
            : null;

    /// <summary>Any constant can be tested for equality, but only numbers are ordered without a collation.</summary>
    private static bool IsComparable(Constant constant, int sign) =>
        sign == Ordering.Equal || constant is { Value.Kind: LiteralKind.Number, Number: not null };
}
