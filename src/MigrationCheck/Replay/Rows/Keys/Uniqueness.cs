using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>Decides whether rows can repeat a key.</summary>
internal static class Uniqueness
{
    /// <summary>The value that a term tells apart: itself, or what it is a cast or a lossless function of.</summary>
    public static Term Core(Term value) =>
        value switch
        {
            Unknown { Preserves: { } inner } => Core(inner),
            Choice { Otherwise: var otherwise } choice when otherwise == Constant.Null => Core(choice.Then),
            Choice { Then: var then } choice when then == Constant.Null => Core(choice.Otherwise),
            _ => value,
        };

    public static bool IsFresh(Term value) =>
        Core(value) switch
        {
            Unknown unknown => unknown.IsFresh,
            Choice choice => IsFresh(choice.Then) && IsFresh(choice.Otherwise),
            _ => false,
        };

    /// <summary>A value that is worked out once and given to many rows, and so is fresh no more.</summary>
    public static Term Shared(Term value) =>
        value.HasFreshPart
            ? Terms.If(
                Terms.IsNull(value),
                Constant.Null,
                new Unknown(ownNull: false) { OccursIn = Terms.OccursIn(value) }
            )
            : value;

    /// <summary>An index's key in some rows.</summary>
    public static UniqueKey KeyOf(IReadOnlyRowFacts rows, IndexShape shape, RowGroup group) =>
        new(
            [
                .. shape.Keys.Select(key =>
                    key.Column is { } column ? group[column]
                    : key.Expression is { } expression ? Evaluator.Stored(rows, expression, group)
                    : Terms.Guess()
                ),
            ],
            shape.Where is null ? Constant.True : Evaluator.Stored(rows, shape.Where, group),
            shape.NullsNotDistinct
        );

    public static bool MayRepeat(IReadOnlyRowFacts rows, Table table, IndexShape shape) =>
        MayRepeat(rows, table, group => KeyOf(rows, shape, group));

    /// <param name="wanted">Gives the key in question in some rows.</param>
    public static bool MayRepeat(IReadOnlyRowFacts rows, Table table, Func<RowGroup, UniqueKey> wanted)
    {
        var indexes = table
            .Indexes.Where(index => index is { IsDoubtful: false, Shape.IsUnique: true })
            .Select(index => index.Shape)
            .ToList();
        Agreement Twins(RowGroup group, UniqueKey key) =>
            new(condition => rows.IsPossible(table, group, condition), key.Values, key.Covers);
        bool IsUniqueWithin(RowGroup group, UniqueKey key) =>
            group.IsSingleRow
            || Twins(group, key).IsOneRow([.. indexes.Select(index => KeyOf(rows, index, group)), .. group.Keys]);
        bool IsPartOf(UniqueKey known, RowGroup group, UniqueKey key) =>
            known.Values.All(Twins(group, key).Shares)
            && !rows.IsPossible(table, group, Terms.And(key.Covers, Terms.IsNotTrue(known.Covers)));

        // Fresh values collide with nothing.
        var groups = rows.Of(table)
            .Select(group => (Group: group, Key: wanted(group)))
            .Where(each => rows.IsPossible(table, each.Group, each.Key.Covers) && !each.Key.Values.Any(IsFresh))
            .ToList();
        if (groups.Count <= 1)
        {
            return !groups.TrueForAll(each => IsUniqueWithin(each.Group, each.Key));
        }

        // Rows of different groups are told apart by the table's own keys, or by constants.
        var anyRows = new RowGroup(rows.Unconstrained);
        return !IsUniqueWithin(anyRows, wanted(anyRows))
            && !indexes.Exists(index =>
                groups.TrueForAll(each => IsPartOf(KeyOf(rows, index, each.Group), each.Group, each.Key))
            )
            && !groups
                .Index()
                .All(each =>
                    groups.Take(each.Index).All(other => Differ(each.Item.Key, other.Key))
                    && IsUniqueWithin(each.Item.Group, each.Item.Key)
                );
    }

    private static bool Differ(UniqueKey one, UniqueKey other) =>
        one
            .Values.Zip(other.Values)
            .Any(pair =>
                pair is (Constant first, Constant second)
                && (first.MayBeNull != second.MayBeNull || first.CompareTo(second) != 0)
            );
}
