using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>The rows for which an expression is worked out: those that pass the WHERE and CASE around it.</summary>
/// <param name="Condition">True in these rows.</param>
/// <param name="Facts">What constraints and earlier statements guarantee in every row.</param>
internal sealed record Reach(Term Condition, IReadOnlyList<Term> Facts)
{
    public static Reach Everywhere => new(Constant.True, []);

    /// <summary>The comparisons and calls in the condition and the facts, by the value that they are about.</summary>
    private ILookup<Term, Term> Tests => field ??= FindTests();

    public Reach Where(Term condition) => new(Terms.And(Condition, Terms.IsTrue(condition)), Facts);

    public Reach Unless(Term condition) => Where(Terms.IsNotTrue(condition));

    public Reach Knowing(IEnumerable<Term> facts) => new(Condition, [.. Facts, .. facts]);

    public bool Allows(Term goal) => Solver.IsPossible(Terms.And(goal, Condition), Facts);

    /// <summary>Whether a test is true in all of these rows in which the value is not NULL.</summary>
    public bool Ensures(Term test, Term value) => !Allows(Terms.And(Terms.IsNotNull(value), Terms.IsNotTrue(test)));

    public IEnumerable<Term> TestsOf(Term value) => Tests[value];

    /// <summary>The constants that a value is compared with, also as a part of a choice.</summary>
    public List<Constant> ConstantsMetBy(Term value) =>
        [.. Tests[value].OfType<Comparison>().Select(test => test.Constant).DistinctBy(constant => constant.Value)];

    private static List<Term> SubjectsOf(Term test) =>
        test switch
        {
            Comparison comparison => SidesOf(comparison.Operand),
            IsNull nullTest => SidesOf(nullTest.Operand),
            Unknown { Call.Arguments: [var first, ..] } => [first],
            _ => [],
        };

    private static List<Term> SidesOf(Term value)
    {
        List<Term> sides = [];
        Add(value);
        return sides;

        void Add(Term side)
        {
            sides.Add(side);
            if (side is Choice choice)
            {
                Add(choice.Then);
                Add(choice.Otherwise);
            }
        }
    }

    private ILookup<Term, Term> FindTests()
    {
        List<Term> found = [Condition, .. Facts];
        HashSet<Term> seen = [.. found];
        for (var next = 0; next < found.Count; next++)
        {
            found.AddRange(found[next].Parts.Where(seen.Add));
        }

        return found
            .SelectMany(test => SubjectsOf(test).Select(subject => (Subject: subject, Test: test)))
            .ToLookup(pair => pair.Subject, pair => pair.Test);
    }
}
