using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Partners;

/// <summary>
/// The tables into which the deploy has inserted a row for each row of another, for as long as that still holds. After
/// <c>INSERT INTO profiles (user_id) SELECT id FROM users</c> every user has a profile, until <c>users</c> gains rows
/// or <c>profiles</c> loses some.
/// </summary>
internal sealed class Copies
{
    private const int MaxPerTable = 8;

    private readonly List<Copy> _copies = [];

    public bool IsEmpty => _copies.Count == 0;

    /// <summary>Records that a query's rows were inserted into a table.</summary>
    /// <param name="columns">The columns that the derivation's values went into.</param>
    public void Add(Table target, IReadOnlyList<Column> columns, Derivation derivation)
    {
        var copiesItself = derivation.Origin == target;
        var standsAlone = target is { Parents.Count: 0, Children.Count: 0 };
        if (copiesItself || !standsAlone || _copies.Count(copy => copy.Target == target) >= MaxPerTable)
        {
            return;
        }

        var values = InsertedValues(target, columns, derivation);
        var isRefused = Terms.Or(derivation.IsRefused, BreaksNotNull(values));
        var inputs = new Dictionary<Column, Term>(derivation.Inputs);
        _copies.Add(new Copy(target, values, inputs, derivation with { IsRefused = isRefused }));
    }

    /// <summary>The copies into a table, each with its values in the order of the table's present columns.</summary>
    public List<Derivation> Into(Table table) =>
        [.. _copies.Where(copy => copy.Target == table).Select(copy => copy.AsItHoldsNow())];

    /// <summary>Notes that a table may have gained rows, which its copies lack.</summary>
    public void NoteNewRows(Table table) => _copies.RemoveAll(copy => copy.Derivation.Origin == table);

    /// <summary>Notes that a table may have lost rows, or a column its values.</summary>
    public void NoteLoss(CatalogObject holder)
    {
        _copies.RemoveAll(copy => copy.Target == holder);
        if (holder is not Column column)
        {
            return;
        }

        // The rows are still there, and only what was known of this column lapses.
        foreach (var copy in _copies)
        {
            copy.Values.Remove(column);
            copy.Inputs.Remove(column);
        }
    }

    public void Clear() => _copies.Clear();

    private static Dictionary<Column, Term?> InsertedValues(
        Table target,
        IReadOnlyList<Column> columns,
        Derivation derivation
    )
    {
        var values = new Dictionary<Column, Term?>();
        foreach (var (column, value) in columns.Zip(derivation.Values))
        {
            values.TryAdd(column, value);
        }

        // A column that the INSERT leaves out, such as id serial, may get a value all the same.
        foreach (var column in target.Columns.Except(columns))
        {
            if (column is { FillsItself: true, IsNeverNull: true })
            {
                values[column] = Terms.NonNull();
            }
        }

        return values;
    }

    /// <summary>True for a row that has NULL in a column that rejects it.</summary>
    private static Term BreaksNotNull(Dictionary<Column, Term?> values)
    {
        var requiredValues = values.Where(entry => entry.Key.RejectsNull).Select(entry => entry.Value).OfType<Term>();
        return Terms.Any(requiredValues.Select(Terms.IsNull));
    }

    /// <summary>A derivation whose rows went into a table.</summary>
    /// <param name="Values">What the target's columns were given, for those that have not changed since.</param>
    /// <param name="Inputs">The unknowns for the origin's columns, for those that have not changed since.</param>
    private sealed record Copy(
        Table Target,
        Dictionary<Column, Term?> Values,
        Dictionary<Column, Term> Inputs,
        Derivation Derivation
    )
    {
        public Derivation AsItHoldsNow() =>
            Derivation with
            {
                Inputs = Inputs,
                Values = [.. Target.Columns.Select(Values.GetValueOrDefault)],
            };
    }
}
