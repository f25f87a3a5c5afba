using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Advances the row facts through INSERT, UPDATE, DELETE and TRUNCATE.</summary>
internal static class DataChanges
{
    /// <summary>Rows are added in batches, so that a long VALUES list is summarized as it goes.</summary>
    private const int InsertBatchSize = 32;

    public static void Apply(WritableStep step, Table table, DataOperation write) =>
        SeedChanges.Around(step, table, write, () => ChangeRows(step, table, write));

    private static void ChangeRows(WritableStep step, Table table, DataOperation write)
    {
        if (write is Insert { Source: var source })
        {
            var areCopied = source is { Values: [] } && !step.Frame.IsGuarded;
            foreach (var member in table.WithDescendants())
            {
                step.Rows.Copies.NoteNewRows(member);
                step.Rows.Activity.NoteNewRows(member, areCopied);
            }
        }

        var isInRoutine = step.Frame.Calls.Count > 0;
        if (isInRoutine && !table.WithDescendants().Any(step.Rows.Activity.WasWorkedOn))
        {
            NoteWriteToUnknownRows(step, table, write);
            return;
        }

        switch (write)
        {
            case Insert insert:
                Intent.NoteInsert(step, table);
                InsertRows(step, table, insert);
                break;
            case Update update:
                Intent.NoteChange(step, table, update);
                RowUpdate.Apply(step, table, update);
                break;
            case Delete delete:
                Intent.NoteChange(step, table, delete);
                DeleteRows(step, table, delete);
                break;
            case Truncate truncate:
                TruncateRows(step, table, truncate);
                break;
        }
    }

    /// <summary>Keeps only the rows that a DELETE does not pick.</summary>
    /// <param name="triggersAllow">True when no trigger keeps a picked row. Null means that none does.</param>
    public static void RuleOut(RowFacts rows, Table table, Delete delete, Scope? variables, Term? triggersAllow = null)
    {
        foreach (var member in table.WithDescendants(delete.Table.Only))
        {
            rows.Change(member, group =>
            {
                var row = new TargetRow(rows, delete, member, group, variables);
                var isDeleted = Terms.And(row.IsPicked, triggersAllow ?? Constant.True);
                var stays = Terms.IsNotTrue(isDeleted);
                if (stays == Constant.True)
                {
                    return group;
                }

                var someMayStay = rows.IsPossible(member, group, stays);
                var survivors = group.Assuming(someMayStay ? stays : Constant.False);
                return survivors with { IsSure = false };
            });
        }
    }

    /// <summary>The table, its children, and with CASCADE every table that surely references one of them.</summary>
    public static List<Table> Truncated(Table table, Truncate truncate)
    {
        List<Table> tables = [.. table.WithDescendants(truncate.Table.Only)];
        if (!truncate.Cascade)
        {
            return tables;
        }

        // The list grows as it is read, so the tables that are found are searched in turn.
        for (var next = 0; next < tables.Count; next++)
        {
            var referencing = tables[next].ReferencingKeys.Where(key => !key.IsDoubtful).Select(key => key.Table);
            var newlyFound = referencing.Except(tables).ToList();
            tables.AddRange(newlyFound);
        }

        return tables;
    }

    /// <summary>A routine's writes prove nothing, so rows that were unknown stay so and need no evaluation.</summary>
    private static void NoteWriteToUnknownRows(WritableStep step, Table table, DataOperation write)
    {
        if (write is Update update)
        {
            var assigned = update.Assignments.Select(assignment => table.FindColumn(assignment.Column));
            foreach (var column in assigned.OfType<Column>())
            {
                column.LastBackfill = step.Catalog.Now;
                step.Rows.LoseValues(column);
            }
        }
        else if (write is Delete or Truncate)
        {
            ForeignKeyActions.AfterDelete(step.Rows, table);
        }
    }

    private static void InsertRows(WritableStep step, Table table, Insert insert)
    {
        var rows = step.Rows;
        if (table.IsPartitioned)
        {
            // The new rows are recorded for the parent, but any partition may now hold them.
            foreach (var partition in table.WithDescendants().Skip(1))
            {
                rows.Forget(partition);
            }
        }

        if (!rows.AreFollowed)
        {
            return;
        }

        // Which rows are surely copied depends on the table as it was before the INSERT.
        var copies = CopiedRows.OfInsert(step, table, insert);
        var mayHoldAnyRow = rows.Of(table).Any(group => group.CoversAnyRow);
        if (!mayHoldAnyRow)
        {
            foreach (var batch in InsertedRows.Of(step, table, insert).Chunk(InsertBatchSize))
            {
                rows.Set(table, [.. rows.Of(table), .. InsertedRows.Settled(table, batch)]);
            }
        }

        foreach (var copy in copies)
        {
            rows.Copies.Add(table, InsertedRows.TargetColumns(table, insert), copy);
        }
    }

    private static void DeleteRows(WritableStep step, Table table, Delete delete)
    {
        var triggersAllow = Triggers.MaySkipRows(table, Writes.Delete) ? Terms.Maybe() : null;
        if (triggersAllow is null && !delete.IsInMerge)
        {
            step.Rows.Change(table, group => Deduplication.After(step.Rows, table, delete, group));
        }

        RuleOut(step.Rows, table, delete, step.Frame.Scope, triggersAllow);
        if (triggersAllow is null && PicksEveryRow(step.Rows, delete))
        {
            foreach (var member in table.WithDescendants(delete.Table.Only))
            {
                step.Rows.Empty(member);
            }
        }

        ForeignKeyActions.AfterDelete(step.Rows, table);
    }

    /// <summary>It has no condition, or one like <c>WHERE 1 = 1</c> that is true without a look at any row.</summary>
    private static bool PicksEveryRow(RowFacts rows, Delete delete)
    {
        if (delete is not { From: [], IsInMerge: false })
        {
            return false;
        }

        if (delete.Where is not { } condition)
        {
            return true;
        }

        var isConstant = condition.Flatten().TrueForAll(part => part is Literal or Operator or Logic);
        return isConstant && new Evaluator(rows, new Scope(null)).Evaluate(condition) is Constant { Truth: true };
    }

    private static void TruncateRows(WritableStep step, Table table, Truncate truncate)
    {
        foreach (var emptied in Truncated(table, truncate))
        {
            step.Rows.Empty(emptied);
            step.Rows.LoseValues(emptied);
        }
    }
}
