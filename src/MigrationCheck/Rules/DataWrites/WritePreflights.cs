using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Projections;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Constraints;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Writes the preflight queries that run a write as a query, and test the rows that it would leave.</summary>
internal static class WritePreflights
{
    private const int MaxListedRows = 50;

    /// <summary>Asks whether a written row would fail a CHECK.</summary>
    public static PreflightQuery? FailsCheck(Write write, Constraint check)
    {
        if (Projected(write) is not { } projected || !Preflights.CanRun(write.Step, check.Check))
        {
            return null;
        }

        var question = Preflights.AnyFailing(projected.Written, write.Table, check);
        return Preflights.Ask(write.Step, question);
    }

    /// <summary>Asks whether a written value would fail a check of its column's domain.</summary>
    public static PreflightQuery? FailsDomain(Write write, Column column)
    {
        if (Projected(write) is not { } projected)
        {
            return null;
        }

        var checks = DomainChecks.Of(column.Type).ToList();
        var question = ConstraintPreflights.IsOutsideDomain(write.Step, projected.Written, column, checks);
        return question is null ? null : Preflights.Ask(write.Step, question);
    }

    /// <summary>Asks whether a written row would share its key with another.</summary>
    public static PreflightQuery? RepeatsKey(Write write, TableIndex index)
    {
        var shape = index.Shape;
        if (Projected(write) is not { } projected || !KeyQuestions.CanAsk(write.Step, shape))
        {
            return null;
        }

        // A key that is checked row by row also fails on a value that the statement is yet to change, as it may in
        // SET position = position + 1. That depends on the order of the rows.
        var changed = projected.Changed([.. shape.Reads]);
        var collides = HasListedKey(write, index)
            ?? KeyQuestions.Collides(changed, projected.Before, write.Table, shape);
        var surelyCollides =
            write.Operation is Insert ? collides : KeyQuestions.HasDuplicates(projected.After, write.Table, shape);
        return Ask(write, index.Constraint, collides, surelyCollides);
    }

    /// <summary>Asks whether a written row would reference a row that is not there.</summary>
    public static PreflightQuery? LacksParent(Write write, Constraint key, Reference reference)
    {
        if (Projected(write) is not { } projected)
        {
            return null;
        }

        var parents = reference.Table == write.Table ? projected.After : Preflights.RowsOf(write.Step, reference.Table);
        var hasOrphan = KeyQuestions.HasOrphan(projected.Written, parents, key, reference);

        // Where a key is not valid, an UPDATE may leave an old orphan unchecked.
        return Ask(write, key, hasOrphan, key.Holds || write.Operation is Insert ? hasOrphan : null);
    }

    /// <summary>Asks whether a row would still reference one that the write deletes or gives another key.</summary>
    public static PreflightQuery? IsReferenced(Write write, Constraint key, Reference reference)
    {
        if (Projected(write) is not { } projected || !key.Holds || reference.Table != write.Table)
        {
            return null;
        }

        // The action of another key may remove the referencing rows, or the referenced ones.
        var effects = new WriteEffects(write.Step, write.Table, write.Operation);
        if (effects.Thinned.Contains(write.Table) || effects.Changed.Overlaps(key.Columns))
        {
            return null;
        }

        // RESTRICT does not let another row take over the key, so an orphan is not the only way to fail.
        var isRestrictedUpdate = write.Operation is Update && reference.Options.OnUpdate == ReferentialAction.Restrict;
        var children = key.Table == write.Table ? projected.After : Preflights.RowsOf(write.Step, key.Table);
        var hasOrphan = KeyQuestions.HasOrphan(children, projected.After, key, reference);
        var query = Ask(write, key, hasOrphan, effects.Thinned.Contains(key.Table) ? null : hasOrphan);
        return isRestrictedUpdate ? Preflights.OnlyConfirming(query) : query;
    }

    /// <returns>Null for a write that a foreign key's action runs, and for a child's part of a write.</returns>
    private static ProjectedWrite? Projected(Write write) =>
        write.Through.Count == 0 && write.Table == write.Step.Table
            ? write.Step.Database.Deploy.Projection.WriteOf(write.Step, write.Table, write.Operation)
            : null;

    private static PreflightQuery? Ask(Write write, Constraint? key, Question mayFail, Question? surelyFails)
    {
        // A later statement may mend what a deferred key would refuse, and ON CONFLICT may skip the row.
        var mayBeMended = key is { Deferral: not Deferral.NotDeferrable } or { IsDoubtful: true };
        var maySkip = write.Operation is Insert { MaySkipRows: true };
        var query = Preflights.Ask(write.Step, mayFail, mayBeMended || maySkip ? null : surelyFails);

        // A trigger may insert the referenced row, or remove one that is in the way.
        var hasOtherEffects = new WriteEffects(write.Step, write.Table, write.Operation).MayWriteAnywhere;
        return hasOtherEffects ? Preflights.OnlyShown(query) : query;
    }

    /// <summary>For an INSERT that lists different constant keys, the short way to ask whether one is taken.</summary>
    private static Question? HasListedKey(Write write, TableIndex index)
    {
        var columns = index.Shape.Keys.Select(key => key.Column).OfType<Column>().ToList();
        var isPlainKey = columns.Count == index.Shape.Keys.Count && index.Shape.Where is null;
        if (!isPlainKey || write.Operation is not Insert { Source.Values.Count: > 0 and <= MaxListedRows })
        {
            return null;
        }

        var isSetByOthers = ProjectedWrite.SetByOthers(write.Table, Writes.Insert).Intersect(columns).Any();
        if (isSetByOthers || Preflights.HasInheritors(write.Table))
        {
            return null;
        }

        var tests = write.Rows.ConvertAll(row => HasKeyOf(write, row, columns));
        if (tests.Contains(null) || tests.Distinct().Count() < tests.Count)
        {
            return null;
        }

        var rows = Preflights.RowsOf(write.Step, write.Table);
        return Preflights.AnyOf(rows, write.Table, columns, string.Join(" OR ", tests));
    }

    /// <summary>
    /// The condition that a row has the same values as a listed one; null unless those are constants.
    /// </summary>
    private static string? HasKeyOf(Write write, WrittenRow row, List<Column> columns)
    {
        var equalities = new List<string>();
        foreach (var column in columns)
        {
            // A value of another type may be rounded or cut on its way into the column.
            var isStoredAsWritten = column.Type?.Base is { IsInteger: true } || column.StoresUnchanged(given: null);
            if (
                row.Values[column] is not Constant { MayBeNull: false } constant
                || !isStoredAsWritten
                || Preflights.HasNewLabel(write.Step, column)
            )
            {
                return null;
            }

            equalities.Add($"{column.SqlName} = {Identifier.QuoteLiteral(constant.Value.Value)}");
        }

        return string.Join(" AND ", equalities);
    }
}
