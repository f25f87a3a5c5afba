using System.Runtime.InteropServices;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>
/// Searches for a row in which a condition is true. Terms only compare unknowns with constants, so it is enough to try
/// NULL, those constants, and a value on each side of them. When the search takes too long, the answer is "possible".
/// </summary>
/// <example>
/// Under the fact <c>age &gt;= 18</c>, the goal <c>age &lt; 10</c> is impossible: none of NULL, 9, 10, 11, 17, 18 and
/// 19 makes both true.
/// </example>
internal sealed class Solver
{
    private const int MaxSteps = 200_000;

    private readonly Dictionary<long, List<Constant>> _comparedWith = [];
    private readonly HashSet<(long Id, Literal Value)> _notedComparisons = [];

    // The row that is being tried, as far as it has been filled in, by the ids of the unknowns.
    private readonly Dictionary<long, Constant> _chosen = [];

    // The first unknown without a chosen value that the evaluation of the current condition came across.
    private Unknown? _firstMissing;
    private int _steps;

    private Solver() { }

    /// <summary>Whether some row makes the goal true. Only the answer "no" is a proof.</summary>
    /// <param name="facts">Conditions that are true in every row.</param>
    public static bool IsPossible(Term goal, IEnumerable<Term> facts)
    {
        if (goal is Constant { Truth: not true })
        {
            return false;
        }

        var solver = new Solver();
        var conditions = GoalWithRelatedFacts(goal, facts);
        foreach (var condition in conditions)
        {
            solver.CollectConstants(condition, comparedWith: Constant.True);
        }

        return solver.Search(conditions);
    }

    /// <summary>
    /// The goal and the facts that share unknowns with it, directly or through other facts. Leaving the rest out can
    /// only allow more rows.
    /// </summary>
    private static List<Term> GoalWithRelatedFacts(Term goal, IEnumerable<Term> facts)
    {
        List<Term> related = [goal];
        var relatedUnknowns = UnknownsOf(goal);
        var remaining = facts.Where(fact => fact != Constant.True).ToList();
        while (true)
        {
            var next = remaining.FindIndex(fact => !fact.HasUnknown || Mentions(fact, relatedUnknowns));
            if (next < 0)
            {
                return related;
            }

            related.Add(remaining[next]);
            AddUnknowns(remaining[next], relatedUnknowns);
            remaining.RemoveAt(next);
        }
    }

    private static bool Mentions(Term term, HashSet<Term> unknowns)
    {
        if (term is Unknown && unknowns.Contains(term))
        {
            return true;
        }

        foreach (var part in term.Parts)
        {
            if (part.HasUnknown && Mentions(part, unknowns))
            {
                return true;
            }
        }

        return false;
    }

    private static HashSet<Term> UnknownsOf(Term term)
    {
        HashSet<Term> found = [];
        AddUnknowns(term, found);
        return found;
    }

    private static void AddUnknowns(Term term, HashSet<Term> found)
    {
        if (term is Unknown && !found.Add(term))
        {
            return;
        }

        foreach (var part in term.Parts)
        {
            AddUnknowns(part, found);
        }
    }

    /// <summary>
    /// Notes which constants each unknown is compared with. In <c>CASE WHEN paid THEN tier ELSE plan END = 'pro'</c>,
    /// both <c>tier</c> and <c>plan</c> meet 'pro', and <c>paid</c>, being a condition, meets TRUE.
    /// </summary>
    /// <param name="comparedWith">The constant that the term's value meets, if any.</param>
    private void CollectConstants(Term term, Constant? comparedWith)
    {
        if (!term.HasUnknown)
        {
            return;
        }

        if (term is Unknown unknown && comparedWith is not null)
        {
            NoteComparison(unknown, comparedWith);
        }

        for (var position = 0; position < term.Parts.Length; position++)
        {
            var partComparedWith = term switch
            {
                Comparison comparison => comparison.Constant,
                Choice when position > 0 => comparedWith,
                Choice or And or Not or Tally => Constant.True,
                _ => null,
            };
            CollectConstants(term.Parts[position], partComparedWith);
        }
    }

    private void NoteComparison(Unknown unknown, Constant constant)
    {
        ref var constants = ref CollectionsMarshal.GetValueRefOrAddDefault(_comparedWith, unknown.Id, out _);
        constants ??= [];

        // The first test is only a shortcut, for the usual case of a condition that meets TRUE again.
        var isLastNoted = constants is [.., var last] && last == constant;
        var isNoted = isLastNoted || !_notedComparisons.Add((unknown.Id, constant.Value));
        if (!isNoted)
        {
            constants.Add(constant);
        }
    }

    /// <summary>Whether the values chosen so far can be completed to a row that makes every condition true.</summary>
    private bool Search(List<Term> conditions)
    {
        Unknown? nextToChoose = null;
        foreach (var condition in conditions)
        {
            _firstMissing = null;
            var value = Evaluate(condition);
            if (value is null)
            {
                nextToChoose ??= _firstMissing;
            }
            else if (value.Truth != true)
            {
                return false;
            }
        }

        if (nextToChoose is null || _steps > MaxSteps)
        {
            return true;
        }

        foreach (var candidate in CandidatesFor(nextToChoose))
        {
            _chosen[nextToChoose.Id] = candidate;
            if (Search(conditions))
            {
                return true;
            }
        }

        _chosen.Remove(nextToChoose.Id);
        return false;
    }

    private IEnumerable<Constant> CandidatesFor(Unknown unknown)
    {
        var values = CandidateValues.For(unknown, _comparedWith.GetValueOrDefault(unknown.Id) ?? []);
        return unknown.OwnNull ? values.Prepend(Constant.Null) : values;
    }

    /// <summary>
    /// The term's value in the row that is being tried. Here and in the methods below, null means that it depends on an
    /// unknown that has not been chosen yet. SQL's NULL is <see cref="Constant.Null"/>.
    /// </summary>
    private Constant? Evaluate(Term term)
    {
        _steps++;
        return term switch
        {
            Constant constant => constant,
            Unknown unknown => EvaluateUnknown(unknown),
            IsNull test => EvaluateIsNull(test.Operand),
            Not negation => EvaluateNot(negation),
            And conjunction => EvaluateAnd(conjunction),
            Choice choice => EvaluateChoice(choice),
            Tally tally => EvaluateTally(tally),
            Comparison comparison => EvaluateComparison(comparison),
            _ => null,
        };
    }

    private Constant? EvaluateUnknown(Unknown unknown)
    {
        foreach (var argument in unknown.Parts)
        {
            var argumentIsNull = EvaluateIsNull(argument);
            if (argumentIsNull is null)
            {
                return null;
            }

            if (argumentIsNull == Constant.True)
            {
                return Constant.Null;
            }
        }

        if (_chosen.TryGetValue(unknown.Id, out var value))
        {
            return value;
        }

        _firstMissing ??= unknown;
        return null;
    }

    private Constant? EvaluateIsNull(Term operand)
    {
        if (!operand.MayBeNull)
        {
            return Constant.False;
        }

        // Where the form says when a term is NULL, no value has to be chosen for it.
        if (operand is Choice choice)
        {
            var condition = Evaluate(choice.Condition);
            return condition is null ? null : EvaluateIsNull(choice.Side(condition.Truth == true));
        }

        if (operand is Unknown { OwnNull: false })
        {
            return EvaluateAnyIsNull(operand.Parts);
        }

        return Evaluate(operand) is { } value ? Constant.Of(value.MayBeNull) : null;
    }

    private Constant? EvaluateAnyIsNull(Term[] arguments)
    {
        foreach (var argument in arguments)
        {
            _steps++;
            var isNull = EvaluateIsNull(argument);
            if (isNull != Constant.False)
            {
                return isNull;
            }
        }

        return Constant.False;
    }

    private Constant? EvaluateNot(Not negation) =>
        Evaluate(negation.Operand) switch
        {
            null => null,
            { Truth: { } truth } => Constant.Of(!truth),
            _ => Constant.Null,
        };

    /// <summary>One false side decides, even while the other side is still open.</summary>
    private Constant? EvaluateAnd(And conjunction)
    {
        var missingBefore = _firstMissing;
        var left = Evaluate(conjunction.Left);
        if (left is { Truth: false })
        {
            return Constant.False;
        }

        var right = Evaluate(conjunction.Right);
        if (right is { Truth: false })
        {
            // What the left side still lacks no longer matters, and trying values for it would only repeat the search.
            _firstMissing = missingBefore;
            return Constant.False;
        }

        if (left is null || right is null)
        {
            return null;
        }

        return left.Truth == true && right.Truth == true ? Constant.True : Constant.Null;
    }

    private Constant? EvaluateChoice(Choice choice)
    {
        var condition = Evaluate(choice.Condition);
        return condition is null ? null : Evaluate(choice.Side(condition.Truth == true));
    }

    private Constant? EvaluateTally(Tally tally)
    {
        var (least, most) = BoundsOf(tally);
        return least == most ? Constant.Of(least) : null;
    }

    private Constant? EvaluateComparison(Comparison comparison)
    {
        if (comparison is { Operand: Tally tally, Constant.Number: { } number })
        {
            return CompareTally(tally, number, comparison.Sign);
        }

        var value = Evaluate(comparison.Operand);
        if (value is null || value.MayBeNull)
        {
            return value;
        }

        return Constant.Of(Math.Sign(value.CompareTo(comparison.Constant)) == comparison.Sign);
    }

    /// <summary>
    /// Decides as early as the bounds allow. <c>num_nonnulls(a, b, c, ...) = 1</c> is false once two columns have
    /// values, so the combinations of the other columns need not be tried.
    /// </summary>
    private Constant? CompareTally(Tally tally, decimal number, int sign)
    {
        var (least, most) = BoundsOf(tally);
        var lowestSign = Math.Sign(least - number);
        var highestSign = Math.Sign(most - number);
        if (sign < lowestSign || sign > highestSign)
        {
            return Constant.False;
        }

        return lowestSign == highestSign ? Constant.True : null;
    }

    /// <summary>How many conditions are true already, and how many can still be true in the end.</summary>
    private (int Least, int Most) BoundsOf(Tally tally)
    {
        var trueCount = 0;
        var openCount = 0;
        foreach (var condition in tally.Parts)
        {
            var value = Evaluate(condition);
            if (value is null)
            {
                openCount++;
            }
            else if (value.Truth == true)
            {
                trueCount++;
            }
        }

        return (trueCount, trueCount + openCount);
    }
}
