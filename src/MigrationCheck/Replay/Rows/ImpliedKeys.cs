using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>
/// What follows from a foreign key through the keys of its target. If <c>cards (team_id, slug)</c> references
/// <c>boards</c>, and <c>boards.team_id</c> references <c>teams</c>, then each card's team exists.
/// </summary>
internal static class ImpliedKeys
{
    /// <summary>How many keys in a row are followed. It also ends the walk around a cycle of keys.</summary>
    private const int MaxDepth = 4;

    /// <summary>The columns in which each value of a column occurs, unless it is NULL.</summary>
    public static IEnumerable<Column> HoldersOf(Column column)
    {
        // The list grows as it is read, so the columns that are found are searched in turn.
        List<Column> holders = [column];
        for (var next = 0; next < holders.Count; next++)
        {
            foreach (var target in DirectTargetsOf(holders[next]))
            {
                if (!holders.Contains(target))
                {
                    holders.Add(target);
                }
            }
        }

        return holders;
    }

    /// <summary>
    /// What else is true of the rows that a foreign key accepts. It is true for any other constraint.
    /// </summary>
    public static Term Of(IReadOnlyRowFacts rows, Constraint key, RowGroup group)
    {
        if (key.References is not { } reference || reference.Columns.Count != key.Columns.Count)
        {
            return Constant.True;
        }

        // A row with a NULL in its key needs no partner, so nothing follows for its other values.
        Term[] values = [.. key.Columns.Select(column => group[column])];
        var consequences = OfPartner(rows, reference, values, depth: 0);
        return Terms.Or(Terms.Any(values.Select(Terms.IsNull)), Terms.All(consequences.Select(Terms.IsTrue)));
    }

    /// <summary>What is true of values, none of them NULL, that occur together in a row of the target.</summary>
    private static IEnumerable<Term> OfPartner(IReadOnlyRowFacts rows, Reference target, Term[] values, int depth)
    {
        var pairs = target.Columns.Zip(values, (column, value) => (Column: column, Value: value)).ToList();
        var occurrences = pairs.SelectMany(pair =>
            HoldersOf(pair.Column).Select(holder => rows.Functions.Member(pair.Value, rows.ContentOf(holder)))
        );
        return depth == MaxDepth ? occurrences : occurrences.Concat(target.Table.Constraints.SelectMany(Onward));

        IEnumerable<Term> Onward(Constraint next)
        {
            if (next is not { Holds: true, References: { Columns.Count: > 1 } further })
            {
                return [];
            }

            if (!next.Columns.All(target.Columns.Contains))
            {
                return [];
            }

            Term[] passedOn = [.. next.Columns.Select(column => pairs.Find(pair => pair.Column == column).Value)];
            var isFound = rows.Functions.MemberTogether(passedOn.Zip(further.Columns.Select(rows.ContentOf)));
            return OfPartner(rows, further, passedOn, depth + 1).Prepend(isFound);
        }
    }

    private static IEnumerable<Column> DirectTargetsOf(Column column)
    {
        foreach (var key in column.Constraints)
        {
            if (key is not { Holds: true, References: { } reference } || !IsCheckedWheneverSet(key, column))
            {
                continue;
            }

            foreach (var (own, target) in key.Columns.Zip(reference.Columns))
            {
                if (own == column)
                {
                    yield return target;
                }
            }
        }
    }

    /// <summary>Without MATCH FULL, a key lets (1, NULL) pass although 1 occurs nowhere.</summary>
    private static bool IsCheckedWheneverSet(Constraint key, Column column) =>
        key.References is { Options.MatchFull: true } || key.Columns.All(other => other == column || other.IsNeverNull);
}
