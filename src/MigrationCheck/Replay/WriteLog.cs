using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay;

/// <summary>A write that has been replayed.</summary>
/// <param name="Position">How many writes came before it.</param>
/// <param name="Transaction">A number that the writes of one transaction block share; null outside any.</param>
/// <param name="IsSure">No condition or exception handler may have kept it from running.</param>
internal sealed record LoggedWrite(DataOperation Write, Site Site, int Position, int? Transaction, bool IsSure)
{
    /// <summary>For an INSERT, the columns that its values went into.</summary>
    public IReadOnlyList<Column> Columns { get; init; } = [];

    /// <summary>The table surely had no rows before.</summary>
    public bool FoundTableEmpty { get; init; }
}

/// <summary>The writes of the running deploy, for those who only read them.</summary>
internal interface IReadOnlyWriteLog
{
    /// <summary>The position that the next write will get.</summary>
    int Count { get; }

    /// <summary>The number that writes get until the open transaction block ends.</summary>
    int Transaction { get; }

    /// <summary>The writes of this deploy that name the table, in order.</summary>
    IReadOnlyList<LoggedWrite> To(Table table);

    /// <summary>The constants that this deploy has written to some columns of a table.</summary>
    ListedKeys KeysListedFor(Table table, IReadOnlyList<Column> columns);

    /// <summary>Where the column's sequence stands, after migrations gave rows their own numbers or moved it.</summary>
    SequenceStanding StandingOfSequence(Column column);
}

/// <summary>Keeps the writes of the running deploy, and which sequences any deploy has left behind.</summary>
internal sealed class WriteLog(IReadOnlyCatalog catalog) : IReadOnlyWriteLog
{
    private readonly Dictionary<Table, List<LoggedWrite>> _writes = [];
    private readonly Dictionary<(Table Table, string Columns), ListedKeys> _listedKeys = [];
    private readonly Dictionary<Column, SequenceStanding> _sequences = [];
    private int _deploy;
    private bool _awaitsEndOfTransaction;

    public int Count { get; private set; }

    public int Transaction { get; private set; }

    public IReadOnlyList<LoggedWrite> To(Table table)
    {
        var isCurrent = _deploy == catalog.Now.Deploy;
        return isCurrent && _writes.TryGetValue(table, out var writes) ? writes : [];
    }

    public ListedKeys KeysListedFor(Table table, IReadOnlyList<Column> columns)
    {
        ForgetEarlierDeploys();
        var name = (table, string.Join('\0', columns.Select(column => column.Name)));
        if (!_listedKeys.TryGetValue(name, out var keys))
        {
            keys = new ListedKeys(columns);
            _listedKeys[name] = keys;
        }

        keys.CatchUp(To(table));
        return keys;
    }

    public SequenceStanding StandingOfSequence(Column column) =>
        _sequences.GetValueOrDefault(column, SequenceStanding.Past);

    /// <summary>Takes note of a step that is about to take effect.</summary>
    public void Note(Step step, Transaction transaction)
    {
        if (step is { Operation: DataOperation write, Table: { } table })
        {
            Add(step, table, write, transaction);
        }
        else if (step.Operation is RestartSequence or SetIdentity or SetDefault)
        {
            NoteMove(step);
        }
    }

    private void NoteMove(Step step)
    {
        foreach (var column in _sequences.Keys.Where(column => Sequences.MayMove(step, column)).ToList())
        {
            var position = step.Operation is RestartSequence restart
                ? SequenceMoves.After(step, restart, column)
                : SequenceStanding.AssumedPast;
            if (position == SequenceStanding.Past)
            {
                _sequences.Remove(column);
            }
            else if (_sequences[column] == SequenceStanding.Behind)
            {
                _sequences[column] = position;
            }
        }
    }

    private void Add(Step step, Table table, DataOperation write, Transaction transaction)
    {
        ForgetEarlierDeploys();
        var isSure = !step.Frame.IsGuarded && step.Frame.Calls.Count == 0;
        var logged = new LoggedWrite(write, step.Site, Count, NumberOf(transaction), isSure)
        {
            FoundTableEmpty = !step.Rows.MayHoldRows(table),
        };
        if (write is Insert insert)
        {
            logged = logged with { Columns = [.. InsertedRows.TargetColumns(table, insert)] };
            foreach (var column in Sequences.BypassedBy(insert, logged.Columns))
            {
                _sequences[column] = SequenceStanding.Behind;
            }
        }

        _writes.TryAdd(table, []);
        _writes[table].Add(logged);
        Count++;
    }

    private int? NumberOf(Transaction transaction)
    {
        if (transaction.Opener == TransactionOpener.None)
        {
            return null;
        }

        if (!_awaitsEndOfTransaction)
        {
            _awaitsEndOfTransaction = true;
            transaction.AtEnd(EndTransaction);
        }

        return Transaction;
    }

    private void EndTransaction()
    {
        _awaitsEndOfTransaction = false;
        Transaction++;
    }

    private void ForgetEarlierDeploys()
    {
        if (_deploy != catalog.Now.Deploy)
        {
            _deploy = catalog.Now.Deploy;
            _writes.Clear();
            _listedKeys.Clear();
        }
    }
}
