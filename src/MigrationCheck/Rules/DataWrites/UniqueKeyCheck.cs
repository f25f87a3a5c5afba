using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Judges whether an INSERT or UPDATE may repeat the key of one unique index.</summary>
internal sealed class UniqueKeyCheck(Write write, TableIndex index)
{
    private readonly List<Column?> _columns = [.. index.Shape.Keys.Select(key => key.Column)];

    private IReadOnlyRowFacts Facts => write.Facts;

    private CatalogObject Subject => (CatalogObject?)index.Constraint ?? index;

    private string Key => $"({string.Join(", ", index.Shape.Keys)})";

    public static IEnumerable<Judgement> Of(Write write)
    {
        foreach (var index in write.Table.Indexes)
        {
            var reads = index.Shape.Reads.Except(index.Shape.Include).ToList();
            if (index.Shape.IsUnique && reads.Exists(write.Sets) && !write.TakesProposed(reads))
            {
                var check = new UniqueKeyCheck(write, index);
                yield return write.Operation is Insert insert ? check.OfInsert(insert) : check.OfUpdate();
            }
        }
    }

    private UniqueKey KeyOf(RowGroup row) => Uniqueness.KeyOf(Facts, index.Shape, row);

    private Judgement OfInsert(Insert insert)
    {
        var isHandled = OnConflict.Handles(insert, index);
        if (isHandled && !insert.UpdatesOnConflict)
        {
            return Judgement.Safe(Subject);
        }

        if (!isHandled && LaggingColumn() is { } lagging)
        {
            return Repeats(
                $"takes {lagging.DisplayName} from a sequence that rows with their own ids have left behind, "
                    + "and fails if it draws one of those",
                "Move the sequence past the highest number with setval first."
            );
        }

        var rows = write.Rows.FindAll(MayCollide);
        if (!isHandled && rows.Find(row => new ExistingKeys(write, index).MayHold(row)) is { } colliding)
        {
            return MeetsExistingRow(colliding);
        }

        if (rows.Count == 0 || AreDistinct(insert, rows))
        {
            return Judgement.Safe(Subject);
        }

        const string Help = "Leave one row for each key, for example with DISTINCT ON or GROUP BY.";
        var cause = $"fails if two of the rows that it gives {write.Table.DisplayName} share {Key}";
        return isHandled
            ? Judgement.Risky(
                write,
                Subject,
                SqlStates.CardinalityViolation,
                $"{cause}, as DO UPDATE cannot change a row twice",
                Help
            )
            : Repeats($"{cause}, which {index.Name} forbids", Help);
    }

    private Judgement MeetsExistingRow(WrittenRow row)
    {
        const string Help = "Say with ON CONFLICT what should happen to a row that is already there.";
        var table = write.Table.DisplayName;
        if (ExistingKeys.WasInsertedByMigration(write, index, row))
        {
            return Repeats($"repeats a value of {Key} that a migration has already inserted into {table}", Help);
        }

        return Repeats($"fails if {table} already has a row with the same {Key}, which {index.Name} forbids", Help);
    }

    private Judgement Repeats(string cause, string help) =>
        Judgement
            .Risky(write, Subject, SqlStates.UniqueViolation, cause, help)
            .WithPreflight(WritePreflights.RepeatsKey(write, index));

    private Column? LaggingColumn() =>
        _columns is [{ } column]
        && write.Log.StandingOfSequence(column) == SequenceStanding.Behind
        && Facts.MayHoldRows(write.Table)
        && write.Rows.Exists(row => Uniqueness.IsFresh(row.Values[column]))
            ? column
            : null;

    /// <summary>A row collides with none if the index leaves it out, or if its key is made for it alone.</summary>
    private bool MayCollide(WrittenRow row)
    {
        var key = KeyOf(row.Values);
        var readsSubquery =
            row.Clauses is { } clauses && clauses.Items.Exists(entry => HasFreshField(entry.Source, key));
        var isFresh = key.Values.Any(Uniqueness.IsFresh) && !readsSubquery;
        return !isFresh && write.IsPossible(row, key.Covers);
    }

    // A join can repeat a row of a subquery, and with it a value that was fresh there.
    private static bool HasFreshField(Source source, UniqueKey key) =>
        source.Table is null
        && key.Values.Where(Uniqueness.IsFresh)
            .All(value => source.Fields.Any(field => Uniqueness.Core(field.Value.Value) == Uniqueness.Core(value)));

    private bool AreDistinct(Insert insert, List<WrittenRow> rows)
    {
        if (insert.Source is not { } query)
        {
            return false;
        }

        if (query.Values.Count > 0)
        {
            return DistinctRows.AreApart(rows.ConvertAll(row => KeyOf(row.Values)), _columns);
        }

        var output = write.Queries.Describe(query, write.Place.Scope).Output;
        var outputCount = output.IsOpen ? 0 : output.Fields.Count;
        return new DistinctRows(write.Queries).AreDistinct(query, write.Place, outputAt =>
            KeyOf(write.RowFrom(insert, outputAt, outputCount))
        );
    }

    private Judgement OfUpdate()
    {
        // PostgreSQL checks a key after each row, so a new key must also differ from the old keys of the other rows.
        var rows = write.Rows.FindAll(row => MayCollide(row) && write.IsPossible(row, GetsAnotherKey(row)));
        if (rows.Count == 0 || !Uniqueness.MayRepeat(Facts, write.Table, KeyWhileUpdating))
        {
            return Judgement.Safe(Subject);
        }

        if (!rows.Exists(new ExistingKeys(write, index).MayHold) && GivesDistinctKeys())
        {
            return Judgement.Safe(Subject);
        }

        return Repeats(
            $"fails if it gives two rows of {write.Table.DisplayName} the same {Key}, which {index.Name} forbids",
            "Merge or remove the rows that would collide first, or leave them out with NOT EXISTS."
        );
    }

    private Term GetsAnotherKey(WrittenRow row)
    {
        var after = KeyOf(row.Values);
        var keepsKey = KeyTerms.Collide(after, KeyOf(row.Before ?? row.Values), _columns);
        return Terms.And(after.Covers, Terms.IsNotTrue(keepsKey));
    }

    /// <summary>The key at some moment of the UPDATE, when a row may or may not have been reached.</summary>
    private UniqueKey KeyWhileUpdating(RowGroup before)
    {
        var row = write.Change(before);
        var isReached = Terms.And(row.IsWritten, Terms.Maybe());
        return KeyOf(new RowGroup(column => Terms.If(isReached, row.Values[column], before[column])));
    }

    private bool GivesDistinctKeys()
    {
        var columns = write.Table.Columns.ToList();
        var targetName = write.Operation.Alias ?? write.Operation.Table.Name.Name;
        var values = columns.Select(column => write.AssignedTo(column) ?? new ColumnRef(targetName, column.Name));
        var query = QueryParts.AsQuery(write.Operation, values);
        var shared = new SharedValues(write.Queries, new Selection(write.Queries, query, Place.Of(write.Step)));
        return shared.PinFirstSource(outputAt => KeyOf(new RowGroup(column => ValueOf(column, outputAt))));

        Term ValueOf(Column column, Func<int, Term> outputAt) =>
            column.Generated is null ? outputAt(columns.IndexOf(column)) : Terms.Guess();
    }
}
