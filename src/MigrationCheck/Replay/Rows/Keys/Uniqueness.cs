using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>Decides whether rows can repeat a key.</summary>
internal static class Uniqueness
{
    /// <summary>
    /// The value that a term tells rows apart by: itself, or what it is a cast or a lossless function of. The core of
    /// <c>'user-' || id</c> is <c>id</c>. A side of a choice that is NULL is ignored, since NULLs do not collide.
    /// </summary>
    public static Term Core(Term value) =>
        value switch
        {
            Unknown { Preserves: { } inner } => Core(inner),
            Choice choice when choice.Otherwise == Constant.Null => Core(choice.Then),
            Choice choice when choice.Then == Constant.Null => Core(choice.Otherwise),
            _ => value,
        };

    /// <summary>Whether each row gets a value that no other has, as with <c>gen_random_uuid()::text</c>.</summary>
    public static bool IsFresh(Term value) =>
        Core(value) switch
        {
            Unknown unknown => unknown.IsFresh,
            Choice choice => IsFresh(choice.Then) && IsFresh(choice.Otherwise),
            _ => false,
        };

    /// <summary>
    /// A value that is worked out once and given to many rows, and so is fresh no more. For example,
    /// <c>UPDATE users SET token = (SELECT gen_random_uuid())</c> gives every user the same token.
    /// </summary>
    public static Term SameInEveryRow(Term value)
    {
        if (!value.HasFreshPart)
        {
            return value;
        }

        var sameInEveryRow = new Unknown(ownNull: false) { OccursIn = Terms.OccursIn(value) };
        return Terms.UnlessNull(value, sameInEveryRow);
    }

    /// <summary>An index's key in some rows.</summary>
    public static UniqueKey KeyOf(IReadOnlyRowFacts rows, IndexShape shape, RowGroup group)
    {
        var values = new List<Term>();
        foreach (var key in shape.Keys)
        {
            var value = key switch
            {
                { Column: { } column } => group[column],
                { Expression: { } expression } => Evaluator.Stored(rows, expression, group),
                _ => Terms.Guess(),
            };
            values.Add(value);
        }

        var where = shape.Where is null ? Constant.True : Evaluator.Stored(rows, shape.Where, group);
        return new UniqueKey(values, where, shape.NullsNotDistinct);
    }

    /// <summary>Whether two rows of the table can collide in a unique index of this shape.</summary>
    public static bool MayRepeat(IReadOnlyRowFacts rows, Table table, IndexShape shape) =>
        MayRepeat(rows, table, group => KeyOf(rows, shape, group));

    /// <summary>Whether two rows of the table can share a key.</summary>
    /// <param name="wanted">Gives the key in question in some rows.</param>
    public static bool MayRepeat(IReadOnlyRowFacts rows, Table table, Func<RowGroup, UniqueKey> wanted) =>
        !new UniquenessProof(rows, table, wanted).Succeeds();
}
