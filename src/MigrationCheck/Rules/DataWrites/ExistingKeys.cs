using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Asks whether a row that is already in a table may have the key that a written row gets.</summary>
internal sealed class ExistingKeys(Write write, TableIndex index)
{
    private readonly List<Column?> _columns = [.. index.Shape.Keys.Select(key => key.Column)];

    private IReadOnlyRowFacts Facts => write.Facts;

    private Table Table => write.Table;

    /// <summary>Whether a migration is known to have inserted the row's key, and none to have removed it.</summary>
    public static bool WasInsertedByMigration(Write write, TableIndex index, WrittenRow row)
    {
        var columns = index.Shape.Keys.Select(key => key.Column).OfType<Column>().ToList();
        var constants = columns.Select(column => row.Values[column]).OfType<Constant>().ToList();
        if (constants.Count < index.Shape.Keys.Count || index.Shape.Where is not null)
        {
            return false;
        }

        var isSeeded = write.Facts.Seeds.Contains(columns, constants);
        return isSeeded || write.Log.KeysListedFor(write.Table, columns).SurelyContains(constants);
    }

    public bool MayHold(WrittenRow row)
    {
        var key = Uniqueness.KeyOf(Facts, index.Shape, row.Values);
        var isNeverSeen = key.Values.Any(Uniqueness.IsFresh) || key.Values.Any(value => IsNewNumber(row, value));
        if (isNeverSeen || IsUnlisted(key) || IsKeptOut(row, key))
        {
            return false;
        }

        var holders = Table.WithDescendants(only: !Table.IsPartitioned);
        return holders.Any(holder => GroupsOf(holder).Any(group => MayCollide(row, key, holder, group)));
    }

    /// <summary>In a loop, the rounds before may have added any row.</summary>
    private IEnumerable<RowGroup> GroupsOf(Table holder)
    {
        var groups = Facts.Of(holder);
        var lacksEarlierRounds = write.Step.Frame.IsInLoop && !groups.Any(group => group.IsArbitrary);
        return lacksEarlierRounds ? groups.Append(new RowGroup(Facts.Unconstrained)) : groups;
    }

    private bool MayCollide(WrittenRow row, UniqueKey key, Table holder, RowGroup group)
    {
        if (ReferenceEquals(group, row.Before) && group.IsSingleRow)
        {
            return false;
        }

        // An updated row is described by its group's own unknowns, so the other row needs different ones.
        var another = new Substitution(Facts.Functions, [], rowKey: null);
        Term InOtherRow(Term term) => row.Before is null ? term : another.Apply(term);

        var existing = Uniqueness.KeyOf(Facts, index.Shape.For(holder), group);
        var otherKey = existing with
        {
            Values = [.. existing.Values.Select(InOtherRow)],
            Where = InOtherRow(existing.Where),
        };
        var collides = KeyTerms.Collide(key, otherKey, _columns);
        if (collides == Constant.False)
        {
            return false;
        }

        var facts = ConstraintTerms.FactsOf(Facts, holder, group).Select(InOtherRow);
        facts = facts.Concat(row.Selection is { } selection ? SourceFacts.OfLists(write.Queries, selection) : []);
        return Solver.IsPossible(Terms.And(collides, row.IsWritten), facts);
    }

    /// <summary>
    /// Whether only this deploy can have written the key, and has listed other values. That is so in a new table, and
    /// for an enum label that the application does not know yet.
    /// </summary>
    private bool IsUnlisted(UniqueKey key)
    {
        var parts = _columns.Zip(key.Values).Where(part => part is { First: not null, Second: Constant }).ToList();
        var columns = parts.Select(part => part.First).OfType<Column>().ToList();
        var constants = parts.ConvertAll(part => (Constant)part.Second);
        if (columns.Count == 0 || write.Step.Frame.IsInLoop || Table.Children.Count + Table.Parents.Count > 0)
        {
            return false;
        }

        if (!StartedEmpty() && !columns.Zip(constants).Any(part => IsNewLabel(part.First, part.Second)))
        {
            return false;
        }

        var listed = write.Log.KeysListedFor(Table, columns);
        return listed.IsComplete && !listed.MayContain(constants) && !HasUnloggedWrites(columns);
    }

    private bool StartedEmpty() => write.Log.To(Table) is [{ FoundTableEmpty: true }, ..];

    private bool HasUnloggedWrites(List<Column> columns) =>
        write.Step.Database.LastUnknownWrite?.Deploy == write.Step.Catalog.Now.Deploy
        || columns.Exists(column => write.Step.Database.Deploy.Retyped.Contains(column) || Triggers.MayFill(column));

    private bool IsNewLabel(Column column, Constant value) =>
        column.Type?.Enum is { } type && write.Step.Database.Deploy.AddedLabels.Contains((type, value.Value.Value));

    /// <summary>
    /// Recognizes the id of a row that the same statement inserts: <c>WITH t AS (INSERT ... RETURNING id)</c>.
    /// </summary>
    private bool IsNewNumber(WrittenRow row, Term value)
    {
        foreach (var (item, source) in row.Clauses?.Items ?? [])
        {
            if (write.Place.Find(item)?.Insert is not { MaySkipRows: false, Columns.Count: > 0 } insert)
            {
                continue;
            }

            var origin = Facts.Catalog.FindTable(insert.Table.Name);
            var returned = insert.Returning.Zip(source.Fields).Where(pair => pair.Second.Value.Value == value);
            var names = returned.Select(pair => pair.First.Value).OfType<ColumnRef>().Select(name => name.Name);
            if (names.Except(insert.Columns).Any(name => HasFreshDefault(origin?.FindColumn(name))))
            {
                return true;
            }
        }

        return false;
    }

    private bool HasFreshDefault(Column? column) =>
        column is not null && Uniqueness.IsFresh(ImplicitValues.DefaultOf(Facts, column));

    /// <summary>
    /// Whether a row with the same key would make the statement's own conditions false, as NOT EXISTS does.
    /// </summary>
    private bool IsKeptOut(WrittenRow row, UniqueKey key)
    {
        if (row is not { Clauses: { } clauses, Scope: { } scope })
        {
            return false;
        }

        var rival = new RowGroup(column => IsAlikeInRival(column) ? row.Values[column] : Facts.Unconstrained(column));
        var rivalKey = Uniqueness.KeyOf(Facts, index.Shape, rival);
        var equalities = rivalKey.Values.Zip(key.Values).SelectMany(pair => BothWays(pair.First, pair.Second));
        var passes = new Conditions(Facts, Table, rival).Pass(clauses, scope);
        var differs = row.Before is null ? Constant.True : IsAnotherRow(rival, row.Before);
        return !Solver.IsPossible(Terms.All([passes, key.Covers, rivalKey.Covers, differs, .. equalities]), []);
    }

    private bool IsAlikeInRival(Column column) => _columns.Contains(column);

    private Term IsAnotherRow(RowGroup one, RowGroup other) =>
        Table.PrimaryKey?.Columns is [var id] && !IsAlikeInRival(id)
            ? Terms.All(BothWays(one[id], other[id]).Select(Terms.Not))
            : Constant.True;

    private Term[] BothWays(Term one, Term other) =>
        one == other
            ? []
            :
            [
                Facts.Functions.Compare(one, other, Ordering.Equal),
                Facts.Functions.Compare(other, one, Ordering.Equal),
            ];
}
