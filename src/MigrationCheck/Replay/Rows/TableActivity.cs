using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows;

/// <summary>
/// What a deploy has done to its tables, as far as that can be told without terms. Whatever outlasts the deploy, such
/// as the seeded rows, goes by this alone. It then comes out the same whether or not the rows were followed.
/// </summary>
internal sealed class TableActivity
{
    private readonly HashSet<Table> _empty = [];
    private readonly HashSet<Table> _workedOn = [];
    private bool _hasCopiedRows;

    /// <summary>The table was created or emptied as a whole, and has got no rows since.</summary>
    public bool IsEmpty(Table table) => _empty.Contains(table);

    /// <summary>Whether more may be known of the table's rows than its constraints say.</summary>
    public bool WasWorkedOn(Table table) => _workedOn.Contains(table);

    /// <summary>Whether the deploy has worked on some other table, or has copied rows between any two.</summary>
    public bool ReachesBeyond(Table table) => _hasCopiedRows || _workedOn.Any(other => other != table);

    public void NoteWork(Table table) => _workedOn.Add(table);

    public void NoteEmpty(Table table)
    {
        _workedOn.Add(table);
        _empty.Add(table);
    }

    /// <param name="areCopied">They come from a query.</param>
    public void NoteNewRows(Table table, bool areCopied)
    {
        _empty.Remove(table);
        _hasCopiedRows |= areCopied;
    }

    public void Forget(Table table)
    {
        _empty.Remove(table);
        _workedOn.Remove(table);
    }

    public void ForgetAll()
    {
        _empty.Clear();
        _workedOn.Clear();
        _hasCopiedRows = false;
    }
}
