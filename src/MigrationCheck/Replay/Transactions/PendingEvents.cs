using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;

namespace MigrationCheck.Replay.Transactions;

/// <summary>A check or trigger that a write may have queued on a table, and that waits for the commit.</summary>
/// <param name="Source">The deferred constraint or constraint trigger.</param>
/// <param name="Site">The write.</param>
/// <param name="Frame">The branch that the write is in.</param>
internal sealed record PendingEvent(Table Table, CatalogObject Source, Site Site, Frame Frame);

/// <summary>The transaction's queue of deferred checks and triggers, and what SET CONSTRAINTS has said.</summary>
internal sealed class PendingEvents
{
    private readonly List<PendingEvent> _queued = [];
    private readonly List<SetConstraints> _modes = [];

    /// <summary>The first event of each constraint or trigger on each table.</summary>
    public IReadOnlyList<PendingEvent> Queued => _queued;

    /// <summary>The tables that may hold rows which this transaction has written.</summary>
    public HashSet<Table> WrittenTables { get; } = [];

    public bool IsDeferred(CatalogObject source, Deferral deferral)
    {
        if (deferral == Deferral.NotDeferrable)
        {
            return false;
        }

        var lastMode = _modes.FindLast(mode => Covers(mode, source));
        return lastMode?.IsDeferred ?? deferral == Deferral.InitiallyDeferred;
    }

    public bool IsQueued(Table table, CatalogObject source) =>
        _queued.Exists(queued => queued.Table == table && queued.Source == source);

    public void Add(PendingEvent queued) => _queued.Add(queued);

    /// <summary>Forgets the events on a table, once a statement has been refused because of them.</summary>
    public void Forget(Table table) => _queued.RemoveAll(queued => queued.Table == table);

    public void SetMode(SetConstraints mode, Frame frame)
    {
        if (mode.IsDeferred)
        {
            _modes.Add(mode);
            return;
        }

        // Under a condition it may not run, so it is counted on only for the writes in its own branch.
        if (frame.IsGuarded)
        {
            _queued.RemoveAll(queued => Covers(mode, queued.Source) && ReferenceEquals(queued.Frame, frame));
            return;
        }

        _modes.Add(mode);
        _queued.RemoveAll(queued => Covers(mode, queued.Source));
    }

    public void Clear()
    {
        _queued.Clear();
        _modes.Clear();
        WrittenTables.Clear();
    }

    private static bool Covers(SetConstraints mode, CatalogObject source) =>
        mode.Names.Count == 0 || mode.Names.Any(name => name.Name == source.Name);
}
