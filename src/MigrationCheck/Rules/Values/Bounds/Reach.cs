using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>The rows for which an expression is worked out: those that pass the WHERE and CASE around it.</summary>
/// <param name="Condition">True in these rows.</param>
/// <param name="Facts">What constraints and earlier statements guarantee in every row.</param>
internal sealed record Reach(Term Condition, IReadOnlyList<Term> Facts)
{
    public static Reach Everywhere => new(Constant.True, []);

    /// <summary>The comparisons and calls in the condition and the facts, by the value that they are about.</summary>
    private Dictionary<Term, List<Term>> Tests => field ??= FindTests();

    public Reach Where(Term condition) => new(Terms.And(Condition, Terms.IsTrue(condition)), Facts);

    public Reach Unless(Term condition) => Where(Terms.IsNotTrue(condition));

    public Reach Knowing(IEnumerable<Term> facts) => new(Condition, [.. Facts, .. facts]);

    public bool Allows(Term goal) => Solver.IsPossible(Terms.And(goal, Condition), Facts);

    /// <summary>Whether a test is true in all of these rows in which the value is not NULL.</summary>
    public bool Ensures(Term test, Term value) => !Allows(Terms.And(Terms.IsNotNull(value), Terms.IsNotTrue(test)));

    public List<Term> TestsOf(Term value) => Tests.GetValueOrDefault(value) ?? [];

    /// <summary>The constants that a value is compared with, also as a part of a choice.</summary>
    public List<Constant> ConstantsMetBy(Term value) =>
        [.. TestsOf(value).OfType<Comparison>().Select(test => test.Constant).DistinctBy(constant => constant.Value)];

    private static void FileUnderItsSubjects(Term test, Dictionary<Term, List<Term>> tests)
    {
        switch (test)
        {
            case Comparison comparison:
                FileUnderEachSide(comparison.Operand, test, tests);
                break;
            case IsNull nullTest:
                FileUnderEachSide(nullTest.Operand, test, tests);
                break;
            case Unknown { Call.Arguments: [var first, ..] }:
                FileUnder(first, test, tests);
                break;
        }
    }

    private static void FileUnderEachSide(Term value, Term test, Dictionary<Term, List<Term>> tests)
    {
        FileUnder(value, test, tests);
        if (value is Choice choice)
        {
            FileUnderEachSide(choice.Then, test, tests);
            FileUnderEachSide(choice.Otherwise, test, tests);
        }
    }

    private static void FileUnder(Term subject, Term test, Dictionary<Term, List<Term>> tests)
    {
        if (!tests.TryGetValue(subject, out var ofSubject))
        {
            ofSubject = [];
            tests[subject] = ofSubject;
        }

        ofSubject.Add(test);
    }

    private Dictionary<Term, List<Term>> FindTests()
    {
        var tests = new Dictionary<Term, List<Term>>();
        List<Term> found = [Condition, .. Facts];
        HashSet<Term> seen = [.. found];
        for (var next = 0; next < found.Count; next++)
        {
            FileUnderItsSubjects(found[next], tests);
            foreach (var part in found[next].Parts)
            {
                if (seen.Add(part))
                {
                    found.Add(part);
                }
            }
        }

        return tests;
    }
}
