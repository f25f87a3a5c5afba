using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>
/// Judges whether the rows of an INSERT or UPDATE find the row that one of their foreign keys points at.
/// </summary>
internal sealed class ReferenceCheck(Write write, Constraint key, Reference reference)
{
    public static IEnumerable<Judgement> Of(Write write)
    {
        foreach (var key in write.Table.Constraints)
        {
            if (key is { IsEnforced: true, References: { } reference } && IsAtStake(write, key))
            {
                yield return new ReferenceCheck(write, key, reference).Judge();
            }
        }
    }

    private static bool IsAtStake(Write write, Constraint key)
    {
        // ON UPDATE CASCADE gives the columns the very values that the referenced row now has.
        var followsParent =
            write.Through.Contains(key) && key.Columns.Any(column => write.AssignedTo(column) is OtherExpr);
        var isLeftToTrigger =
            write.Operation is Insert { Columns.Count: > 0 } insert
            && key.Columns.All(column => !column.FillsItself && !insert.Columns.Contains(column.Name));
        var isLookedUp = key.Columns.Any(write.Sets) || LooksUpOldOrphans(write, key);
        return isLookedUp && !isLeftToTrigger && !followsParent && !write.TakesProposed(key.Columns);
    }

    // In a row that the transaction has already written, PostgreSQL looks up even a key that an UPDATE leaves alone.
    // That can only fail where the constraint is NOT VALID.
    private static bool LooksUpOldOrphans(Write write, Constraint key) =>
        !key.IsValid && write.Operation is Update && write.Step.Database.Transaction.MayHaveWritten(write.Table);

    private Judgement Judge()
    {
        var orphans = write.Rows.FindAll(MayBeOrphan);
        if (orphans.Count == 0)
        {
            return Judgement.Safe(key);
        }

        var columns = string.Join(", ", key.Columns.Select(column => column.Name));
        var parent = reference.Table.DisplayName;
        var cause =
            $"fails if it gives {write.Table.DisplayName} a value in ({columns}) that is not in {parent}, "
            + $"which {key.Name} forbids";
        var help = $"Insert the missing rows into {parent} first, or write only the rows that find one there.";
        var later = new LaterWrites(write, key);
        return Judgement
            .Risky(write, key, SqlStates.ForeignKeyViolation, cause, help)
            .WithPreflight(WritePreflights.LacksParent(write, key, reference))
            .Unless(() => IsMended(orphans, later));
    }

    /// <summary>Whether the referenced rows have arrived by the time that the key is checked.</summary>
    private bool IsMended(List<WrittenRow> orphans, LaterWrites later) =>
        later.AreAllInTime(reference.Table) && !orphans.Select(WithoutSources).Any(MayBeOrphan);

    // The tables that the statement read may have lost columns since, so only the values worked out then still count.
    private static WrittenRow WithoutSources(WrittenRow row) => new(row.Values, row.IsWritten);

    private bool MayBeOrphan(WrittenRow row)
    {
        var values = key.Columns.Select(column => row.Values[column]).ToList();
        if (IsListed(values) || PointsAtOwnRows(row, values))
        {
            return false;
        }

        // PostgreSQL does not usually look a key up again that an UPDATE leaves as it was.
        var isUnchanged =
            row.Before is { } before && !LooksUpOldOrphans(write, key)
                ? Terms.All(key.Columns.Select(column => IsSame(row.Values[column], before[column])))
                : Constant.False;
        var isAccepted = Terms.Or(isUnchanged, write.Facts.Accepts(key, row.Values));
        return write.IsPossible(row, Terms.IsNotTrue(isAccepted), values);
    }

    private static Term IsSame(Term value, Term old) =>
        value is Choice choice && value != old
            ? Terms.If(choice.Condition, IsSame(choice.Then, old), IsSame(choice.Otherwise, old))
            : Constant.Of(value == old);

    private bool IsListed(List<Term> values)
    {
        if (reference.Columns.Count != values.Count)
        {
            return false;
        }

        var listed = write.Log.KeysListedFor(reference.Table, reference.Columns);
        if (values is [var only])
        {
            return IsAlways(only, constant => constant.MayBeNull || listed.SurelyContains([constant]));
        }

        return values.TrueForAll(value => value is Constant) && listed.SurelyContains(values.Cast<Constant>());
    }

    private static bool IsAlways(Term value, Func<Constant, bool> test) =>
        value switch
        {
            Constant constant => test(constant),
            Choice choice => IsAlways(choice.Then, test) && IsAlways(choice.Otherwise, test),
            _ => false,
        };

    /// <summary>
    /// A key is checked when the statement ends, so a row may point at another that the same INSERT adds.
    /// </summary>
    private bool PointsAtOwnRows(WrittenRow row, List<Term> values)
    {
        if (
            reference.Table != write.Table
            || reference.Columns is not [var target]
            || write.Operation is not Insert insert
        )
        {
            return false;
        }

        if (row.Values[target] == values[0])
        {
            return true;
        }

        // Every row of the source is copied, and the source's own foreign key points at one of them.
        var position = InsertedRows.TargetColumns(write.Table, insert).ToList().IndexOf(target);
        return row.Selection?.Row.Output.Fields.ElementAtOrDefault(position)?.Covers is { } copied
            && Terms.OccursIn(values[0]).Contains(write.Facts.ContentOf(copied));
    }
}
