using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows.Seeds;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Records the rows that one INSERT surely leaves in a table, with the ids that they get.</summary>
internal sealed class Seeding(WritableStep step, Table table, Insert insert)
{
    private readonly IReadOnlyList<Column> _targets = InsertedRows.TargetColumns(table, insert);
    private readonly bool _wasEmpty =
        step.Rows.Activity.IsEmpty(table) && !step.Database.Deploy.MayPredate.Contains(table);

    private GeneratedIds Ids => step.Rows.GeneratedIds;

    private int Migration => step.Catalog.Now.Migration;

    /// <summary>Call this before the row facts take in the INSERT.</summary>
    public void Record()
    {
        if (insert.Source is not { Values.Count: > 0, DropsRows: false } source || !SurelyOffersItsRows())
        {
            Ids.LoseCount(table);
            return;
        }

        var room = SeededRows.MaxPerTable - step.Rows.Seeds.Of(table).Count;
        PrepareCounting(fitsIntoRecord: source.Values.Count <= room);
        var rows = source.Values.Take(room).Select(RowOf).ToList();
        var allGoIn = !insert.MaySkipRows || (_wasEmpty && AreApart(rows));
        step.Rows.Seeds.Add(table, allGoIn ? rows : rows.Select(ConflictKeyOf));
        NoteLatestIds(source.Values[^1]);
    }

    private bool SurelyOffersItsRows()
    {
        if (step.Frame.IsGuarded || insert.IsInMerge || insert.SetsPartOfColumn || !SeededRows.CanHoldSeeds(table))
        {
            return false;
        }

        var knowsTargets = insert.Columns.Count > 0 || !(table.IsAssumed || table.HasUnknownParts);
        return knowsTargets && !table.IsDoubtful && !Triggers.MaySkipRows(table, Writes.Insert);
    }

    /// <summary>A new table's ids count 1, 2, ... as long as only plain INSERTs of its migration draw them.</summary>
    private void PrepareCounting(bool fitsIntoRecord)
    {
        var isNew = !table.IsAssumed && table.CreatedAt.Migration == Migration;
        var isCountable = isNew && fitsIntoRecord && Ids.LastMigrationWithCall != Migration && DrawsIdsPlainly();
        if (!isCountable || (Ids.IsUntouched(table) && !_wasEmpty))
        {
            Ids.LoseCount(table);
        }
        else if (Ids.IsUntouched(table))
        {
            Ids.StartCounting(table);
        }
    }

    private bool DrawsIdsPlainly()
    {
        // The INSERTs of one statement, as in WITH, run in no fixed order.
        var isOnlyInsert = step.Site.Statement.Operations.Count(operation => operation is Insert) == 1;
        return isOnlyInsert
            && table.Columns.Any(column => GeneratedIds.SequenceOf(column) is not null)
            && Triggers.FiredBy(insert, table).Count == 0
            && !SequenceMentions.MaySteer(step.Site.Script);
    }

    private SeededRow RowOf(IReadOnlyList<Expr> written)
    {
        var values = new Dictionary<Column, Constant>();
        foreach (var column in table.Columns)
        {
            if (ValueOf(column, GivenTo(column, written)) is { } value)
            {
                values[column] = value;
            }
        }

        return new SeededRow(values);
    }

    /// <returns>Null when the column is left to its default.</returns>
    private Expr? GivenTo(Column column, IReadOnlyList<Expr> written)
    {
        for (var position = 0; position < Math.Min(_targets.Count, written.Count); position++)
        {
            if (_targets[position] == column && written[position] is not DefaultValue)
            {
                return written[position];
            }
        }

        return null;
    }

    private Constant? ValueOf(Column column, Expr? given)
    {
        if (table.Attachments.Count > 0 && Triggers.MayFill(column))
        {
            return null;
        }

        if (given is not null)
        {
            var mayBeOverridden = column.IsIdentity && step.Site.Statement.Text.Find("user"u8) is not null;
            return mayBeOverridden ? null : SeedValues.Stored(column, given);
        }

        if (GeneratedIds.SequenceOf(column) is { } sequence)
        {
            return Ids.TakeNext(column, sequence) is { } id ? Constant.Of(id) : null;
        }

        return column.Default is { IsDoubtful: false } fallback ? SeedValues.Stored(column, fallback.Value.Tree) : null;
    }

    /// <summary>Whether no two of the rows can conflict, so that ON CONFLICT skips none in an empty table.</summary>
    private bool AreApart(List<SeededRow> rows)
    {
        if (table.Constraints.Any(constraint => constraint.Kind == ConstraintKind.Exclusion))
        {
            return false;
        }

        var uniqueIndexes = table.Indexes.Where(index => index.Shape.IsUnique);
        return uniqueIndexes.All(index => index.Shape.Keys.Any(key => DiffersInEachRow(key.Column)));

        bool DiffersInEachRow(Column? column)
        {
            if (column is null)
            {
                return false;
            }

            if (!_targets.Contains(column) && ImplicitValues.DefaultOf(step.Rows, column) is Unknown { IsFresh: true })
            {
                return true;
            }

            var values = rows.Select(row => row.Values.GetValueOrDefault(column)).OfType<Constant>();
            return values.DistinctBy(value => value.Value).Count() == rows.Count;
        }
    }

    /// <summary>
    /// After <c>INSERT ... VALUES (1, 'admin') ON CONFLICT (id) DO NOTHING</c> a row has the id 1, but its name may be
    /// another.
    /// </summary>
    private SeededRow ConflictKeyOf(SeededRow row) => new(row.Values.Where(IsInConflictKey).ToDictionary());

    private bool IsInConflictKey(KeyValuePair<Column, Constant> entry)
    {
        if (insert.ConflictColumns.Count > 0)
        {
            return insert.ConflictColumns.Contains(entry.Key.Name);
        }

        // Any key may have been the one in conflict, so only a column that is part of them all is known.
        return step.Catalog.KnowsAllParts(table)
            && table.Constraints.All(constraint => constraint.Kind != ConstraintKind.Exclusion)
            && table.Indexes.All(index =>
                !index.Shape.IsUnique || index.Shape.Keys.Any(key => key.Column == entry.Key)
            );
    }

    private void NoteLatestIds(IReadOnlyList<Expr> lastRow)
    {
        if (insert.MaySkipRows)
        {
            Ids.LoseCount(table);
            return;
        }

        foreach (var column in table.Columns)
        {
            if (
                GivenTo(column, lastRow) is null
                && GeneratedIds.SequenceOf(column) is { } sequence
                && DrawsIdsPlainly()
            )
            {
                Ids.NoteLatest(sequence, step.Rows.ContentOf(column), Migration);
            }
        }
    }
}
