using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Partners;

/// <summary>The tables into which the deploy has inserted a row for each row of another, for as long as that still holds.</summary>
internal sealed class Copies
{
    private const int MaxPerTable = 8;
    private readonly List<Copy> _all = [];

    public bool IsEmpty => _all.Count == 0;

    /// <param name="columns">The columns that the derivation's values went into.</param>
    public void Add(Table target, IReadOnlyList<Column> columns, Derivation derivation)
    {
        if (
            derivation.Origin != target
            && target is { Parents.Count: 0, Children.Count: 0 }
            && _all.Count(copy => copy.Target == target) < MaxPerTable
        )
        {
            var values = columns
                .Zip(derivation.Values)
                .DistinctBy(pair => pair.First)
                .ToDictionary(pair => pair.First, pair => pair.Second);
            foreach (
                var filled in target
                    .Columns.Except(columns)
                    .Where(column => column is { FillsItself: true, IsNeverNull: true })
            )
            {
                values[filled] = Terms.NonNull();
            }

            var isRefused = Terms.Any(
                values
                    .Where(value => value.Key.RejectsNull)
                    .Select(value => value.Value)
                    .OfType<Term>()
                    .Select(Terms.IsNull)
            );
            _all.Add(
                new Copy(
                    target,
                    values,
                    new(derivation.Inputs),
                    derivation with
                    {
                        IsRefused = Terms.Or(derivation.IsRefused, isRefused),
                    }
                )
            );
        }
    }

    /// <summary>With values in the order of the table's present columns.</summary>
    public List<Derivation> Into(Table table) =>
        [
            .. _all.Where(copy => copy.Target == table)
                .Select(copy =>
                    copy.Derivation with
                    {
                        Inputs = copy.Inputs,
                        Values = [.. table.Columns.Select(copy.Values.GetValueOrDefault)],
                    }
                ),
        ];

    public void NoteNewRows(Table table) => _all.RemoveAll(copy => copy.Derivation.Origin == table);

    /// <summary>A table may have lost rows, or a column its values.</summary>
    public void NoteLoss(CatalogObject holder)
    {
        _all.RemoveAll(copy => copy.Target == holder);
        foreach (var copy in holder is Column ? _all : [])
        {
            copy.Values.Remove((Column)holder);
            copy.Inputs.Remove((Column)holder);
        }
    }

    public void Clear() => _all.Clear();

    private sealed record Copy(
        Table Target,
        Dictionary<Column, Term?> Values,
        Dictionary<Column, Term> Inputs,
        Derivation Derivation
    );
}
