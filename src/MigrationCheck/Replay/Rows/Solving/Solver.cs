using System.Runtime.InteropServices;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>
/// Searches for a row in which a condition is true. Terms only compare unknowns with constants, so it is enough to try NULL,
/// those constants, and a value on each side of them. When the search takes too long, the answer is "possible".
/// </summary>
internal sealed class Solver
{
    private const int MaxSteps = 200_000;

    // Stands for any value that equals none of the constants.
    private static readonly Constant Other = Constant.Of("\0");

    private readonly Dictionary<Unknown, List<Constant>> _comparedWith = [];
    private readonly Dictionary<Unknown, Constant> _chosen = [];
    private readonly bool _trustGuesses;
    private Unknown? _needed;
    private int _steps;

    private Solver(bool trustGuesses) => _trustGuesses = trustGuesses;

    /// <param name="facts">Conditions that are true in every row.</param>
    /// <param name="trustGuesses">Take values about which nothing is known not to be NULL.</param>
    public static bool IsPossible(Term goal, IEnumerable<Term> facts, bool trustGuesses = false)
    {
        if (goal is Constant { Truth: not true })
        {
            return false;
        }

        var solver = new Solver(trustGuesses);
        var conditions = Related(goal, facts);
        conditions.ForEach(condition => solver.Collect(condition, Constant.True));
        return solver.Search(conditions);
    }

    /// <summary>The goal and the facts that share unknowns with it. Leaving the others out can only allow more rows.</summary>
    private static List<Term> Related(Term goal, IEnumerable<Term> facts)
    {
        List<Term> related = [goal];
        var unknowns = UnknownsOf(goal, []);
        var rest = facts
            .Where(fact => fact != Constant.True)
            .Select(fact => (Fact: fact, Unknowns: UnknownsOf(fact, [])))
            .ToList();
        while (
            rest.FindIndex(other => other.Unknowns.Count == 0 || other.Unknowns.Overlaps(unknowns))
                is >= 0
                    and var index
        )
        {
            related.Add(rest[index].Fact);
            unknowns.UnionWith(rest[index].Unknowns);
            rest.RemoveAt(index);
        }

        return related;
    }

    private static HashSet<Term> UnknownsOf(Term term, HashSet<Term> found)
    {
        if (term is not Unknown || found.Add(term))
        {
            foreach (var part in term.Parts)
            {
                UnknownsOf(part, found);
            }
        }

        return found;
    }

    /// <param name="comparedWith">The constant that the term's value meets, if any.</param>
    private void Collect(Term term, Constant? comparedWith)
    {
        if (term is Unknown unknown && comparedWith is not null)
        {
            Note(unknown, comparedWith);
        }

        for (var i = 0; i < term.Parts.Length; i++)
        {
            Collect(
                term.Parts[i],
                term switch
                {
                    Comparison comparison => comparison.Constant,
                    Choice when i > 0 => comparedWith,
                    Choice or And or Not or Tally => Constant.True,
                    _ => null,
                }
            );
        }
    }

    private void Note(Unknown unknown, Constant comparedWith)
    {
        var constants = CollectionsMarshal.GetValueRefOrAddDefault(_comparedWith, unknown, out _) ??= [];
        if (
            !constants.Contains(comparedWith)
            && !constants.Select(constant => constant.Value).Contains(comparedWith.Value)
        )
        {
            constants.Add(comparedWith);
        }
    }

    private bool Search(List<Term> conditions)
    {
        Unknown? next = null;
        foreach (var condition in conditions)
        {
            _needed = null;
            switch (Evaluate(condition))
            {
                case null:
                    next ??= _needed;
                    break;
                case { Truth: not true }:
                    return false;
            }
        }

        if (next is null || _steps > MaxSteps)
        {
            return true;
        }

        foreach (var candidate in Candidates(next))
        {
            _chosen[next] = candidate;
            if (Search(conditions))
            {
                return true;
            }
        }

        _chosen.Remove(next);
        return false;
    }

    private IEnumerable<Constant> Candidates(Unknown unknown)
    {
        var constants = _comparedWith.GetValueOrDefault(unknown) ?? [];
        var values =
            constants.Count == 0
                ? [Other]
                : unknown.Labels?.Select(Constant.Of)
                    ?? (
                        constants.Exists(constant => constant.Value.Kind == LiteralKind.Boolean)
                        || unknown.Type?.Name == "bool"
                            ? [Constant.True, Constant.False]
                        : constants.Exists(constant => constant.Value.Kind == LiteralKind.Number)
                            ? Around(constants, unknown.Type?.IsInteger == true)
                        : constants.Append(Other)
                    );
        return unknown.OwnNull && !(unknown.IsGuess && _trustGuesses) ? values.Prepend(Constant.Null) : values;
    }

    private static IEnumerable<Constant> Around(List<Constant> constants, bool integers)
    {
        const decimal Largest = 1e28m;
        var points = constants
            .Select(constant => constant.Number)
            .OfType<decimal>()
            .Select(point => Math.Clamp(point, -Largest, Largest))
            .Order()
            .ToList();
        var numbers = integers
            ? points.Select(Math.Floor).SelectMany(point => new[] { point - 1, point, point + 1 })
            : points
                .Concat(points.Zip(points.Skip(1), (a, b) => (a + b) / 2))
                .Concat(points.Take(1).Select(first => first - 1))
                .Concat(points.TakeLast(1).Select(last => last + 1));
        return numbers
            .Distinct()
            .Select(Constant.Of)
            .Concat(constants.Where(constant => constant.Number is null))
            .DefaultIfEmpty(Other);
    }

    /// <summary>Null while the value depends on an unknown that has not been chosen.</summary>
    private Constant? Evaluate(Term term)
    {
        _steps++;
        return term switch
        {
            Constant constant => constant,
            Unknown unknown => Evaluate(unknown),
            IsNull => Nullness(term.Parts[0]) is { } isNull ? Constant.Of(isNull) : null,
            Not => Evaluate(term.Parts[0]) is { } value
                ? value.Truth is { } truth
                    ? Constant.Of(!truth)
                    : Constant.Null
                : null,
            And => Both(term.Parts[0], term.Parts[1]),
            Choice choice => Evaluate(choice.Condition) is { } condition
                ? Evaluate(condition.Truth == true ? choice.Then : choice.Otherwise)
                : null,
            Tally tally => Bounds(tally) is var (least, most) && least == most ? Constant.Of(least) : null,
            Comparison { Parts: [Tally tally], Constant.Number: { } number } comparison => Compare(
                tally,
                number,
                comparison.Sign
            ),
            Comparison comparison => Evaluate(term.Parts[0]) is { } value
                ? value.MayBeNull
                    ? value
                    : Constant.Of(Math.Sign(value.CompareTo(comparison.Constant)) == comparison.Sign)
                : null,
            _ => null,
        };
    }

    private Constant? Evaluate(Unknown unknown)
    {
        foreach (var argument in unknown.Parts)
        {
            if (Nullness(argument) is not false and var isNull)
            {
                return isNull is null ? null : Constant.Null;
            }
        }

        var value = _chosen.GetValueOrDefault(unknown);
        _needed ??= value is null ? unknown : null;
        return value;
    }

    private (int Least, int Most) Bounds(Tally tally)
    {
        var (least, open) = (0, 0);
        foreach (var part in tally.Parts)
        {
            var value = Evaluate(part);
            least += value?.Truth == true ? 1 : 0;
            open += value is null ? 1 : 0;
        }

        return (least, least + open);
    }

    // Deciding as early as the bounds allow keeps "exactly one of twenty" from trying every combination.
    private Constant? Compare(Tally tally, decimal number, int sign)
    {
        var (least, most) = Bounds(tally);
        var (lowest, highest) = (Math.Sign(least - number), Math.Sign(most - number));
        return sign < lowest || sign > highest ? Constant.False
            : lowest == highest ? Constant.True
            : null;
    }

    private bool? Nullness(Term term) => term.MayBeNull ? Evaluate(term)?.MayBeNull : false;

    private Constant? Both(Term left, Term right)
    {
        var first = Evaluate(left);
        var second = first?.Truth == false ? first : Evaluate(right);
        return second?.Truth == false ? Constant.False
            : first is null || second is null ? null
            : first.Truth == true && second.Truth == true ? Constant.True
            : Constant.Null;
    }
}
