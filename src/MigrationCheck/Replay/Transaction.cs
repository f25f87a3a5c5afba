using MigrationCheck.Histories;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Transactions;

namespace MigrationCheck.Replay;

/// <summary>What keeps a transaction open beyond one statement.</summary>
internal enum TransactionOpener
{
    /// <summary>Nothing does, so each statement commits by itself.</summary>
    None,

    /// <summary>A BEGIN that is written in the migration.</summary>
    Written,

    /// <summary>The migration tool's own BEGIN.</summary>
    Tool,

    /// <summary>The tool sends several statements as one query.</summary>
    Query,
}

/// <summary>The running transaction: who opened it, and what lasts until it ends.</summary>
internal sealed class Transaction(Catalog catalog) : IReadOnlyTransaction
{
    private readonly List<Action> _actionsAtEnd = [];
    private readonly List<(Table Table, Action Action)> _actionsAtEveryEnd = [];

    public TransactionOpener Opener { get; set; }

    public TransactionMode Mode { get; set; }

    public bool HasWrittenBegin { get; set; }

    public bool IsMixed { get; set; }

    public bool MayMix { get; set; }

    public OrderedDictionary<Table, HeldLock> Locks { get; } = [];

    public PendingEvents Events { get; } = new();

    public SessionSettings Settings { get; } = new(catalog);

    public List<(EnumType Type, string Label)> NewLabels { get; } = [];

    IReadOnlyDictionary<Table, HeldLock> IReadOnlyTransaction.Locks => Locks;

    IReadOnlyList<PendingEvent> IReadOnlyTransaction.PendingEvents => Events.Queued;

    public bool IsReplica => Settings.IsReplica;

    public bool SkipsBodyChecks => Settings.SkipsBodyChecks;

    public bool MayInheritSkippedBodyChecks => Settings.MayInheritSkippedBodyChecks;

    public bool HasLockTimeout => Settings.HasLockTimeout;

    IReadOnlyList<(EnumType Type, string Label)> IReadOnlyTransaction.NewLabels => NewLabels;

    public bool MayHaveWritten(Table table) => Events.WrittenTables.Contains(table);

    public bool IsDeferred(Constraint constraint) => Events.IsDeferred(constraint, constraint.Deferral);

    /// <summary>Runs the action when the transaction ends. The action added last runs first.</summary>
    public void AtEnd(Action action) => _actionsAtEnd.Add(action);

    /// <summary>Runs the action when this or a later transaction ends, for as long as the table exists.</summary>
    public void AtEveryEnd(Table table, Action action) => _actionsAtEveryEnd.Add((table, action));

    public void End()
    {
        _actionsAtEveryEnd.RemoveAll(static entry => entry.Table.IsDropped);
        foreach (var (_, action) in _actionsAtEveryEnd)
        {
            action();
        }

        for (var i = _actionsAtEnd.Count - 1; i >= 0; i--)
        {
            _actionsAtEnd[i]();
        }

        _actionsAtEnd.Clear();
        HasWrittenBegin = false;
        Locks.Clear();
        Events.Clear();
        Settings.EndTransaction();
        NewLabels.Clear();
        catalog.Uncommitted.Clear();
    }
}
