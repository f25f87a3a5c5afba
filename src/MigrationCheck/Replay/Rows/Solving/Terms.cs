using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>Builds terms, working out at once what needs no search.</summary>
internal static class Terms
{
    /// <summary>Past this size a term is replaced by an unknown, which keeps every question quick.</summary>
    private const int MaxSize = 2000;

    private static readonly SqlType Boolean = SqlType.Builtin("bool");

    /// <summary>A value about which nothing is known.</summary>
    public static Term Guess() => new Unknown(ownNull: true) { IsGuess = true };

    public static Term NonNull() => new Unknown(ownNull: false);

    /// <summary>A condition that may be true or false.</summary>
    public static Term Maybe() => new Unknown(ownNull: false) { Type = Boolean };

    public static Term IsNull(Term value) =>
        value == Constant.Null ? Constant.True
        : value.MayBeNull ? new IsNull(value)
        : Constant.False;

    public static Term IsNotNull(Term value) => Not(IsNull(value));

    public static Term IsTrue(Term value) => value.MayBeNull ? If(value, Constant.True, Constant.False) : value;

    public static Term IsNotTrue(Term value) => Not(IsTrue(value));

    public static Term IsNotFalse(Term value) => IsNotTrue(Not(value));

    public static Term Not(Term value) =>
        value switch
        {
            Constant { Truth: { } truth } => Constant.Of(!truth),
            Constant { MayBeNull: true } => value,
            Not twice => twice.Parts[0],
            _ => new Not(value),
        };

    public static Term And(Term left, Term right) =>
        left == Constant.False || right == Constant.True ? left
        : right == Constant.False || left == Constant.True ? right
        : Bounded(new And(left, right));

    public static Term Or(Term left, Term right) => Not(And(Not(left), Not(right)));

    public static Term All(IEnumerable<Term> conditions) => conditions.Aggregate((Term)Constant.True, And);

    public static Term Any(IEnumerable<Term> conditions) => conditions.Aggregate((Term)Constant.False, Or);

    public static Term If(Term condition, Term then, Term otherwise)
    {
        if (condition is Constant || then == otherwise)
        {
            return condition is Constant { Truth: true } ? then : otherwise;
        }

        var otherwiseMayBeNull = otherwise.MayBeNull && !(condition is IsNull test && test.Parts[0] == otherwise);
        return Bounded(new Choice(condition, then, otherwise, then.MayBeNull || otherwiseMayBeNull));
    }

    /// <summary>
    /// A value from the row of a join, or another when there is none. Where a row surely exists the arbitrary one is taken to match,
    /// so the case that it does not cannot arise, and must not bring in a NULL.
    /// </summary>
    public static Term IfFound(Term matches, Term surelyMatches, Term value, Term otherwise) =>
        If(
            matches,
            value,
            surelyMatches == Constant.False ? otherwise : If(surelyMatches, Coalesce(value, NonNull()), otherwise)
        );

    public static Term Coalesce(Term first, Term second) => If(IsNull(first), second, first);

    /// <summary>Null when the comparison depends on a collation, or on two unknown values.</summary>
    public static Term? Compare(Term left, Term right, int sign)
    {
        if (left == Constant.Null || right == Constant.Null)
        {
            return Constant.Null;
        }

        return (left, right) switch
        {
            (not Constant, Constant constant) when IsComparable(constant, sign) => new Comparison(left, constant, sign),
            (Constant, not Constant) => Compare(right, left, -sign),
            (Constant a, Constant b) when IsComparable(a, sign) || IsComparable(b, sign) => Constant.Of(
                Math.Sign(a.CompareTo(b)) == sign
            ),
            _ when left == right => If(IsNull(left), Constant.Null, Constant.Of(sign == 0)),
            _ => null,
        };
    }

    /// <summary>How many of the conditions are true.</summary>
    public static Term Count(IEnumerable<Term> conditions)
    {
        Term[] open = [.. conditions.Select(IsTrue).Where(condition => condition != Constant.False)];
        return Array.TrueForAll(open, condition => condition == Constant.True)
            ? Constant.Of(open.Length)
            : Bounded(new Tally(open));
    }

    /// <summary>The sum of two values that are each one of a few numbers, as when conditions are counted; otherwise null.</summary>
    public static Term? Add(Term left, Term right) =>
        (left, right) switch
        {
            _ when Counted(left) is { } first && Counted(right) is { } second => Count([.. first, .. second]),
            _ when left.Size * right.Size > MaxSize * 4 => null,
            (
                Constant { Value.Kind: LiteralKind.Number, Number: > -1e9m and < 1e9m and { } a },
                Constant { Value.Kind: LiteralKind.Number, Number: > -1e9m and < 1e9m and { } b }
            ) => Constant.Of(a + b),
            (Choice choice, _) => Add(choice.Then, right) is { } then && Add(choice.Otherwise, right) is { } otherwise
                ? If(choice.Condition, then, otherwise)
                : null,
            (Constant, Choice) => Add(right, left),
            _ => null,
        };

    /// <summary>The columns in which the value also occurs, unless it is NULL.</summary>
    public static IReadOnlyList<ColumnContent> OccursIn(Term value) =>
        value switch
        {
            Unknown unknown => unknown.OccursIn,
            Choice choice when choice.Then == Constant.Null || choice.Otherwise == Constant.Null => OccursIn(
                choice.Then == Constant.Null ? choice.Otherwise : choice.Then
            ),
            Choice choice => [.. OccursIn(choice.Then).Intersect(OccursIn(choice.Otherwise))],
            _ => [],
        };

    /// <summary>Whether two terms are built alike from the same unknowns.</summary>
    public static bool AreSame(Term a, Term b) =>
        a == b
        || (a, b) switch
        {
            (Constant first, Constant second) => first.Value == second.Value,
            (Unknown, _) => false,
            (Comparison first, Comparison second)
                when first.Sign != second.Sign || first.Constant.Value != second.Constant.Value => false,
            _ => a.GetType() == b.GetType()
                && a.Size == b.Size
                && a.Parts.Zip(b.Parts).All(pair => AreSame(pair.First, pair.Second)),
        };

    public static Term Bounded(Term term) =>
        term.Size <= MaxSize ? term : new Unknown(term.MayBeNull) { IsGuess = true };

    private static Term[]? Counted(Term value) =>
        value switch
        {
            Tally tally => tally.Parts,
            Constant { Value.Kind: LiteralKind.Number, Number: 0 or 1 } one => [Constant.Of(one.Number == 1)],
            Choice
            {
                Then: Constant { Value: { Kind: LiteralKind.Number, Value: "1" } },
                Otherwise: Constant { Value: { Kind: LiteralKind.Number, Value: "0" } }
            } choice => [choice.Condition],
            _ => null,
        };

    private static bool IsComparable(Constant constant, int sign) =>
        sign == 0 || (constant.Value.Kind == LiteralKind.Number && constant.Number is not null);
}
