using System.Runtime.CompilerServices;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>
/// Takes two rows of one group to share a key, and works out what else they must then have in common. After
/// <c>UPDATE users SET slug = 'user-' || id</c>, two rows with the same <c>slug</c> have the same <c>id</c>. The
/// primary key forbids that, so they are one row, and <c>slug</c> is unique.
/// </summary>
/// <param name="IsPossible">Whether a row of the group can make a condition true.</param>
/// <param name="Key">The values that the two rows share.</param>
/// <param name="TrueInBoth">What is true in both rows.</param>
internal sealed record Agreement(Func<Term, bool> IsPossible, IReadOnlyList<Term> Key, Term TrueInBoth)
{
    private const int MaxSplits = 32;

    /// <summary>A larger term is not taken apart to see whether the rows agree on it.</summary>
    private const int MaxSize = 200;

    // The cases that this one is split into share the counter, so that the limit is on all of them together.
    private readonly StrongBox<int> _splits = new();

    /// <summary>Whether the two must be one row, given keys that no two rows share.</summary>
    public bool IsOneRow(IReadOnlyList<UniqueKey> knownKeys)
    {
        if (!IsPossible(TrueInBoth))
        {
            return true;
        }

        var shared = SharedValues();
        if (shared.Exists(value => value is Unknown { IsFresh: true }))
        {
            return true;
        }

        foreach (var key in knownKeys)
        {
            if (SettlesCoveredRows(key, shared))
            {
                // The rows that the key does not cover, such as those with a NULL in it, are left to the other keys.
                var uncovered = Where(Terms.IsNotTrue(key.Covers));
                return uncovered.IsOneRow([.. knownKeys.Where(other => !ReferenceEquals(other, key))]);
            }
        }

        return IsOneRowInEachCase(knownKeys, shared);
    }

    /// <summary>Whether the value is one of the key's, or can be read back from one.</summary>
    public bool Shares(Term value) => SharedValues().Exists(other => Terms.AreSame(other, value));

    /// <summary>Whether a known key covers both rows or neither, and they agree on it if it covers them.</summary>
    private bool SettlesCoveredRows(UniqueKey key, List<Term> shared)
    {
        var covered = Where(key.Covers);
        var sharedIfCovered = covered.SharedValues();
        return key.Values.All(value => covered.AgreeOn(value, sharedIfCovered)) && AgreeOn(key.Covers, shared);
    }

    /// <summary>
    /// Splits on a choice in which both rows must take the same side. Two rows that share
    /// <c>coalesce(token, gen_random_uuid())</c> either both had a token, or both had none.
    /// </summary>
    private bool IsOneRowInEachCase(IReadOnlyList<UniqueKey> knownKeys, List<Term> shared)
    {
        if (_splits.Value >= MaxSplits)
        {
            return false;
        }

        _splits.Value++;
        var split = shared.OfType<Choice>().FirstOrDefault(choice => CanSplitOn(choice, shared));
        if (split is null)
        {
            return false;
        }

        return Where(split.Condition).IsOneRow(knownKeys)
            && Where(Terms.IsNotTrue(split.Condition)).IsOneRow(knownKeys);
    }

    private bool CanSplitOn(Choice choice, List<Term> shared)
    {
        var isUndecided = Decide(choice.Condition) is null;
        return isUndecided && (SidesNeverMeet(choice) || AgreeOn(choice.Condition, shared));
    }

    /// <summary>Whether no row that takes one side of a choice can equal a row that takes the other.</summary>
    private static bool SidesNeverMeet(Choice choice) =>
        NeverEquals(choice.Then, choice.Otherwise) || NeverEquals(choice.Otherwise, choice.Then);

    private static bool NeverEquals(Term one, Term other)
    {
        if (Uniqueness.IsFresh(one))
        {
            return true;
        }

        return (one, other) switch
        {
            (Constant { MayBeNull: true }, _) => !other.MayBeNull,
            (Constant first, Constant second) => second.MayBeNull || first.CompareTo(second) != 0,
            (Constant, Choice choice) => NeverEquals(one, choice.Then) && NeverEquals(one, choice.Otherwise),

            // In coalesce(team_id::text, ''), no number or UUID is spelled as the empty text.
            (Constant { Value.Value: "" }, Unknown { Type: { } type }) => type.IsNumeric || type.Name == "uuid",
            _ => false,
        };
    }

    /// <summary>The case in which a condition is true in both rows.</summary>
    private Agreement Where(Term condition) => this with { TrueInBoth = Terms.And(TrueInBoth, condition) };

    /// <summary>Whether a condition must be true in both rows.</summary>
    private bool Holds(Term condition) => !IsPossible(Terms.And(TrueInBoth, Terms.IsNotTrue(condition)));

    /// <summary>True if a condition must be true in both rows, false if it cannot be, and otherwise null.</summary>
    private bool? Decide(Term condition)
    {
        if (Holds(condition))
        {
            return true;
        }

        return Holds(Terms.IsNotTrue(condition)) ? false : null;
    }

    /// <summary>The side of a choice that both rows are known to take, if any.</summary>
    private Term? SideTaken(Choice choice) => Decide(choice.Condition) is { } isTrue ? choice.Side(isTrue) : null;

    /// <summary>The key's values, and those that can be read back from them.</summary>
    private List<Term> SharedValues()
    {
        var shared = new List<Term>();
        foreach (var keyValue in Key)
        {
            for (var value = keyValue; value is not null; value = ReadBack(value))
            {
                shared.Add(value);
            }
        }

        return shared;
    }

    /// <summary>What this value gives away, as <c>'user-' || id</c> gives away <c>id</c>.</summary>
    private Term? ReadBack(Term value) =>
        value switch
        {
            Unknown unknown => unknown.Preserves,
            Choice choice => SideTaken(choice),
            _ => null,
        };

    /// <summary>Whether both rows have the same value here.</summary>
    private bool AgreeOn(Term value, List<Term> shared)
    {
        if (value is Constant || shared.Exists(other => Terms.AreSame(other, value)))
        {
            return true;
        }

        if (value.Size > MaxSize)
        {
            return false;
        }

        if (value is Choice choice && SideTaken(choice) is { } side)
        {
            return AgreeOn(side, shared);
        }

        if (value is Unknown unknown)
        {
            // Rows that agree on email also agree on lower(email).
            return IsPinned(unknown) || (unknown.Call is { } call && AgreeOnAll(call.Arguments, shared));
        }

        if (AgreeOnAll(value.Parts, shared))
        {
            return true;
        }

        var isCondition = value is not (Choice or Tally);
        return isCondition && (Holds(value) || Holds(Terms.Not(value)));
    }

    private bool AgreeOnAll(Term[] values, List<Term> shared) => values.All(value => AgreeOn(value, shared));

    /// <summary>
    /// Whether what is true in both rows leaves an unknown just one value, as <c>WHERE kind = 'a'</c>,
    /// <c>WHERE deleted_at IS NULL</c> and <c>WHERE active</c> do.
    /// </summary>
    private bool IsPinned(Unknown value)
    {
        var comparedWith = ComparisonsIn(TrueInBoth)
            .Where(test => test.Sign == Ordering.Equal && test.Operand == value)
            .Select(test => test.Constant);
        var labels = value.Labels?.Select(Constant.Of) ?? [];
        var constants = comparedWith.Concat(labels).DistinctBy(constant => constant.Value);
        if (constants.Any(constant => Holds(new Comparison(value, constant, Ordering.Equal))))
        {
            return true;
        }

        if (value.MayBeNull && Holds(Terms.IsNull(value)))
        {
            return true;
        }

        return value.Type?.Name == "bool" && (Holds(value) || Holds(Terms.Not(value)));
    }

    private static IEnumerable<Comparison> ComparisonsIn(Term term) =>
        term is Comparison test ? [test] : term.Parts.SelectMany(ComparisonsIn);
}
