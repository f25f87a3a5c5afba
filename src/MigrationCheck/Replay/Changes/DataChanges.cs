using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Advances the row facts through INSERT, UPDATE, DELETE and TRUNCATE.</summary>
internal static class DataChanges
{
    public static void Apply(WritableStep step, Table table, DataOperation write)
    {
        if (write is Insert)
        {
            table.Family().ToList().ForEach(step.Rows.Copies.NoteNewRows);
        }

        switch (write)
        {
            case var _ when step.Frame.Calls.Count > 0 && !table.Family().Any(step.Rows.KnowsAbout):
                MayWrite(step, table, write);
                break;
            case Insert insert:
                Intent.NoteInsert(step, table, insert);
                Insert(step, table, insert);
                break;
            case Update update:
                Intent.NoteChange(step, table, update);
                table.Family(step.Only).ToList().ForEach(member => Update(step, member, update));
                break;
            case Delete delete:
                Intent.NoteChange(step, table, delete);
                RuleOut(
                    step.Rows,
                    table,
                    delete,
                    step.Frame.Scope,
                    Triggers.MaySkipRows(table, Writes.Delete) ? Terms.Maybe() : null
                );
                FollowForeignKeys(step.Rows, table, []);
                break;
            case Truncate truncate:
                foreach (var emptied in Truncated(table, truncate))
                {
                    step.Rows.Set(emptied, []);
                    step.Rows.LoseValues(emptied);
                    Intent.ForgetSeeds(emptied);
                }

                break;
        }
    }

    /// <summary>Keeps only the rows that a DELETE does not pick.</summary>
    public static void RuleOut(RowFacts rows, Table table, Delete delete, Scope? variables, Term? unlessSkipped = null)
    {
        foreach (var member in table.Family(delete.Table.Only))
        {
            rows.Change(member, group =>
            {
                var stays = Terms.IsNotTrue(
                    Terms.And(
                        new TargetRow(rows, delete, member, group, variables).IsPicked,
                        unlessSkipped ?? Constant.True
                    )
                );
                return stays == Constant.True
                    ? group
                    : group.Assuming(rows.IsPossible(member, group, stays) ? stays : Constant.False) with
                    {
                        IsSure = false,
                    };
            });
        }
    }

    /// <summary>The table, its children, and with CASCADE every table that surely references one of them.</summary>
    public static List<Table> Truncated(Table table, Truncate truncate)
    {
        List<Table> tables = [.. table.Family(truncate.Table.Only)];
        for (var next = 0; truncate.Cascade && next < tables.Count; next++)
        {
            tables.AddRange([
                .. tables[next]
                    .ReferencingKeys.Where(key => !key.IsDoubtful)
                    .Select(key => key.Table)
                    .Distinct()
                    .Except(tables),
            ]);
        }

        return tables;
    }

    /// <summary>What a routine writes proves nothing, so of rows about which nothing is known, nothing is known afterwards.</summary>
    private static void MayWrite(WritableStep step, Table table, DataOperation write)
    {
        foreach (
            var column in (write as Update)
                ?.Assignments.Select(assignment => table.FindColumn(assignment.Column))
                .OfType<Column>()
                ?? []
        )
        {
            column.LastBackfill = step.Catalog.Now;
            step.Rows.LoseValues(column);
        }

        if (write is Delete or Truncate)
        {
            FollowForeignKeys(step.Rows, table, []);
        }
    }

    private static void Insert(WritableStep step, Table table, Insert insert)
    {
        var rows = step.Rows;
        if (table.IsPartitioned)
        {
            // The rows stay on the parent's account, and may also be in any partition.
            foreach (var partition in table.Family().Skip(1))
            {
                rows.Forget(partition);
            }
        }

        var copies = InsertedRows.Copies(step, table, insert);
        if (!rows.Of(table).Any(group => group.CoversAnyRow))
        {
            foreach (var batch in InsertedRows.Of(step, table, insert).Chunk(32))
            {
                rows.Set(table, [.. rows.Of(table), .. InsertedRows.Settled(table, batch)]);
            }
        }

        copies.ForEach(copy => rows.Copies.Add(table, InsertedRows.TargetColumns(table, insert), copy));
    }

    private static void Update(WritableStep step, Table table, Update update)
    {
        var rows = step.Rows;
        var assigned = update
            .Assignments.Select(assignment => (Column: Step.ColumnOf(table, assignment.Column), assignment.Value))
            .ToList();
        ConstraintChanges.ListColumns(
            table,
            assigned.Select(assignment => assignment.Column).Where(column => column.IsAssumed)
        );
        var maySkip = Triggers.MaySkipRows(table, Writes.Update);
        var changed = table.Columns.Where(column => column.Generated is not null).ToHashSet();
        rows.Change(table, group =>
        {
            var row = new TargetRow(rows, update, table, group, step.Frame.Scope);
            var isPicked = maySkip ? Terms.And(row.IsPicked, Terms.Maybe()) : row.IsPicked;
            var updated = group;
            foreach (var column in table.Columns)
            {
                var value = assigned.Find(assignment => assignment.Column.Name == column.Name).Value is { } expression
                    ? row.Assigned(column, expression)
                    : null;
                if (
                    value is not null
                    || (table.Attachments.Count > 0 && Triggers.Assignments(table, Writes.Update, column).Any())
                )
                {
                    column.LastBackfill = step.Catalog.Now;
                    var written = InsertedRows.AfterTriggers(rows, column, Writes.Update, value ?? group[column]);
                    changed.Add(column);
                    updated = updated.With(
                        column,
                        Terms.IfFound(
                            isPicked,
                            maySkip ? Constant.False : row.IsSurelyPicked,
                            ColumnChanges.OnceRequired(column, written),
                            group[column]
                        )
                    );
                }
            }

            return table.Columns.Aggregate(updated, (soFar, column) =>
                column.Generated is { } generated ? soFar.With(column, Evaluator.Stored(rows, generated, soFar)) : soFar
            );
        });
        changed.ToList().ForEach(rows.Copies.NoteLoss);
        foreach (var (column, _) in assigned)
        {
            rows.LoseValues(column);
            table
                .ReferencingKeys.Where(key =>
                    key.References is { Options.ChangesRows: true } reference && reference.Columns.Contains(column)
                )
                .ToList()
                .ForEach(key => MayClear(rows, key));
        }
    }

    /// <summary>Rows of the table may be gone; the rows that referenced them were deleted or changed.</summary>
    private static void FollowForeignKeys(RowFacts rows, Table table, HashSet<Table> seen)
    {
        if (!seen.Add(table))
        {
            return;
        }

        rows.LoseValues(table);
        foreach (var key in table.ReferencingKeys)
        {
            if (key.References is { Options.ChangesRows: true })
            {
                MayClear(rows, key);
            }
            else if (key.Holds && key.References is { Options.DeleteCascades: true } && !rows.MayHoldRows(table))
            {
                rows.Change(key.Table, group =>
                    group.Assuming(Terms.Any(key.Columns.Select(column => Terms.IsNull(group[column]))))
                );
            }

            if (key.References is { Options.DeleteCascades: true })
            {
                if (rows.KnowsAbout(key.Table))
                {
                    rows.Change(key.Table, group => group.IsSure ? group with { IsSure = false } : group);
                }

                FollowForeignKeys(rows, key.Table, seen);
            }
        }
    }

    private static void MayClear(RowFacts rows, Constraint key)
    {
        key.Columns.ToList().ForEach(rows.Copies.NoteLoss);
        foreach (var column in key.Columns.Where(column => !column.RejectsNull && rows.KnowsAbout(key.Table)))
        {
            rows.Change(key.Table, group => group.With(column, Terms.If(Terms.Maybe(), Constant.Null, group[column])));
        }
    }
}
