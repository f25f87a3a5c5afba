using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Builds the conditions under which two rows have the same key.</summary>
internal static class KeyTerms
{
    /// <summary>Two choices are compared case by case, so the product of their sizes is limited.</summary>
    private const int MaxCases = 1000;

    /// <param name="columns">The column that each of the key's values goes into, where that is known.</param>
    public static Term Collide(UniqueKey one, UniqueKey other, IReadOnlyList<Column?> columns)
    {
        var equalities = one.Values.Select(
            (value, part) => Equal(value, other.Values[part], columns.ElementAtOrDefault(part))
        );
        return Terms.All([.. equalities, one.Covers, other.Covers]);
    }

    /// <summary>True when two values are equal, or both are NULL.</summary>
    public static Term Equal(Term one, Term other, Column? column)
    {
        if (one == other)
        {
            return Constant.True;
        }

        if (one is Constant first && other is Constant second)
        {
            return Constant.Of(ListedKeys.Spell(column, first) == ListedKeys.Spell(column, second));
        }

        if (one.Size * other.Size <= MaxCases && (one as Choice ?? other as Choice) is { } choice)
        {
            var rest = choice == one ? other : one;
            return Terms.If(choice.Condition, Equal(choice.Then, rest, column), Equal(choice.Otherwise, rest, column));
        }

        var ignoresCase = column?.Type?.Base.Name == "citext";
        var comparison = ignoresCase ? null : Terms.Compare(one, other, Ordering.Equal);
        var areBothSet = Terms.And(Terms.IsNotNull(one), Terms.IsNotNull(other));
        return Terms.If(areBothSet, comparison ?? Terms.Maybe(), Terms.And(Terms.IsNull(one), Terms.IsNull(other)));
    }
}
