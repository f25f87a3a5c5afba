using System.Runtime.CompilerServices;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>Takes two rows of one group to share a key, and works out what else they must then have in common.</summary>
/// <param name="IsPossible">Whether a row of the group can make a condition true.</param>
/// <param name="Key">The values that the two share.</param>
/// <param name="Both">What is true in both.</param>
internal sealed record Agreement(Func<Term, bool> IsPossible, IReadOnlyList<Term> Key, Term Both)
{
    private const int MaxSplits = 32;
    private const int MaxSize = 200;

    // Shared with the cases that this one is split into.
    private readonly StrongBox<int> _splits = new();

    /// <summary>The key's values, and those that can be told from them.</summary>
    private List<Term> Shared => [.. Key.SelectMany(ToldFrom)];

    /// <summary>Whether the two must be one row, given keys that no two rows share.</summary>
    public bool IsOneRow(IReadOnlyList<UniqueKey> known)
    {
        if (!IsPossible(Both))
        {
            return true;
        }

        var shared = Shared;
        if (shared.Exists(value => value is Unknown { IsFresh: true }))
        {
            return true;
        }

        // A key settles the rows that it covers, provided that it covers both or neither. The others are left to the other keys.
        foreach (var key in known)
        {
            if (
                Where(key.Covers) is var covered
                && covered.Shared is var inside
                && key.Values.All(value => covered.Includes(value, inside))
                && Includes(key.Covers, shared)
            )
            {
                return Where(Terms.IsNotTrue(key.Covers))
                    .IsOneRow([.. known.Where(other => !ReferenceEquals(other, key))]);
            }
        }

        return _splits.Value++ < MaxSplits
            && shared
                .OfType<Choice>()
                .FirstOrDefault(choice =>
                    Decide(choice.Condition) is null && (AreApart(choice) || Includes(choice.Condition, shared))
                )
                is { } split
            && Where(split.Condition).IsOneRow(known)
            && Where(Terms.IsNotTrue(split.Condition)).IsOneRow(known);
    }

    /// <summary>Whether the value is one of the key's, or can be told from one.</summary>
    public bool Shares(Term value) => Shared.Exists(other => Terms.AreSame(other, value));

    // No row that takes one side can equal a row that takes the other.
    private static bool AreApart(Choice choice) =>
        AreApart(choice.Then, choice.Otherwise) || AreApart(choice.Otherwise, choice.Then);

    private static bool AreApart(Term one, Term other) =>
        Uniqueness.IsFresh(one)
        || (one, other) switch
        {
            (Constant { MayBeNull: true }, _) => !other.MayBeNull,
            (Constant constant, Constant another) => another.MayBeNull || constant.CompareTo(another) != 0,
            (Constant, Choice choice) => AreApart(one, choice.Then) && AreApart(one, choice.Otherwise),
            (Constant { Value.Value: "" }, Unknown { Type: { } type }) => type.IsNumeric || type.Name == "uuid",
            _ => false,
        };

    private Agreement Where(Term condition) => this with { Both = Terms.And(Both, condition) };

    private bool Holds(Term condition) => !IsPossible(Terms.And(Both, Terms.IsNotTrue(condition)));

    private bool? Decide(Term condition) =>
        Holds(condition) ? true
        : Holds(Terms.IsNotTrue(condition)) ? false
        : null;

    private IEnumerable<Term> ToldFrom(Term value) =>
        (
            value switch
            {
                Unknown { Preserves: { } inner } => ToldFrom(inner),
                Choice choice when Decide(choice.Condition) is { } isTrue => ToldFrom(
                    isTrue ? choice.Then : choice.Otherwise
                ),
                _ => [],
            }
        ).Prepend(value);

    /// <summary>Whether both rows have the same value here.</summary>
    private bool Includes(Term value, List<Term> shared) =>
        value is Constant
        || shared.Exists(other => Terms.AreSame(other, value))
        || (
            value.Size <= MaxSize
            && value switch
            {
                Choice choice when Decide(choice.Condition) is { } isTrue => Includes(
                    isTrue ? choice.Then : choice.Otherwise,
                    shared
                ),
                Unknown unknown => IsPinned(unknown)
                    || (unknown.Call is { } call && call.Arguments.All(argument => Includes(argument, shared))),
                _ => value.Parts.All(part => Includes(part, shared))
                    || (value is not (Choice or Tally) && (Holds(value) || Holds(Terms.Not(value)))),
            }
        );

    // As by WHERE kind = 'a', WHERE c IS NULL or WHERE active.
    private bool IsPinned(Unknown value) =>
        ComparisonsIn(Both)
            .Where(test => test.Sign == 0 && test.Parts[0] == value)
            .Select(test => test.Constant)
            .Concat(value.Labels?.Select(Constant.Of) ?? [])
            .DistinctBy(constant => constant.Value)
            .Select(Term (constant) => new Comparison(value, constant, 0))
            .Concat(value.MayBeNull ? [Terms.IsNull(value)] : [])
            .Concat(value.Type?.Name == "bool" ? [value, Terms.Not(value)] : [])
            .Any(Holds);

    private static IEnumerable<Comparison> ComparisonsIn(Term term) =>
        term is Comparison test ? [test] : term.Parts.SelectMany(ComparisonsIn);
}
