using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Seeds;

/// <summary>What is known of the ids that serial and identity columns have given to rows during one deploy.</summary>
internal sealed class GeneratedIds
{
    // The last id that each sequence of a new table gave out. A table whose count was lost has null.
    private readonly Dictionary<Table, Dictionary<Sequence, int>?> _counts = [];

    // For each sequence, the column that holds its latest value, and the migration that put it there.
    private readonly Dictionary<Sequence, (ColumnContent Content, int Migration)> _latest = [];

    /// <summary>The last migration that called a routine, which may have set any sequence.</summary>
    public int? LastMigrationWithCall { get; private set; }

    /// <summary>The sequence of a serial or identity column, if no other column draws from it.</summary>
    public static Sequence? SequenceOf(Column column)
    {
        if (!column.IsIdentity && column.Default?.Value.Tree is not Call { Function.Name: "nextval" })
        {
            return null;
        }

        if (column.DependentsOfKind<Sequence>() is not [var sequence])
        {
            return null;
        }

        var defaults = sequence.DependentsOfKind<ColumnDefault>();
        var isOnlyUser = column.IsIdentity
            ? defaults is []
            : defaults.Count > 0 && defaults.TrueForAll(user => user == column.Default);
        return isOnlyUser ? sequence : null;
    }

    /// <summary>Whether the deploy has neither inserted into the table nor lost track of it.</summary>
    public bool IsUntouched(Table table) => !_counts.ContainsKey(table);

    public void StartCounting(Table table) =>
        _counts[table] = table.Columns.Select(SequenceOf).OfType<Sequence>().ToDictionary(key => key, _ => 0);

    /// <summary>Takes the next id of a column. Returns null if its sequence is not being counted.</summary>
    public int? TakeNext(Column column, Sequence sequence)
    {
        if (_counts.GetValueOrDefault(column.Table) is not { } counts || !counts.TryGetValue(sequence, out var last))
        {
            return null;
        }

        counts[sequence] = last + 1;
        return last + 1;
    }

    public void NoteLatest(Sequence sequence, ColumnContent content, int migration) =>
        _latest[sequence] = (content, migration);

    /// <summary>The column in which <c>currval</c> of a sequence surely occurs, if there is one.</summary>
    public ColumnContent? HolderOfLatest(Sequence sequence, int migration) =>
        _latest.TryGetValue(sequence, out var latest) && latest.Migration == migration ? latest.Content : null;

    /// <summary>Notes that a table's sequences may have moved by an unknown amount.</summary>
    public void LoseCount(Table table)
    {
        _counts[table] = null;
        foreach (var (sequence, latest) in _latest)
        {
            if (latest.Content.Column.Table == table)
            {
                _latest.Remove(sequence);
            }
        }
    }

    public void NoteCall(int migration)
    {
        LastMigrationWithCall = migration;
        _latest.Clear();
    }
}
