using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>Tries to prove that no two rows of a table share a key, be they of one group or of two.</summary>
/// <param name="keyIn">Gives the key in question in some rows.</param>
internal sealed class UniquenessProof(IReadOnlyRowFacts rows, Table table, Func<RowGroup, UniqueKey> keyIn)
{
    private readonly List<IndexShape> _uniqueIndexes =
    [
        .. table
            .Indexes.Where(index => index is { IsDoubtful: false, Shape.IsUnique: true })
            .Select(index => index.Shape),
    ];

    public bool Succeeds()
    {
        var groups = rows.Of(table).Select(WithKey).Where(MayCollide).ToList();
        if (groups.Count <= 1)
        {
            return groups.TrueForAll(IsUniqueWithin);
        }

        // Rows of different groups are told apart by the table's own keys, or by constants.
        return IsUniqueInAnyRows()
            || _uniqueIndexes.Exists(index => groups.TrueForAll(group => IncludesIndex(group, index)))
            || AreKeptApartByConstants(groups);
    }

    private KeyedGroup WithKey(RowGroup group) => new(group, keyIn(group));

    /// <summary>Rows that the key does not cover collide with nothing, and neither do fresh values.</summary>
    private bool MayCollide(KeyedGroup group) =>
        rows.IsPossible(table, group.Rows, group.Key.Covers) && !group.Key.Values.Any(Uniqueness.IsFresh);

    private bool IsUniqueWithin(KeyedGroup group)
    {
        if (group.Rows.IsSingleRow)
        {
            return true;
        }

        var indexKeys = _uniqueIndexes.Select(index => Uniqueness.KeyOf(rows, index, group.Rows));
        return TwoRowsWithSameKey(group).IsOneRow([.. indexKeys, .. group.Rows.Keys]);
    }

    /// <summary>
    /// Whether the constraints alone make the key unique, as <c>PRIMARY KEY (id)</c> does for <c>(id, name)</c>.
    /// </summary>
    private bool IsUniqueInAnyRows() => IsUniqueWithin(WithKey(new RowGroup(rows.Unconstrained)));

    /// <summary>
    /// Whether, in these rows, the key holds the values of a unique index and covers no row that the index leaves out.
    /// After <c>UPDATE users SET login = email</c>, a key on <c>login</c> includes an index on <c>email</c>.
    /// </summary>
    private bool IncludesIndex(KeyedGroup group, IndexShape index)
    {
        var indexKey = Uniqueness.KeyOf(rows, index, group.Rows);
        if (!indexKey.Values.All(TwoRowsWithSameKey(group).Shares))
        {
            return false;
        }

        var escapesIndex = Terms.And(group.Key.Covers, Terms.IsNotTrue(indexKey.Covers));
        return !rows.IsPossible(table, group.Rows, escapesIndex);
    }

    /// <summary>
    /// Whether the key is unique within each group, and any two groups differ in a constant, as the two rows of
    /// <c>INSERT INTO roles (name) VALUES ('admin'), ('guest')</c> do.
    /// </summary>
    private bool AreKeptApartByConstants(List<KeyedGroup> groups)
    {
        foreach (var (position, group) in groups.Index())
        {
            var differsFromEarlier = groups.Take(position).All(earlier => DifferInConstant(group.Key, earlier.Key));
            if (!differsFromEarlier || !IsUniqueWithin(group))
            {
                return false;
            }
        }

        return true;
    }

    private Agreement TwoRowsWithSameKey(KeyedGroup group) =>
        new(condition => rows.IsPossible(table, group.Rows, condition), group.Key.Values, group.Key.Covers);

    private static bool DifferInConstant(UniqueKey one, UniqueKey other) =>
        one.Values.Zip(other.Values).Any(pair => AreDifferentConstants(pair.First, pair.Second));

    private static bool AreDifferentConstants(Term one, Term other)
    {
        if (one is not Constant first || other is not Constant second)
        {
            return false;
        }

        var onlyOneIsNull = first.MayBeNull != second.MayBeNull;
        return onlyOneIsNull || first.CompareTo(second) != 0;
    }

    /// <summary>A group of rows, and the key in question in those rows.</summary>
    private readonly record struct KeyedGroup(RowGroup Rows, UniqueKey Key);
}
