using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Partitions;

/// <summary>Asks which partition an arbitrary row belongs in. No condition that it gives is ever NULL.</summary>
/// <param name="holder">The table that holds the row. It has the columns of any parent that it is asked about.</param>
internal sealed class PartitionRow(IReadOnlyRowFacts rows, Table holder, RowGroup group)
{
    private readonly DateOrder _dates = new(rows.Functions);

    /// <summary>Whether some row of the group can make the condition true. Only "no" is a proof.</summary>
    public bool IsPossible(Term condition)
    {
        var known = ConstraintTerms.FactsOf(rows, holder, group).Append(condition);
        var ordered = group with { Facts = [.. group.Facts, .. _dates.FactsAbout(known)] };
        return rows.IsPossible(holder, ordered, condition);
    }

    /// <summary>True when the row's key lies within a bound of a partition of the parent.</summary>
    public Term IsWithin(Table parent, PartitionBound bound) =>
        (bound, parent.PartitionKey?.Parts) switch
        {
            (DefaultBound, _) => Terms.Not(Terms.Any(BoundsUnder(parent).Select(other => IsWithin(parent, other)))),
            (HashBound { Modulus: 1 }, _) => Constant.True,
            (ListBound list, [var part]) => Terms.Any(list.Values.Select(value => IsListed(part, value))),
            (RangeBound range, { } parts) when parts.Count == range.From.Count && parts.Count == range.To.Count =>
                IsInRange(parts, range),
            _ => Terms.Maybe(),
        };

    /// <summary>True when the row is within the table's own bounds, and those of the tables above it.</summary>
    public Term BelongsIn(Table table) =>
        table is { IsPartition: true, Bound: { } bound }
            ? Terms.And(IsWithin(table.Parents[0], bound), BelongsIn(table.Parents[0]))
            : Constant.True;

    /// <summary>True when the table stores the row itself, or has a partition for it at each level.</summary>
    public Term FindsPlaceIn(Table table)
    {
        if (!table.IsPartitioned)
        {
            return Constant.True;
        }

        if (CoversEveryKey(table))
        {
            var subdivided = table.Children.Where(child => child.IsPartitioned);
            return Terms.All(subdivided.Select(child => Terms.Or(Terms.Not(GoesTo(child)), FindsPlaceIn(child))));
        }

        return Terms.Any(table.Children.Select(child => Terms.And(GoesTo(child), FindsPlaceIn(child))));

        Term GoesTo(Table child) => child.Bound is { } bound ? IsWithin(table, bound) : Terms.Maybe();
    }

    /// <summary>The bounds of a table's partitions, the default one aside.</summary>
    public static IEnumerable<PartitionBound> BoundsUnder(Table parent) =>
        parent.Children.Select(child => child.Bound).OfType<PartitionBound>().Where(bound => bound is not DefaultBound);

    private static bool CoversEveryKey(Table table)
    {
        // Hash partitions never overlap, and each modulus divides the largest one.
        var moduli = BoundsUnder(table).OfType<HashBound>().Select(hash => Math.Max(hash.Modulus, 1)).ToList();
        var largest = moduli.DefaultIfEmpty(1).Max();
        return table.DefaultPartition is not null || moduli.Sum(modulus => (long)(largest / modulus)) >= largest;
    }

    private Term IsListed(BoundKey part, Expr value) =>
        value.WithoutCasts == Literal.Null
            ? Terms.IsNull(KeyValue(part))
            : Terms.IsTrue(Compare(part, value, Ordering.Equal));

    private Term IsInRange(IReadOnlyList<BoundKey> parts, RangeBound range)
    {
        var hasKey = Terms.All(parts.Select(part => Terms.IsNotNull(KeyValue(part))));
        var isBetween = Terms.And(Terms.Not(IsBelow(parts, range.From, 0)), IsBelow(parts, range.To, 0));
        return Terms.And(hasKey, Terms.IsTrue(isBetween));
    }

    /// <summary>Compares the key with one end of a range as words are in a dictionary, from a position on.</summary>
    private Term IsBelow(IReadOnlyList<BoundKey> parts, IReadOnlyList<Expr> end, int position)
    {
        if (position == parts.Count || RangeBound.IsMinValue(end[position]))
        {
            return Constant.False;
        }

        if (RangeBound.IsMaxValue(end[position]))
        {
            return Constant.True;
        }

        var isLess = Compare(parts[position], end[position], Ordering.Less);
        var isGreater = Compare(parts[position], end[position], Ordering.Greater);
        return Terms.Or(isLess, Terms.And(Terms.Not(isGreater), IsBelow(parts, end, position + 1)));
    }

    private Term Compare(BoundKey part, Expr written, int sign)
    {
        var key = KeyValue(part);
        var value = new Evaluator(rows, new Scope()).Evaluate(written);
        var type = part.Column?.Type?.Base;
        if (type is { Name: "date" or "timestamp" or "timestamptz" })
        {
            return _dates.Compare(key, value, sign, isDay: type.Name == "date");
        }

        // pg_dump writes the bounds of a bigint key in quotes.
        if (type is { IsInteger: true } && value is Constant { Number: { } number })
        {
            value = Constant.Of(number);
        }

        return rows.Functions.Compare(key, value, sign);
    }

    private Term KeyValue(BoundKey part) =>
        part switch
        {
            { Column: { } column } => group.ValueIn(holder, column),
            { Expression: { } expression } => Evaluator.Stored(rows, expression.For(holder), group),
            _ => Terms.Guess(),
        };
}
